/**
 * The traces, stable failures and divergences of small processes, straight from the clauses in Roscoe's "Theory
 * and Practice of Concurrency", but with termination refused like any other event, as in FDR.
 * It shares nothing with the engine, so it can judge it.
 *
 * An event is a letter, a trace is a string, and a refusal is the string of all that a stable state refuses.
 */
const TICK = '✓';
/** z is spare: it names the link of a linked parallel. */
const SIGMA = [...'abcz'];
const ALL = [...SIGMA, TICK];

const refusing = (test) => ALL.filter(test).join('');
const live = (trace) => !trace.endsWith(TICK);
const onlyOf = (trace, set) => [...trace].every((event) => set.includes(event));

class Meaning {
  traces = new Set(['']);
  refusals = new Map();
  divergences = new Set();

  constructor(depth) {
    this.depth = depth;
  }

  trace(s) {
    if (s.length <= this.depth + 1) this.traces.add(s);
  }

  fail(s, refusal) {
    if (live(s) && s.length <= this.depth)
      this.refusals.set(s, (this.refusals.get(s) ?? new Set()).add(refusal));
  }

  at(s) {
    return [...(this.refusals.get(s) ?? [])];
  }

  /** Adds the behaviours of another after a prefix, for its traces that pass a test. */
  include(other, prefix = '', test = () => true) {
    for (const s of other.traces) if (test(s)) this.copy(other, s, prefix + s);
    return this;
  }

  copy(other, from, to, convert = (refusal) => refusal) {
    this.trace(to);
    for (const refusal of other.at(from).map(convert)) if (refusal !== undefined) this.fail(to, refusal);
    if (other.divergences.has(from) && to.length <= this.depth) this.divergences.add(to);
  }

  /** Adds the behaviour of two processes that both run, at one point of each. */
  joint(u, [p, s], [q, t], shared) {
    this.trace(u);
    for (const x of p.at(s)) {
      for (const y of q.at(t)) {
        this.fail(
          u,
          refusing((e) =>
            shared.includes(e) ? x.includes(e) || y.includes(e) : x.includes(e) && y.includes(e),
          ),
        );
      }
    }
    if (p.divergences.has(s) || q.divergences.has(t)) this.divergences.add(u);
  }
}

function merges(s, t, shared) {
  if (s === '' && t === '') return [''];
  const after = (event, left, right) => merges(left, right, shared).map((rest) => event + rest);
  return [
    ...(s && !shared.includes(s[0]) ? after(s[0], s.slice(1), t) : []),
    ...(t && !shared.includes(t[0]) ? after(t[0], s, t.slice(1)) : []),
    ...(s && s[0] === t[0] && shared.includes(s[0]) ? after(s[0], s.slice(1), t.slice(1)) : []),
  ];
}

const project = (s, set) => [...s].filter((event) => set.includes(event)).join('');
const others = (set) => SIGMA.filter((event) => !set.includes(event)).join('');

/** Each clause fills in `m` from the meanings of the operands. */
const CLAUSES = {
  stop: (m) => m.fail('', ALL.join('')),
  skip(m) {
    m.trace(TICK);
    m.fail('', SIGMA.join(''));
  },
  div: (m) => m.divergences.add(''),
  prefix: (m, { event }, p) =>
    m.include(p, event).fail(
      '',
      refusing((e) => e !== event),
    ),
  internal: (m, _, p, q) => m.include(p).include(q),
  syncChoice(m, { set }, p, q) {
    for (const s of p.traces) if (onlyOf(s, set) && q.traces.has(s)) m.joint(s, [p, s], [q, s], set);
    const resolves = (other) => (s) =>
      !onlyOf(s, set) &&
      other.traces.has(
        s.slice(
          0,
          [...s].findIndex((e) => !set.includes(e)),
        ),
      );
    m.include(p, '', resolves(q)).include(q, '', resolves(p));
  },
  syncInterrupt(m, { set }, p, q) {
    for (const s of p.traces) {
      const t = project(s, set);
      if (!q.traces.has(t)) continue;
      if (!live(s)) m.trace(s);
      else m.joint(s, [p, s], [q, t], set);
      for (const u of live(s) ? q.traces : []) {
        if (u.startsWith(t) && u !== t && !set.includes(u[t.length])) m.copy(q, u, s + u.slice(t.length));
      }
    }
  },
  parallel(m, { set }, p, q) {
    for (const s of p.traces) {
      for (const t of q.traces) {
        for (const u of merges(s, t, set + TICK))
          if (u.length <= m.depth + 1) m.joint(u, [p, s], [q, t], set + TICK);
      }
    }
  },
  sequence(m, _, p, q) {
    for (const s of p.traces) {
      if (live(s)) m.copy(p, s, s, (x) => (x.includes(TICK) ? x : undefined));
      else m.include(q, s.slice(0, -1));
    }
  },
  exception(m, { set }, p, q) {
    const calm = (s) => project(s, set) === '';
    m.include(p, '', calm);
    for (const s of p.traces) if (calm(s.slice(0, -1)) && !calm(s)) m.include(q, s);
  },
  hide(m, { set }, p) {
    for (const s of p.traces)
      m.copy(p, s, project(s, others(set) + TICK), (x) => (onlyOf(set, x) ? x : undefined));
  },
  rename(m, { pairs }, p) {
    const image = (e) =>
      pairs.some(([from]) => from === e) ? pairs.filter(([from]) => from === e).map(([, to]) => to) : [e];
    for (const s of p.traces) {
      const renamed = [...s].reduce(
        (heads, e) => heads.flatMap((head) => image(e).map((to) => head + to)),
        [''],
      );
      for (const u of renamed)
        m.copy(p, s, u, (x) => refusing((to) => ALL.every((e) => !image(e).includes(to) || x.includes(e))));
    }
  },
};

const node = (op, args, more) => ({ op, args, ...more });
const confined = (p, set) => node('parallel', [p, node('skip', [])], { set: others(set) });

/** The operators that are defined in terms of others. */
const DERIVED = {
  external: ({ args }) => node('syncChoice', args, { set: '' }),
  interrupt: ({ args }) => node('syncInterrupt', args, { set: '' }),
  interleave: ({ args }) => node('parallel', args, { set: '' }),
  sliding: ({ args }) => node('internal', [node('external', args), args[1]]),
  project: ({ args, set }) => node('hide', args, { set: others(set) }),
  alphabetised: ({ args: [p, q], set, other }) =>
    node('parallel', [confined(p, set), confined(q, other)], { set: project(set, other) }),
  linked: ({ args, link }) => {
    const sides = args.map((side, i) => node('rename', [side], { pairs: [[link[i], 'z']] }));
    return node('hide', [node('parallel', sides, { set: 'z' })], { set: 'z' });
  },
  compress: ({ args }) => args[0],
};

/** With `names`, guarded recursion is allowed, and the meaning is exact up to `depth` events. */
export function meaning(term, depth = Infinity, names = []) {
  if (term.op === 'call') return names[term.index];
  if (DERIVED[term.op]) return meaning(DERIVED[term.op](term), depth, names);
  const m = new Meaning(depth);
  CLAUSES[term.op](m, term, ...term.args.map((arg) => meaning(arg, depth, names)));
  return m;
}

export function solve(bodies, depth) {
  let names = bodies.map(() => new Meaning(depth));
  for (let round = 0; round <= depth + 1; round++) names = bodies.map((body) => meaning(body, depth, names));
  return names;
}

const hasDiverged = (m, s) => [...m.divergences].some((d) => s.startsWith(d));

/** The traces at which `impl` fails to refine `spec`. */
export function faults(spec, impl, model) {
  return [...impl.traces].filter((s) => {
    if (s.length > impl.depth || (model === 'FD' && hasDiverged(spec, s))) return false;
    if (!spec.traces.has(s) || (model === 'FD' && impl.divergences.has(s))) return true;
    return model !== 'T' && impl.at(s).some((x) => !spec.at(s).some((y) => onlyOf(x, y)));
  });
}

export function isDeadlockFree(m, model) {
  const stuck = (s) => !live(s) || m.at(s).includes(ALL.join(''));
  return ![...m.traces].some(stuck) && (model === 'F' || m.divergences.size === 0);
}

export function isDeterministic(m, model) {
  const refusable = (s) => s !== '' && m.at(s.slice(0, -1)).some((x) => x.includes(s.at(-1)));
  return ![...m.traces].some(refusable) && (model === 'F' || m.divergences.size === 0);
}
