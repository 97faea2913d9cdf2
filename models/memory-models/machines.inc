-- Memory models as machines with bounded buffers. A bound only removes behaviour.
--
-- The window machines follow Yang's UMM ("Formalizing Shared Memory Consistency Models for Program Analysis", 2005):
-- each processor has a window of unfinished operations, and a model says which may overtake which.

N = 2     -- processors
A = 2     -- addresses
D = 2     -- values
K = 2     -- operations in a window, or writes on their way to a replica

Cpu = {1..N}
Address = {0..A-1}
Data = {0..D-1}

-- W issues a write, and `commit` completes it. R completes a read. A processor that means to go on without waiting
-- issues the read first with `ask`; otherwise R does both. F is a fence.
channel R, W, commit : Cpu.Address.Data
channel ask : Cpu.Address
channel F : Cpu

-- A read that its own processor's window answers, and a write reaching another's replica.
channel bypass : Cpu.Address.Data
channel deliver : Cpu.Cpu.Address.Data

datatype Operation = Read.Address | Write.Address.Data

isRead(Read._) = true
isRead(_) = false
addressOf(Read.a) = a
addressOf(Write.a._) = a
sameAddress(x, y) = addressOf(x) == addressOf(y)

-- Serial memory does one thing at a time.
Serial =
  let
    Holding(store) =
         W?p?a?v -> commit.p.a.v -> Holding(mapUpdate(store, a, v))
      [] ([] p : Cpu, a : Address @ R.p.a.mapLookup(store, a) -> Holding(store))
      [] F?p -> Holding(store)
  within Holding(mapFromList(<(a, 0) | a <- seq(Address)>))

-- `blocks(x, y)` says that y must wait for an earlier x. A read that passes its own processor's write returns it.
Window(p, blocks, hasFence) =
  let
    isFree(earlier, op) = null(<x | x <- earlier, blocks(x, op)>)
    newest(_ ^ <v>) = v

    Complete(Write.a.v, earlier, left) = commit.p.a.v -> Holding(left)
    Complete(Read.a, earlier, left) =
      let own = <v | Write.b.v <- earlier, b == a> within
        if null(own) then R.p.a?v -> Holding(left) else bypass.p.a.newest(own) -> Holding(left)

    Each(_, <>) = STOP
    Each(earlier, <op> ^ later) =
      isFree(earlier, op) & Complete(op, earlier, earlier ^ later) [] Each(earlier ^ <op>, later)

    Holding(ops) =
         #ops < K & (W.p?a?v -> Holding(ops ^ <Write.a.v>) [] ask.p?a -> Holding(ops ^ <Read.a>))
      [] Each(<>, ops)
      [] ([] a : Address, isFree(ops, Read.a) @ Complete(Read.a, ops, ops))
      [] null(ops) or not hasFence & F.p -> Holding(ops)
  within Holding(<>)

Cell(a, v) = commit?p!a?w -> Cell(a, w) [] R?p!a!v -> Cell(a, v)

Machine(blocks, hasFence) =
  ((||| p : Cpu @ Window(p, blocks, hasFence)) [| {| R, commit |} |] (||| a : Address @ Cell(a, 0))) [[bypass <- R]]

-- Sequential consistency: nothing overtakes.
InOrder = Machine(\ x, y @ true, true)

-- Total store order: a read may overtake a write.
Tso = Machine(\ x, y @ isRead(x) or not isRead(y), true)

-- Partial store order: so may a write to another address.
Pso = Machine(\ x, y @ isRead(x) or (not isRead(y) and sameAddress(x, y)), true)

-- The Alpha of 2002: anything may overtake at another address, and a read may overtake a write at the same one.
alphaRule(x, y) = sameAddress(x, y) and (isRead(x) or not isRead(y))
Alpha = Machine(alphaRule, true)

-- The Alpha of 1992 keeps all order at one address.
Alpha92 = Machine(sameAddress, true)

-- Coherence has no fence. Letting a read return its own pending write changes the timing, and not the executions.
Coherence = Machine(sameAddress, false)
EagerCoherence = Machine(alphaRule, false)

-- PRAM: each processor has a replica, and each writer has a queue to each other replica.
Pram =
  let
    Replica(p, store) =
         W.p?a?v -> Replica(p, mapUpdate(store, a, v))
      [] deliver?q!p?a?v -> Replica(p, mapUpdate(store, a, v))
      [] ([] a : Address @ R.p.a.mapLookup(store, a) -> Replica(p, store))
      [] F.p -> Replica(p, store)
    Link(p, q, writes) =
         #writes < K & W.p?a?v -> Link(p, q, writes ^ <deliver.p.q.a.v>)
      [] not null(writes) & head(writes) -> Link(p, q, tail(writes))
  within
    (||| p : Cpu @ Replica(p, mapFromList(<(a, 0) | a <- seq(Address)>))) [| {| W, deliver |} |]
      (|| p : Cpu, q : diff(Cpu, {p}) @ [{| W.p, deliver.p.q |}] Link(p, q, <>))

-- A machine as its processors see it. With `Blocking` they wait for each read, as litmus tests and the SC check need.
Outside(machine) = machine \ {| commit, deliver |}
Blocking(machine) = Outside(machine) [| {| ask |} |] STOP
