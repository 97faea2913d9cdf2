-- The shared memory behind the caches.

Memory = MemoryWith(initial)

MemoryWith(store) =
     MW?i?a?d -> MemoryWith(update(store, a, d))
  [] ([] (a, d) : store @ MR?i!a!d -> MemoryWith(store))
