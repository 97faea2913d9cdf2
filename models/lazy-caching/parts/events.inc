-- The events of lazy caching, and memories as values. The including script sets the sizes.

Index = {1..N}
Address = {0..A-1}
Data = {0..D-1}

-- An update comes from a node's write, or from a memory read, which has origin 0.
Origin = {0..N}

-- What the processors see: reads and writes.
channel R, W : Index.Address.Data

-- Memory reads and memory writes.
channel MR, MW : Index.Address.Data

-- Cache updates and cache invalidations.
channel CU : Index.Origin.Address.Data
channel CI : Index.Address

Internal = {| MR, MW, CU, CI |}
NodeEvents(i) = {| R.i, W.i, MR.i, MW, CU.i, CI.i |}

-- A memory or a cache is a set of (address, value) pairs, with at most one for each address.
initial = {(a, 0) | a <- Address}
without(store, a) = {(b, d) | (b, d) <- store, b != a}
update(store, a, d) = union(without(store, a), {(a, d)})
