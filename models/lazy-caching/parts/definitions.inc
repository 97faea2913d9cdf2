-- Section 4: serial traces and sequentially consistent traces.

-- Each read returns the last value written to its address.
isSerial(tr) =
  let
    from(_, <>) = true
    from(store, <W._.a.d> ^ rest) = from(update(store, a, d), rest)
    from(store, <R._.a.d> ^ rest) = member((a, d), store) and from(store, rest)
  within from(initial, tr)

-- Every way to merge two traces that keeps the order of each.
merges(<>, t) = <t>
merges(s, <>) = <s>
merges(s, t) = <<head(s)> ^ u | u <- merges(tail(s), t)> ^ <<head(t)> ^ u | u <- merges(s, tail(t))>

-- Some serial trace has the same events in the same order at each node.
isConsistent(tr) =
  let
    orders(<>) = <<>>
    orders(<i> ^ others) = <u | t <- orders(others), u <- merges(restrict(tr, {| R.i, W.i |}), t)>
  within exists(orders(seq(Index)), isSerial)
