/** Sequential consistency by its definition: some interleaving of the processors is serial. */
export function isConsistent(events) {
  const ops = events.map((event) => event.split('.'));
  const threads = [...new Set(ops.map(([, p]) => p))].map((p) => ops.filter(([, q]) => q === p));
  const finish = (rest, memory) =>
    rest.every((thread) => thread.length === 0) ||
    rest.some(([op, ...later], i) => {
      if (!op) return false;
      const [kind, , address, value] = op;
      return kind === 'W'
        ? finish(rest.with(i, later), { ...memory, [address]: value })
        : (memory[address] ?? '0') === value && finish(rest.with(i, later), memory);
    });
  return finish(threads, {});
}
