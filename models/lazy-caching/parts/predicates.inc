-- The paper's predicates on traces, word for word. They speak of node i.

-- What a trace carries on W.i, MW.i and CU.i, and what it has appended to the node's in queue.
written(i, tr) = <(a, d) | W.j.a.d <- tr, j == i>
committed(i, tr) = <(a, d) | MW.j.a.d <- tr, j == i>
delivered(i, tr) = <(j, a, d) | CU.k.j.a.d <- tr, k == i>
ins(i, tr) =
  let
    entry(MW.j.a.d) = <(j, a, d)>
    entry(MR.j.a.d) = <(0, a, d) | j == i>
    entry(_) = <>
  within concat(<entry(e) | e <- tr>)

lastFor(a, entries) = lastOr(0, <d | (_, b, d) <- entries, b == a>)
lastCommitted(a, tr) = lastOr(0, <d | MW._.b.d <- tr, b == a>)

reads(i, tr) = occurrences(tr, {| R.i |})

-- Equations (1) to (5).
updatesInOrder(i)(tr) = isPrefix(delivered(i, tr), ins(i, tr))
writesInOrder(i)(tr) = isPrefix(committed(i, tr), written(i, tr))
readsAfterCommits(i)(tr) = forall(reads(i, tr), \ (before, _) @ committed(i, before) == written(i, before))
readsAfterUpdates(i)(tr) =
  forall(reads(i, tr), \ (before, _) @ <(a, d) | (j, a, d) <- delivered(i, before), j == i> == committed(i, before))
readsLastUpdate(i)(tr) = forall(reads(i, tr), \ (before, R._.a.d) @ d == lastFor(a, delivered(i, before)))

-- Appendix B. A read that follows n updates moves back to just after the n-th event that fed the in queue.
moveReads(i, tr) =
  let
    marked = <(#delivered(i, before), e) | (before, e) <- reads(i, tr)>
    readsAt(n) = <e | (m, e) <- marked, m == n>
    from(n, <>) = <e | (m, e) <- marked, (m > n)>
    from(n, <e> ^ rest) = if null(ins(i, <e>)) then <e> ^ from(n, rest) else <e> ^ readsAt(n + 1) ^ from(n + 1, rest)
  within readsAt(0) ^ from(0, conceal(tr, {| R.i |}))

-- A write moves to just before its memory write, or to the end if it has none.
moveWrites(i, tr) =
  let
    from(writes, <>) = writes
    from(writes, <e> ^ rest) =
      if member(e, {| MW.i |}) then take(1, writes) ^ <e> ^ from(drop(1, writes), rest) else <e> ^ from(writes, rest)
  within from(restrict(tr, {| W.i |}), conceal(tr, {| W.i |}))

reordered(i, tr) = moveWrites(i, moveReads(i, tr))

-- Equations (6) to (8), for a set of events.
keepsOrder(i, events)(tr) = restrict(reordered(i, tr), events) == restrict(tr, events)

-- Each memory write directly follows its write, and any other write is followed only by writes.
writesPrecedeCommits(i, tr) =
  let
    from(<>) = true
    from(<W._.a.d, MW.j.b.e> ^ rest) = (j, b, e) == (i, a, d) and from(rest)
    from(<W._._._> ^ rest) = null(conceal(rest, {| W.i |}))
    from(<e> ^ rest) = not member(e, {| MW.i |}) and from(rest)
  within from(tr)

-- Equations (9) and (10).
joinsWrites(i)(tr) = writesPrecedeCommits(i, reordered(i, tr))
matchesUpdates(i)(tr) =
  <ins(i, before) | (before, _) <- reads(i, reordered(i, tr))> == <delivered(i, before) | (before, _) <- reads(i, tr)>

-- Section 6.1, with the reordered trace as the witness.
isLocallyConsistent(i)(tr) =
  let
    moved = reordered(i, tr)
  within
        forall(reads(i, moved), \ (before, R._.a.d) @ d == lastFor(a, ins(i, before)))
    and restrict(moved, {| R.i, W.i |}) == restrict(tr, {| R.i, W.i |})
    and restrict(moved, Internal) == restrict(tr, Internal)
    and writesPrecedeCommits(i, moved)

-- Equations (15) and (21).
memoryIsSerial(tr) = forall(occurrences(tr, {| MR |}), \ (before, MR._.a.d) @ d == lastCommitted(a, before))
insMatchesMemory(tr) = null(<a | i <- seq(Index), a <- seq(Address), lastFor(a, ins(i, tr)) != lastCommitted(a, tr)>)
