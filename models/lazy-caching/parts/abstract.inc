-- Lazy caching as one processor sees it, with no sizes left in it.

-- The processor's own entries, and all the rest: other nodes' writes, and refills.
datatype Source = Own | Foreign

-- One address, and all the rest.
datatype Where = X | Other

-- One write to X is the pivot. Earlier writes and the initial value are old, and later writes are new.
datatype Mark = Old | Pivot | New

-- These stand for W, R, MR, MW and CU.
channel write, read, refill : Where.Mark
channel commit, deliver : Source.Where.Mark

-- The two ends of a queue, and a join within it.
channel put, get, link : Source.Where.Mark

-- One place of either queue. The processor cannot read while a cell holds an entry of its own.
Cell =
  let
    Full(s, w, m) = get.s.w.m -> Cell [] s == Foreign & read?_ -> Full(s, w, m)
  within put?s?w?m -> Full(s, w, m) [] read?_ -> Cell

-- A queue that is one place longer.
Longer(queue) = (queue [[get <- link]] [| {| link, read |} |] Cell [[put <- link]]) \ {| link |}
Chain(n) = if n == 1 then Cell else Longer(Chain(n - 1))

-- Memory, or a cache. X holds its last mark, and Other any that it was ever given. Eviction only removes reads.
Store(input, output) =
  let
    Holding(x, others) =
         input?_!X?m -> Holding(m, others)
      [] input?_!Other?m -> Holding(x, union(others, {m}))
      [] output.X.x -> Holding(x, others)
      [] output.Other?_:others -> Holding(x, others)
  within Holding(Old, {Old})

AbstractMemory = Store(commit, refill)

-- A node made of any two queues and a cache. All three take part in a read.
AbstractNode(inQueue, outQueue) =
  let
    Out = (outQueue [| {| put.Foreign, get.Foreign |} |] STOP) [[put.Own <- write, get <- commit]]
    In = inQueue [[put <- commit, put.Foreign <- refill, get <- deliver]]
  within (Out [| {| commit.Own, read |} |] In) [| {| deliver, read |} |] Store(deliver, read)
