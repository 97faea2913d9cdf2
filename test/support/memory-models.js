/**
 * The memory models by brute force, straight from their definitions. An operation is { p, i, kind, a, v, ordered },
 * where p is its thread, i its place there, and kind is R, W or F. `MACHINES` also know X, which reads `old`
 * and writes v.
 */
const isWrite = ({ kind }) => kind === 'W';
const isRead = ({ kind }) => kind === 'R';
const po = (x, y) => x.p === y.p && x.i < y.i;
const sameCell = (x, y) => x.kind !== 'F' && x.a === y.a;
const acquires = (op) => op.kind === 'F' || (isRead(op) && op.ordered);
const releases = (op) => op.kind === 'F' || (isWrite(op) && op.ordered);
const threadsOf = (ops) => [...new Set(ops.map(({ p }) => p))];
const viewOf = (ops, p) => ops.filter((op) => op.p === p || !isRead(op));

/** Every total order that keeps `before`, and in which each item `fits` after those placed so far. */
function* orders(items, before, fits, placed = []) {
  if (items.length === 0) yield placed;
  for (const item of items) {
    const rest = items.filter((other) => other !== item);
    if (!rest.some((other) => before(other, item)) && fits(item, placed, rest))
      yield* orders(rest, before, fits, [...placed, item]);
  }
}
const some = (generator) => !generator.next().done;

const latest = (op, placed) => placed.findLast((other) => isWrite(other) && other.a === op.a);
const isSerial = (op, placed) => !isRead(op) || (latest(op, placed)?.v ?? 0) === op.v;
const serialisations = (ops, before = po) => orders(ops, before, isSerial);

function forwards(op, placed, rest) {
  const pending = rest.filter((other) => isWrite(other) && other.a === op.a && po(other, op));
  return isRead(op) && pending.length > 0 ? pending.at(-1).v === op.v : isSerial(op, placed);
}
const reordering = (keeps) => (ops) =>
  some(orders(ops, (x, y) => po(x, y) && (x.kind === 'F' || y.kind === 'F' || keeps(x, y)), forwards));

function* choices(lists) {
  if (lists.length === 0) yield [];
  else for (const rest of choices(lists.slice(1))) for (const first of lists[0]) yield [first, ...rest];
}

function closure(ops, edge) {
  const reach = new Map(ops.map((x) => [x, new Set(ops.filter((y) => edge(x, y)))]));
  for (const set of reach.values()) for (const y of set) for (const z of reach.get(y)) set.add(z);
  return (x, y) => reach.get(x).has(y);
}

const precedes = (order, x, y) => order.indexOf(x) < order.indexOf(y);
const agree = (views, ops, related) =>
  ops.every((x) =>
    ops.every((y) => !related(x, y) || new Set(views.map((view) => precedes(view, x, y))).size === 1),
  );
const cohere = (views, ops) => agree(views, ops.filter(isWrite), sameCell);

/** One order for each thread. Orders that differ only in where the reads stand count once. */
function viewSets(ops, before) {
  const distinct = (p) =>
    new Map(
      Array.from(serialisations(viewOf(ops, p), before), (order) => [
        String(order.filter((op) => !isRead(op)).map((op) => ops.indexOf(op))),
        order,
      ]),
    );
  return [...choices(threadsOf(ops).map((p) => [...distinct(p).values()]))];
}

function causal(ops) {
  const reads = ops.filter(isRead);
  const sources = reads.map((read) => [
    ...ops.filter((op) => isWrite(op) && op.a === read.a && op.v === read.v),
    ...(read.v === 0 ? [undefined] : []),
  ]);
  return [...choices(sources)].some((chosen) => {
    const before = closure(ops, (x, y) => po(x, y) || (isRead(y) && chosen[reads.indexOf(y)] === x));
    const fits = (op, placed) => !isRead(op) || latest(op, placed) === chosen[reads.indexOf(op)];
    return (
      !ops.some((op) => before(op, op)) &&
      threadsOf(ops).every((p) => some(orders(viewOf(ops, p), before, fits)))
    );
  });
}

/** Intel's rules, on writes that are split into a local part, `at` L, and one for each thread. */
function itanium(ops) {
  const threads = threadsOf(ops);
  const parts = ops.flatMap((op) => (isWrite(op) ? ['L', ...threads] : ['L']).map((at) => ({ op, at })));
  const before = ({ op: x, at: here }, { op: y, at: there }) => {
    if (x === y) return here !== there && (here === 'L' || (here === x.p && there !== 'L'));
    if (!po(x, y)) return false;
    if (acquires(x) || y.kind === 'F') return true;
    return here === there && (releases(y) || (sameCell(x, y) && (isWrite(x) || isWrite(y))));
  };
  const seen = (placed, at, a) =>
    placed.filter((part) => part.at === at && isWrite(part.op) && part.op.a === a).map(({ op }) => op);
  const tried = new Set();
  const fits = ({ op, at }, placed, rest) => {
    const last = placed.at(-1);
    const isMidRelease =
      last && last.at !== 'L' && last.op.ordered && rest.concat({ op }).some((part) => part.op === last.op);
    if (isMidRelease && op !== last.op) return false;
    if (isRead(op)) {
      const [own, visible] = [
        seen(placed, 'L', op.a).filter(({ p }) => p === op.p),
        seen(placed, op.p, op.a),
      ];
      if (((own.every((write) => visible.includes(write)) ? visible : own).at(-1)?.v ?? 0) !== op.v)
        return false;
    }
    if (
      at !== 'L' &&
      threads.some((other) => (seen(placed, other, op.a)[seen(placed, at, op.a).length] ?? op) !== op)
    )
      return false;
    const history = [...placed, { op, at }]
      .filter((part) => part.at !== 'L')
      .map((part) => [part.at, part.op.a, ops.indexOf(part.op)]);
    history.sort((x, y) => x[0] - y[0] || x[1].localeCompare(y[1]));
    return tried.size < tried.add(`${rest.map((part) => parts.indexOf(part))} ${history}`).size;
  };
  return some(orders(parts, before, fits));
}

/** Higham, Jackson and Kawash's view models. They assume that no value is written twice. */
const withAcquireOrders = (letters) => (ops) => {
  const sourceOf = (read) => ops.find((op) => isWrite(op) && op.a === read.a && op.v === read.v);
  const isDomestic = (op) => isRead(op) && sourceOf(op)?.p === op.p;
  const rules = {
    a: (x) => acquires(x),
    b: (x) => acquires(x) && !isDomestic(x),
    c: (x, y) => acquires(x) && !isDomestic(y),
    d: (x, y) => ops.some((read) => isRead(read) && read.ordered && sourceOf(read) === x && po(read, y)),
  };
  const before = (x, y) =>
    po(x, y) &&
    ([...letters].some((letter) => rules[letter](x, y)) ||
      releases(y) ||
      (sameCell(x, y) && (isWrite(x) || isWrite(y) || acquires(x))));
  const [writes, threads] = [ops.filter(isWrite), threadsOf(ops)];
  return viewSets(ops, before).some((views) => {
    const atIssuer = (x, y) => precedes(views[threads.indexOf(y.p)], x, y);
    const issued = closure(writes, atIssuer);
    return (
      cohere(views, ops) &&
      agree(views, ops.filter(releases), () => true) &&
      agree(views, ops, (x, y) => releases(x) && isWrite(y) && atIssuer(x, y)) &&
      !writes.some((write) => issued(write, write))
    );
  });
};

const unfenced = (model) => (ops) => model(ops.filter(({ kind }) => kind !== 'F'));

export const BRUTE_FORCE = {
  sc: (ops) => some(serialisations(ops)),
  tso: reordering((x, y) => isRead(x) || isWrite(y)),
  pso: reordering((x, y) => isRead(x) || (isWrite(y) && sameCell(x, y))),
  alpha: reordering((x, y) => sameCell(x, y) && (isRead(x) || isWrite(y))),
  coherence: unfenced((ops) => ops.every(({ a }) => some(serialisations(ops.filter((op) => op.a === a))))),
  pram: unfenced((ops) => viewSets(ops).length > 0),
  pc: unfenced((ops) => viewSets(ops).some((views) => cohere(views, ops))),
  causal: unfenced(causal),
  itanium,
};

export const VIEW_MODELS = Object.fromEntries([
  ...[...'abcd'].map((letter) => [`itanium_${letter}`, withAcquireOrders(letter)]),
  ...['cb', 'cd', 'db'].flatMap(([x, y]) => [
    [`itanium_${x}_conj_${y}`, withAcquireOrders(x + y)],
    [`itanium_${x}_inter_${y}`, (ops) => withAcquireOrders(x)(ops) && withAcquireOrders(y)(ops)],
  ]),
]);

/**
 * Runs the threads on a store with a buffer for each. `waitsFor(op, write)` says that a write cannot leave the buffer,
 * or an atomic operation run, while an earlier write is still there.
 */
const buffered = (waitsFor) => (ops) => {
  const threads = threadsOf(ops).map((p) => ops.filter((op) => op.p === p));
  const tried = new Set();
  const finishes = (places, buffers, store) => {
    if (threads.every(({ length }, t) => places[t] === length)) return true;
    if (tried.size === tried.add(JSON.stringify([places, buffers, store])).size) return false;
    return threads.some((thread, t) => {
      const buffer = buffers[t];
      const isFree = (op, earlier) => !earlier.some((write) => waitsFor(op, write));
      const drains = (write, i) =>
        isFree(write, buffer.slice(0, i)) &&
        finishes(places, buffers.with(t, buffer.toSpliced(i, 1)), { ...store, [write.a]: write.v });
      if (buffer.some(drains)) return true;
      const op = thread[places[t]];
      const goesOn = (nextBuffer, nextStore) =>
        finishes(places.with(t, places[t] + 1), buffers.with(t, nextBuffer), nextStore);
      switch (op?.kind) {
        case 'W':
          return goesOn([...buffer, op], store);
        case 'R':
          return (latest(op, buffer)?.v ?? store[op.a] ?? 0) === op.v && goesOn(buffer, store);
        case 'X':
          return (
            isFree(op, buffer) && (store[op.a] ?? 0) === op.old && goesOn(buffer, { ...store, [op.a]: op.v })
          );
        case 'F':
          return buffer.length === 0 && goesOn(buffer, store);
        default:
          return false;
      }
    });
  };
  return finishes(
    threads.map(() => 0),
    threads.map(() => []),
    {},
  );
};

/** Some order that keeps `before` runs on one store. A read may return its thread's pending write. */
function runsOnOneStore(ops, before) {
  const parts = ops.map((op) => (op.kind === 'X' ? { ...op, kind: 'W', isAtomic: true } : op));
  const fits = (op, placed, rest) =>
    op.isAtomic ? (latest(op, placed)?.v ?? 0) === op.old : forwards(op, placed, rest);
  return some(orders(parts, (x, y) => po(x, y) && before(x, y), fits));
}

export const MACHINES = {
  sc: (ops) => runsOnOneStore(ops, () => true),
  tso: buffered(() => true),
  pso: buffered(sameCell),
  coherence: unfenced((ops) => ops.every(({ a }) => MACHINES.sc(ops.filter((op) => op.a === a)))),
  alpha: (ops) =>
    runsOnOneStore(
      ops,
      (x, y) =>
        x.kind === 'F' || y.kind === 'F' || (sameCell(x, y) && (isRead(x) || x.isAtomic || isWrite(y))),
    ),
};
