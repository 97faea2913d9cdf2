-- A lazy caching node: a cache, a queue of updates coming in, and a queue of writes going out.

Node(i) = NodeWith(i, <>, <>, initial)

NodeWith(i, inq, outq, cache) =
     -- A write only joins the queue, so the processor does not wait for memory.
     #outq < OUT & W.i?a?d -> NodeWith(i, inq, outq ^ <(a, d)>, cache)

     -- A read may be stale, but it must follow the node's own writes.
  [] null(outq) and not awaitsOwn(i, inq) &
       ([] (a, d) : cache @ R.i.a.d -> NodeWith(i, inq, outq, cache))

     -- Every node hears every memory write, its own too, in the same order.
  [] #inq < IN &
       (   not null(outq) &
             (let (a, d) = head(outq) within MW.i.a.d -> NodeWith(i, inq ^ <(i, a, d)>, tail(outq), cache))
        [] MW?j:diff(Index, {i})?a?d -> NodeWith(i, inq ^ <(j, a, d)>, outq, cache)
        [] MR.i?a?d -> NodeWith(i, inq ^ <(0, a, d)>, outq, cache))

     -- The cache takes updates in order, when it likes, and may forget an address at any time.
  [] not null(inq) &
       (let (j, a, d) = head(inq) within CU.i.j.a.d -> NodeWith(i, tail(inq), outq, update(cache, a, d)))
  [] ([] (a, _) : cache @ CI.i.a -> NodeWith(i, inq, outq, without(cache, a)))

-- Whether one of node i's own writes is still on its way to the cache.
awaitsOwn(i, inq) = elem(i, <j | (j, _, _) <- inq>)
