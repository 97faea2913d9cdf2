-- Limits on the writes and the refills in each node's queue of updates. They must be tighter than IN.

Limited(system, fits) =
  let
    Room(i, writes, refills) =
         fits(writes + 1, refills) & MW?_ -> Room(i, writes + 1, refills)
      [] fits(writes, refills + 1) & MR.i?_ -> Room(i, writes, refills + 1)
      [] refills > 0 & CU.i.0?_ -> Room(i, writes, refills - 1)
      [] writes > 0 & CU.i?j:Index?_ -> Room(i, writes - 1, refills)
  within system [| {| MW, MR, CU |} |] (|| i : Index @ [{| MW, MR.i, CU.i |}] Room(i, 0, 0))

-- Refills have one place of their own, so they cannot crowd out the writes.
Rationed(system) = Limited(system, \ writes, refills @ writes < IN and refills <= 1)

-- Fairness to a set of sets is fairness to each.
Commits = {{| MW.i |} | i <- Index}
Updates = {{| CU.i |} | i <- Index}
