-- Section 8: a node as an in queue, an out queue and a cache. All three take part in a read.

In(i, q) =
     not awaitsOwn(i, q) & R.i?a?d -> In(i, q)
  [] not null(q) & (let (j, a, d) = head(q) within CU.i.j.a.d -> In(i, tail(q)))
  [] #q < IN & (MW?j?a?d -> In(i, q ^ <(j, a, d)>) [] MR.i?a?d -> In(i, q ^ <(0, a, d)>))

Out(i, q) =
     null(q) & R.i?a?d -> Out(i, q)
  [] #q < OUT & W.i?a?d -> Out(i, q ^ <(a, d)>)
  [] not null(q) & (let (a, d) = head(q) within MW.i.a.d -> Out(i, tail(q)))

Cache(i, store) =
     CU.i?j?a?d -> Cache(i, update(store, a, d))
  [] ([] (a, d) : store @ R.i.a.d -> Cache(i, store) [] CI.i.a -> Cache(i, without(store, a)))

ThreeParts(i) = (In(i, <>) [| {| R.i, MW.i |} |] Out(i, <>)) [| {| R.i, CU.i |} |] Cache(i, initial)
