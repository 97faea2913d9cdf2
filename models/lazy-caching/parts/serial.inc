-- Serial memory: every read returns the last value written to its address.
Serial =
  let
    Holding(store) =
         W?i?a?d -> Holding(update(store, a, d))
      [] ([] (a, d) : store @ R?i!a!d -> Holding(store))
  within Holding(initial)
