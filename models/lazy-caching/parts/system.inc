-- Nodes around one memory, at whatever sizes the including script sets.

include "parts/events.inc"
include "parts/node.inc"
include "parts/memory.inc"

-- Any kind of node can be put around the memory, which is how the variants are built.
Around(node) = Memory [| {| MR, MW |} |] (|| i : Index @ [NodeEvents(i)] node(i))

Protocol = Around(Node)

-- The protocol as the processors see it, and the same with the moment of each memory write shown too.
External = Protocol \ Internal
Committing(system) = system \ {| MR, CU, CI |}

-- The runs with no refill and no eviction. They are far fewer, and enough to show that a trace is possible.
Quiet = (Protocol [| {| MR, CI |} |] STOP) \ Internal
