/**
 * Random scripts from the whole grammar of processes, as trees for `operational.js` and as CSPm text.
 *
 * Each definition has one parameter, n, which inputs and replicated operators rebind. Some expressions and some
 * renamings are faulty: d.3 and e.2 do not exist, and n may be 0 in 2 / n.
 */
import fc from 'fast-check';

export const FIELDS = { a: 0, b: 0, c: 0, tock: 0, d: 3, e: 2 };
const COMPRESSIONS = [
  ...['normal', 'lazynorm', 'diamond', 'model_compress'],
  ...['sbisim', 'dbisim', 'wbisim', 'tau_loop_factor', 'explicate', 'lazyenumerate'],
];
const PRELUDE = `channel a, b, c, tock
channel d : {0..2}
channel e : {0..1}
transparent chase, ${COMPRESSIONS.join(', ')}
external prioritise, loop
duration(x) = if x == a then 1 else 0
`;

const weighted = (...pairs) =>
  fc.oneof(
    { withCrossShrink: true },
    ...pairs.filter(([weight]) => weight > 0).map(([weight, arbitrary]) => ({ weight, arbitrary })),
  );
const form = (op, args = [], fields = {}) =>
  fc.record({ op: fc.constant(op), args: fc.tuple(...args), ...fields }, { noNullPrototype: true });

export const plainEvents = fc.constantFrom('a', 'b', 'c', 'a', 'b', 'tock');
export const eventSets = fc.subarray(['a', 'b', 'c', 'tock', 'd', 'd.0', 'e']);
const soundNumbers = fc.constantFrom('0', '1', 'n', 'n', '(n + 1) % 3');
const soundPairs = fc.oneof(
  fc.tuple(plainEvents, plainEvents),
  fc.tuple(plainEvents, plainEvents),
  fc.constantFrom(['e', 'd'], ['d.0', 'a'], ['b', 'e.1']),
);

/** What one script draws on. Leaving features out, as in swarm testing, lets the others meet more often. */
const styles = fc.record({
  faults: fc.constantFrom(0, 0, 0, 1),
  data: fc.constantFrom(0, 1, 2),
  priority: fc.constantFrom(0, 0, 2),
  compression: fc.constantFrom(0, 0, 3),
  networks: fc.constantFrom(1, 2, 4),
  relabelling: fc.constantFrom(1, 3),
  sequences: fc.constantFrom(1, 1, 8),
  choices: fc.constantFrom(1, 3),
  timed: fc.constantFrom(false, false, false, true),
});

function termsOf(style, names, withChase) {
  const { faults, data, priority, compression, networks, relabelling, sequences, choices } = style;
  const numbers = weighted([5, soundNumbers], [faults, fc.constantFrom('n + 1', '2 / n')]);
  const pairs = weighted([2, soundPairs], [faults, fc.constantFrom(['d', 'e'], ['d', 'd'])]);
  const call = form('call', [], { index: fc.nat(names - 1), value: data ? numbers : fc.constant('0') });
  const known = new Map();

  /** A name may be used only where it is `guarded`, which keeps recursion from being an error. */
  function terms(depth, guarded, timed) {
    const key = `${depth} ${guarded} ${timed}`;
    if (!known.has(key)) known.set(key, depth === 0 ? leaves(guarded, timed) : trees(depth, guarded, timed));
    return known.get(key);
  }

  function ends(guarded, timed) {
    return weighted(
      [1, form('stop')],
      [2 + sequences, form('skip')],
      [guarded ? 12 : 0, call],
      [1, fc.oneof(form('div'), form('run', [], { set: eventSets }), form('chaos', [], { set: eventSets }))],
      [priority, form('chaos', [], { set: eventSets })],
      [timed ? 3 : 0, form('wait', [], { units: fc.nat(2) })],
    );
  }

  function prefixes(next, timed) {
    const channel = fc.constantFrom('d', 'e');
    return weighted(
      [4, form('prefix', [next], { event: plainEvents })],
      [data, form('output', [next], { value: numbers })],
      [data + faults, form('input', [next], { channel })],
      [timed ? 0 : data >> 1, form('pick', [next], { channel })],
    );
  }

  function leaves(guarded, timed) {
    return weighted([1, ends(guarded, timed)], [2, prefixes(ends(true, timed), timed)]);
  }

  function trees(depth, guarded, timed) {
    const now = terms(depth - 1, guarded, timed);
    const later = terms(depth - 1, true, timed);
    const set = eventSets;
    const count = fc.constantFrom(2, 2, 3, 1, 0);
    const replicated = (kinds, body) =>
      form('replicated', [body], { kind: fc.constantFrom(...kinds), count, set });
    // Compression and chase need all of their operand, so recursion may not pass through them.
    const closed = sealed(depth - 1, timed);
    return weighted(
      [3, terms(0, guarded, timed)],
      [8, prefixes(later, timed)],
      [2 * choices, form('external', [now, now])],
      [2 * choices, form('internal', [later, later])],
      [guarded ? choices : 0, form('twice', [call])],
      [2 * sequences, form('sequence', [now, later])],
      [sequences, form('sequence', [prefixes(form('skip'), timed), later])],
      [1, form('external', [form('skip'), now])],
      [1, form('sliding', [now, later])],
      [1 + (sequences >> 1), form('interrupt', [now, now])],
      [1, form('exception', [now, later], { set })],
      [
        1,
        fc.oneof(
          form('syncChoice', [now, now], { set }),
          form('syncInterrupt', [now, now], { set }),
          form('loop', [now]),
        ),
      ],
      [networks, form('interleave', [now, now])],
      [networks, form('parallel', [now, now], { set })],
      [networks >> 1, form('alphabetised', [now, now], { set, other: set })],
      [timed ? 0 : (networks >> 1) + faults, form('linked', [now, now], { link: pairs })],
      [2 * relabelling, form('hide', [now], { set })],
      [relabelling >> 1, form('project', [now], { set })],
      [
        relabelling + 2 * faults,
        form('rename', [now], { pairs: fc.array(pairs, { minLength: 1, maxLength: 3 }) }),
      ],
      [data, form('guard', [now], { value: numbers })],
      [data, form('if', [now, now], { value: numbers })],
      [data, replicated(['external', 'interleave', 'parallel'], now)],
      [data >> 1, replicated(['internal'], later)],
      [priority, form('prioritise', [now], { levels: fc.array(set, { minLength: 2, maxLength: 3 }) })],
      [timed ? priority : 0, form('urgent', [now])],
      [compression, form('compress', [closed], { name: fc.constantFrom(...COMPRESSIONS) })],
      [withChase ? 4 : 0, form('chase', [closed])],
    );
  }

  /** A term that mentions no name but those of a second set of definitions, which have no compressions. */
  function sealed(depth, timed) {
    return terms(depth, true, timed).map(seal);
  }

  return terms;
}

const mapTerm = (term, change) => change({ ...term, args: term.args.map((arg) => mapTerm(arg, change)) });
const seal = (term) => mapTerm(term, (each) => (each.op === 'call' ? { ...each, sealed: true } : each));
const PRODUCTS = [
  'interleave',
  'parallel',
  'alphabetised',
  'linked',
  'syncChoice',
  'syncInterrupt',
  'interrupt',
];
const CHOICES = ['internal', 'external', 'sliding'];
const PREFIXES = ['prefix', 'output', 'input', 'pick', 'guard', 'if'];

/** A definition with only its choices and prefixes, which is quick to compress because it is small. */
function skeleton(body) {
  return mapTerm(seal(body), (term) => {
    if (term.args.length === 0 || [...CHOICES, ...PREFIXES].includes(term.op)) return term;
    // A replicated internal choice may be all that guards a recursion.
    if (['compress', 'chase', 'replicated'].includes(term.op))
      return { op: 'prefix', event: 'c', args: term.args };
    return PRODUCTS.includes(term.op) ? { op: 'external', args: term.args } : term.args[0];
  });
}

const NAMES = 3;

/** Scripts that define the processes Spec and Impl. `focus` fixes some parts of the style. */
export function scripts({ withChase = false, ...focus } = {}) {
  const built = new Map();
  return styles.chain((drawn) => {
    const style = { ...drawn, ...focus };
    const key = JSON.stringify(style);
    if (!built.has(key)) built.set(key, scriptsOf(style, withChase));
    if (built.size > 200) built.delete(built.keys().next().value);
    return built.get(key);
  });
}

/** Choices of prefixes, which make loops with ways out of them. */
function menus(terms) {
  const branch = form('prefix', [fc.oneof(terms(0, true, false), terms(1, true, false))], {
    event: plainEvents,
  });
  return fc.record({
    body: fc.oneof(form('external', [branch, branch]), form('internal', [branch, branch])),
  });
}

/** Operators to put around the whole implementation, with their other operands. */
function contextsOf({ priority, sequences }, terms) {
  const other = terms(1, true, false);
  return weighted(
    [3, form('hide', [], { set: fc.oneof(eventSets, fc.constant(['a', 'b', 'tock'])) })],
    [3 * priority, form('prioritise', [], { levels: fc.tuple(fc.constant([]), eventSets, eventSets) })],

    [sequences, form('sequence', [other])],
    [sequences >> 1, form('interrupt', [other])],
    [1 + (sequences >> 1), form('interleave', [other])],
    [sequences >> 1, form('exception', [terms(2, true, false)], { set: eventSets })],
  );
}

/** Nests of contexts that chance would seldom bring together, innermost first. */
const FRAMES = {
  /** A compression of something that may be unstable, beneath priority. */
  compressed: (terms) =>
    fc.tuple(
      form('internal', [fc.oneof(form('stop'), terms(0, true, false))]),
      form('compress', [], { name: fc.constantFrom(...COMPRESSIONS.slice(0, 8)) }),
      form('prioritise', [], {
        levels: fc.tuple(fc.subarray(['c']), eventSets, fc.constant(['a', 'b', 'd'])),
      }),
    ),
  /** A compression of a compression of a network, in a context that restricts it. */
  recompressed(terms) {
    const other = terms(1, true, false);
    const compress = form('compress', [], { name: fc.constantFrom(...COMPRESSIONS) });
    const hide = form('hide', [], { set: eventSets });
    return fc.tuple(
      form('interleave', [other]),
      hide,
      compress,
      compress,
      form('parallel', [other], { set: eventSets }),
    );
  },
  /** A renaming that may be faulty, over a network that is then compressed. */
  compressedMisnamed: (terms) =>
    fc.tuple(
      form('interleave', [terms(1, true, false)]),
      form('rename', [], { pairs: fc.tuple(soundPairs, fc.constantFrom(['d', 'e'], ['d', 'd'])) }),
      form('compress', [], { name: fc.constantFrom(...COMPRESSIONS) }),
    ),
  /** Priority over a network, then under a parallel that may block what outranks, and perhaps priority again. */
  ranked(terms) {
    const other = terms(1, true, false);
    const parallel = form('parallel', [other], { set: eventSets });
    const hide = form('hide', [], { set: eventSets });
    const rank = form('prioritise', [], { levels: fc.tuple(fc.subarray(['c', 'd']), eventSets, eventSets) });
    const swapped = parallel.map((context) => ({ ...context, isLast: true }));
    return fc.tuple(parallel, hide, rank, fc.oneof(parallel, swapped), fc.oneof(hide, rank), rank);
  },
  /** A chase over a network with hidden events, in some context. */
  chased(terms) {
    const other = terms(1, true, false);
    const parallel = fc.oneof(form('parallel', [other], { set: eventSets }), form('interleave', [other]));
    const rename = form('rename', [], { pairs: fc.array(soundPairs, { minLength: 1, maxLength: 3 }) });
    const hide = form('hide', [], { set: eventSets });
    const swapped = parallel.map((context) => ({ ...context, isLast: true }));
    const above = fc.oneof(
      parallel,
      swapped,
      hide,
      form('sequence', [other]),
      form('prefix', [], { event: plainEvents }),
    );
    return fc.tuple(parallel, fc.oneof(swapped, rename), hide, form('chase'), above);
  },
  /** A network under a renaming or a link that leads to no event for d.2. */
  misnamed(terms) {
    const other = form('input', [terms(0, true, false)], { channel: fc.constant('d') });
    return fc.tuple(
      form('parallel', [other], { set: eventSets }),
      fc.oneof(
        form('rename', [], { pairs: fc.constant([['d', 'e']]) }),
        form('linked', [terms(1, true, false)], { link: fc.constant(['d', 'e']) }),
      ),
    );
  },
  /** A network that gives way to nested sequences, inside another sequence. */
  abandoned(terms) {
    const after = (next) => form('prefix', [next], { event: plainEvents });
    const chain = (depth) =>
      depth === 0 ? after(form('skip')) : form('sequence', [after(chain(depth - 1)), terms(0, true, false)]);
    const handler = after(fc.oneof(chain(1), chain(2), chain(3)));
    return fc.tuple(
      form('interleave', [terms(0, true, false)]),
      fc.oneof(form('interrupt', [handler]), form('exception', [handler], { set: eventSets })),
      form('sequence', [terms(1, true, false)]),
    );
  },
};

function scriptsOf(style, withChase) {
  const terms = termsOf(style, NAMES, withChase);
  const definition = (depth, guarded) =>
    fc
      .constantFrom(style.timed, style.timed, false)
      .chain((timed) => fc.record({ timed: fc.constant(timed), body: terms(depth, guarded, timed) }));
  const bodies = fc.oneof(definition(1, false), definition(2, false), definition(3, false));
  return fc
    .record({
      definitions: fc.array(fc.oneof(bodies, menus(terms)), { minLength: NAMES, maxLength: NAMES }),
      spec: definition(2, true),
      impl: fc.oneof(definition(1, true), definition(2, true), definition(3, true)),
      contexts: FRAMES[style.frame]?.(terms) ?? fc.array(contextsOf(style, terms), { maxLength: 3 }),
      relation: fc.constantFrom(...(style.relations ?? Object.keys(RELATIONS))),
    })
    .map(assemble);
}

const call = (name) => ({ op: 'call', name, value: '0', args: [] });
const uncompressed = (body) => mapTerm(body, (term) => (term.op === 'compress' ? term.args[0] : term));

/** Two unrelated processes seldom refine, so most specifications are made from the implementation. */
const RELATIONS = {
  none: () => call('Other'),
  looser: () => ({ op: 'internal', args: [call('Other'), call('Impl')] }),
  uncompressed,
  /** Components that share what they have in common, which can be followed one by one. */
  conjoined: () => ({ op: 'parallel', set: Object.keys(FIELDS), args: [call('S0'), call('Impl')] }),
  finished: () => ({ op: 'sequence', args: [call('Impl'), { op: 'skip', args: [] }] }),
};

function assemble({ definitions, spec, impl, contexts, relation }) {
  const named = { Whole: impl, Other: spec };
  definitions.forEach(({ timed, body }, i) => {
    named[`P${i}`] = { timed, body };
    named[`S${i}`] = { timed, body: skeleton(body) };
  });
  named.Impl = {
    body: contexts.reduce(
      (inner, context) => ({
        ...context,
        args: context.isLast ? [...context.args, inner] : [inner, ...context.args],
      }),
      call('Whole'),
    ),
  };
  named.Spec = { body: RELATIONS[relation](named.Impl.body) };
  return named;
}

export function withoutCompressions(script) {
  return Object.fromEntries(
    Object.entries(script).map(([name, { timed, body }]) => [name, { timed, body: uncompressed(body) }]),
  );
}

export const nameOf = ({ name, sealed, index }) => name ?? `${sealed ? 'S' : 'P'}${index}`;
export const setText = (set) => (set.length > 0 ? `{| ${set.join(', ')} |}` : '{}');

const REPLICATED = {
  external: () => '[]',
  internal: () => '|~|',
  interleave: () => '|||',
  parallel: ({ set }) => `[| ${setText(set)} |]`,
};

const TEXTS = {
  stop: () => 'STOP',
  skip: () => 'SKIP',
  div: () => 'DIV',
  run: (t) => `RUN(${setText(t.set)})`,
  chaos: (t) => `CHAOS(${setText(t.set)})`,
  wait: (t) => `WAIT(${t.units})`,
  call: (t) => `${nameOf(t)}(${t.value})`,
  prefix: (t, p) => `${t.event} -> ${p}`,
  output: (t, p) => `d!(${t.value}) -> ${p}`,
  input: (t, p) => `${t.channel}?n -> ${p}`,
  pick: (t, p) => `${t.channel}$n -> ${p}`,
  guard: (t, p) => `${t.value} == 1 & ${p}`,
  if: (t, p, q) => `if ${t.value} == 1 then ${p} else ${q}`,
  external: (_, p, q) => `${p} [] ${q}`,
  twice: (_, p) => `${p} [] ${p}`,
  internal: (_, p, q) => `${p} |~| ${q}`,
  sequence: (_, p, q) => `${p} ; ${q}`,
  sliding: (_, p, q) => `${p} [> ${q}`,
  interrupt: (_, p, q) => `${p} /\\ ${q}`,
  exception: (t, p, q) => `${p} [| ${setText(t.set)} |> ${q}`,
  syncChoice: (t, p, q) => `${p} [+ ${setText(t.set)} +] ${q}`,
  syncInterrupt: (t, p, q) => `${p} /+ ${setText(t.set)} +\\ ${q}`,
  loop: (_, p) => `loop(${p})`,
  interleave: (_, p, q) => `${p} ||| ${q}`,
  parallel: (t, p, q) => `${p} [| ${setText(t.set)} |] ${q}`,
  alphabetised: (t, p, q) => `${p} [${setText(t.set)} || ${setText(t.other)}] ${q}`,
  linked: (t, p, q) => `${p} [${t.link.join(' <-> ')}] ${q}`,
  hide: (t, p) => `${p} \\ ${setText(t.set)}`,
  project: (t, p) => `${p} |\\ ${setText(t.set)}`,
  rename: (t, p) => `${p} [[${t.pairs.map((pair) => pair.join(' <- ')).join(', ')}]]`,
  replicated: (t, p) => `${REPLICATED[t.kind](t)} n : {0..${t.count} - 1} @ ${p}`,
  prioritise: (t, p) => `prioritise(${p}, <${t.levels.map(setText).join(', ')}>)`,
  urgent: (_, p) => `timed_priority(${p})`,
  compress: (t, p) => `${t.name}(${p})`,
  chase: (_, p) => `chase(${p})`,
};

function termText(term) {
  const text = TEXTS[term.op](term, ...term.args.map(termText));
  return term.args.length > 0 ? `(${text})` : text;
}

/** The definitions that Spec and Impl use. Write them as Spec(0) and Impl(0). */
export function scriptText(script) {
  const used = new Set(['Spec', 'Impl']);
  const lines = [];
  for (const name of used) {
    const { timed, body } = script[name];
    mapTerm(body, (term) => (term.op === 'call' && used.add(nameOf(term)), term));
    const line = `${name}(n) = ${termText(body)}`;
    lines.push(timed ? `Timed(duration) {\n  ${line}\n}` : line);
  }
  return `${PRELUDE}${lines.join('\n')}\n`;
}
