-- The paper's predicates as processes. Refining one covers traces of every length.
--
-- Their queues need no bound, since only the states that the node leads them to are ever built.

-- A claim about each node in turn. The first event picks the node.
channel pick : Index
Each(P) = [] i : Index @ pick.i -> P(i)

-- (1) Updates leave the in queue in the order in which they came.
InOrder(i) =
  let
    Queue(q) =
         MW?j?a?d -> Queue(q ^ <(j, a, d)>)
      [] MR.i?a?d -> Queue(q ^ <(0, a, d)>)
      [] not null(q) & (let (j, a, d) = head(q) within CU.i.j.a.d -> Queue(tail(q)))
  within Queue(<>) ||| RUN({| R.i, W.i, CI.i |})

-- A queue from one channel to another. With `gates`, the node may read only while it is empty.
Relay(i, from, to, gates) =
  let
    Queue(q) =
         from?a?d -> Queue(q ^ <(a, d)>)
      [] not null(q) & (let (a, d) = head(q) within to.a.d -> Queue(tail(q)))
      [] null(q) or not gates & R.i?a?d -> Queue(q)
  within Queue(<>) ||| RUN(diff(NodeEvents(i), {| from, to, R.i |}))

-- (2), (3) and (4).
OutOrder(i) = Relay(i, W.i, MW.i, false)
OutDrained(i) = Relay(i, W.i, MW.i, true)
InDrained(i) = Relay(i, MW.i, CU.i.i, true)

-- Reads on one channel return what another has last written.
Register(read, write) =
  let
    Holding(store) =
         write?j?a?d -> Holding(update(store, a, d))
      [] ([] (a, d) : store, r : read @ r.a.d -> Holding(store))
  within Holding(initial)

-- (5) and (15).
LastUpdate(i) = Register({R.i}, CU.i) ||| RUN({| W.i, MW, MR.i, CI.i |})
SerialMemory = Register({MR.i | i <- Index}, MW)

-- (21) It follows the last values in each node's ins and those of memory, and allows no event that parts them.
Agreement =
  let
    With(seen, store) =
         MW?j?a?d -> With({(i, update(values, a, d)) | (i, values) <- seen}, update(store, a, d))
      [] ([] (i, values) : seen, a : Address, d : Data, update(values, a, d) == store @ MR.i.a.d -> With(seen, store))
  within With({(i, initial) | i <- Index}, initial)

-- Local sequential consistency: the commit log for one reader, fed by all that enters its in queue. `log` starts
-- at the reader's place, and keeps at most IN + 1 snapshots.
LSC(i) =
  let
    extend(log, a, d) = (if #log > IN then tail(log) else log) ^ <update(last(log), a, d)>
    Log(log, pending) =
         #pending < OUT & W.i?a?d -> Log(log, pending ^ <(a, d)>)
      [] not null(pending) &
           (let (a, d) = head(pending) within MW.i.a.d -> Log(<update(last(log), a, d)>, tail(pending)))
      [] MW?j:diff(Index, {i})?a?d -> Log(extend(log, a, d), pending)
      [] MR.i?a?d -> Log(extend(log, a, d), pending)
      [] null(pending) &
           ([] a : Address, d : Data @
              let places = placesOf(log, 0, a, d) within
                not null(places) & R.i.a.d -> Log(drop(head(places), log), pending))
  within Log(<initial>, <>)
