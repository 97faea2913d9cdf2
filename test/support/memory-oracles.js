/** Memory models and linearizability by their definitions, on histories of events such as R.1.0.1. */

const KINDS = { R: 'read', W: 'write', X: 'atomic', F: 'fence', ask: 'read', give: 'write' };

/** The operations in the order of their requests, each with the times at which it starts and ends. */
function callsOf(trace) {
  const calls = [];
  trace.forEach((event, time) => {
    const [name, p, a, ...values] = event.split('.');
    if (name in KINDS) {
      const isRequest = name === 'ask' || name === 'give';
      calls.push({
        kind: KINDS[name],
        p,
        a,
        old: values[0],
        v: values.at(-1),
        start: time,
        end: isRequest ? Infinity : time,
      });
      return;
    }
    const kind = name === 'got' ? 'read' : 'write';
    const call = calls.find(
      (each) => each.kind === kind && each.p === p && each.a === a && each.end === Infinity,
    );
    Object.assign(call, { end: time }, kind === 'read' && { v: values[0] });
  });
  return calls.filter(({ kind, end }) => kind !== 'read' || end < Infinity);
}

/** Every choice of the open writes that have had their effect. */
function completionsOf(trace) {
  return callsOf(trace).reduce(
    (all, call) => all.flatMap((calls) => [[...calls, call], ...(call.end === Infinity ? [calls] : [])]),
    [[]],
  );
}

/** Runs the threads on a machine with a store buffer for each. */
function canRun(calls, model) {
  const threads = [...new Set(calls.map(({ p }) => p))].map((p) => calls.filter((call) => call.p === p));
  const tried = new Set();
  const from = (places, buffers, memory) => {
    if (places.every((place, i) => place === threads[i].length)) return true;
    const key = JSON.stringify([places, buffers, memory]);
    if (tried.has(key)) return false;
    tried.add(key);
    return threads.some((thread, i) => {
      const buffer = buffers[i];
      const drains = buffer.some(
        ({ a, v }, at) =>
          at === (model === 'PSO' ? buffer.findIndex((write) => write.a === a) : 0) &&
          from(places, buffers.with(i, buffer.toSpliced(at, 1)), { ...memory, [a]: v }),
      );
      if (drains || places[i] === thread.length) return drains;
      const { kind, a, old, v } = thread[places[i]];
      const next = places.with(i, places[i] + 1);
      const own = buffer.findLast((write) => write.a === a);
      if (kind === 'read') return (own?.v ?? memory[a] ?? '0') === v && from(next, buffers, memory);
      if (kind === 'fence') return buffer.length === 0 && from(next, buffers, memory);
      if (kind === 'write' && model !== 'SC')
        return from(next, buffers.with(i, [...buffer, { a, v }]), memory);
      const isReady =
        kind === 'write' || ((model === 'PSO' ? !own : buffer.length === 0) && (memory[a] ?? '0') === old);
      return isReady && from(next, buffers, { ...memory, [a]: v });
    });
  };
  return from(
    threads.map(() => 0),
    threads.map(() => []),
    {},
  );
}

function canLinearize(calls, memory = {}) {
  return (
    calls.length === 0 ||
    calls.some(({ kind, a, old, v, start }, i) => {
      const seen = kind === 'read' ? v : kind === 'atomic' ? old : undefined;
      if (calls.some(({ end }) => end < start) || (seen !== undefined && (memory[a] ?? '0') !== seen))
        return false;
      return canLinearize(calls.toSpliced(i, 1), kind === 'fence' ? memory : { ...memory, [a]: v });
    })
  );
}

/** Requests are `ask` and `give`, and their replies `got` and `done`. */
export function allows(model, trace) {
  return completionsOf(trace).some((calls) => {
    if (model === 'linearizable') return canLinearize(calls);
    if (model !== 'coherence') return canRun(calls, model);
    const addresses = new Set(calls.map(({ a }) => a).filter(Boolean));
    return [...addresses].every((address) =>
      canRun(
        calls.filter(({ a }) => a === address),
        'SC',
      ),
    );
  });
}
