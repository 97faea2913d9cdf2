-- A node with one of its rules broken.

datatype Flaw =
    IgnoresOut    -- a read does not wait for the out queue to empty
  | IgnoresIn     -- a read does not wait for the node's own updates to reach the cache
  | SameAddress   -- a read waits only for the node's own writes to that address
  | StackedOut    -- the out queue is last in, first out
  | StackedIn     -- so is the in queue
  | DirectFill    -- a memory read goes straight to the cache, ahead of the queued updates
  | StaleCache    -- an update is dropped if its address is cached already

-- Some flaws show only with longer queues, so the capacities are parameters here.
Flawed(flaw, inSize, outSize)(i) =
  let
    blocks(a, b) = flaw != SameAddress or a == b
    mayRead(a, inq, outq) =
          (flaw == IgnoresOut or null(<b | (b, _) <- outq, blocks(a, b)>))
      and (flaw == IgnoresIn or null(<b | (j, b, _) <- inq, j == i, blocks(a, b)>))
    join(stacked, queue, entry) = if flaw == stacked then <entry> ^ queue else queue ^ <entry>
    absorb(cache, a, d) = if flaw == StaleCache and without(cache, a) != cache then cache else update(cache, a, d)

    State(inq, outq, cache) =
         #outq < outSize & W.i?a?d -> State(inq, join(StackedOut, outq, (a, d)), cache)
      [] ([] (a, d) : cache, mayRead(a, inq, outq) @ R.i.a.d -> State(inq, outq, cache))
      [] #inq < inSize &
           (   not null(outq) &
                 (let (a, d) = head(outq) within
                    MW.i.a.d -> State(join(StackedIn, inq, (i, a, d)), tail(outq), cache))
            [] MW?j:diff(Index, {i})?a?d -> State(join(StackedIn, inq, (j, a, d)), outq, cache)
            [] MR.i?a?d ->
                 if flaw == DirectFill then State(inq, outq, update(cache, a, d))
                 else State(join(StackedIn, inq, (0, a, d)), outq, cache))
      [] not null(inq) &
           (let (j, a, d) = head(inq) within CU.i.j.a.d -> State(tail(inq), outq, absorb(cache, a, d)))
      [] ([] (a, _) : cache @ CI.i.a -> State(inq, outq, without(cache, a)))
  within State(<>, <>, initial)
