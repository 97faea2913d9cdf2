-- The complete cache: lazy caching in which every cache holds every address, and so with no memory.

N = 2     -- nodes
A = 1     -- addresses
D = 2     -- values
IN = 2    -- capacity of each node's queue of updates
OUT = 1   -- capacity of each node's queue of writes

include "parts/system.inc"
include "parts/serial.inc"

CompleteNode(i, inq, outq, cache) =
     #outq < OUT & W.i?a?d -> CompleteNode(i, inq, outq ^ <(a, d)>, cache)
  [] null(outq) and not awaitsOwn(i, inq) & ([] (a, d) : cache @ R.i.a.d -> CompleteNode(i, inq, outq, cache))
  [] #inq < IN &
       (   not null(outq) &
             (let (a, d) = head(outq) within MW.i.a.d -> CompleteNode(i, inq ^ <(i, a, d)>, tail(outq), cache))
        [] MW?j:diff(Index, {i})?a?d -> CompleteNode(i, inq ^ <(j, a, d)>, outq, cache))
  [] not null(inq) &
       (let (j, a, d) = head(inq) within CU.i.j.a.d -> CompleteNode(i, tail(inq), outq, update(cache, a, d)))

Complete = || i : Index @ [NodeEvents(i)] CompleteNode(i, <>, <>, initial)
CompleteOutside = Complete \ Internal
