/** Random process terms for `denotational.js`, and their CSPm text. */
import fc from 'fast-check';
import { countOf, SEED } from './samples.js';

export const CHANNELS = 'channel a, b, c\n';

const event = fc.constantFrom('a', 'b', 'c');
const set = fc.subarray(['a', 'b', 'c']).map((events) => events.join(''));
const leaf = (op) => ({ op, args: [] });

const FORMS = {
  prefix: [1, { event }, (t, p) => `${t.event} -> ${p}`],
  external: [2, {}, (_, p, q) => `${p} [] ${q}`],
  internal: [2, {}, (_, p, q) => `${p} |~| ${q}`],
  sequence: [2, {}, (_, p, q) => `${p} ; ${q}`],
  interleave: [2, {}, (_, p, q) => `${p} ||| ${q}`],
  sliding: [2, {}, (_, p, q) => `${p} [> ${q}`],
  interrupt: [2, {}, (_, p, q) => `${p} /\\ ${q}`],
  parallel: [2, { set }, (t, p, q) => `${p} [| ${braces(t.set)} |] ${q}`],
  alphabetised: [2, { set, other: set }, (t, p, q) => `${p} [${braces(t.set)} || ${braces(t.other)}] ${q}`],
  linked: [2, { link: fc.tuple(event, event) }, (t, p, q) => `${p} [${t.link.join(' <-> ')}] ${q}`],
  exception: [2, { set }, (t, p, q) => `${p} [| ${braces(t.set)} |> ${q}`],
  syncChoice: [2, { set }, (t, p, q) => `${p} [+ ${braces(t.set)} +] ${q}`],
  syncInterrupt: [2, { set }, (t, p, q) => `${p} /+ ${braces(t.set)} +\\ ${q}`],
  hide: [1, { set }, (t, p) => `${p} \\ ${braces(t.set)}`],
  project: [1, { set }, (t, p) => `${p} |\\ ${braces(t.set)}`],
  rename: [
    1,
    { pairs: fc.array(fc.tuple(event, event), { minLength: 1, maxLength: 3 }) },
    (t, p) => `${p} [[${t.pairs.map((pair) => pair.join(' <- ')).join(', ')}]]`,
  ],
};

export const OPERATORS = Object.keys(FORMS);

export function braces(events) {
  return `{${[...events].join(', ')}}`;
}

export function text(term) {
  const args = term.args.map(text);
  if (term.op === 'call') return `P${term.index}`;
  if (term.op === 'compress') return `${term.name}(${args[0]})`;
  return FORMS[term.op] ? `(${FORMS[term.op][2](term, ...args)})` : term.op.toUpperCase();
}

const prefixed = (next) => fc.record({ op: fc.constant('prefix'), event, args: fc.tuple(next) });
const ends = fc.constantFrom(...['stop', 'stop', 'skip', 'skip', 'skip', 'div'].map(leaf));

/** Terms of at most some depth of operators. `wrap` may put something around each subterm. */
export function terms(
  depth,
  {
    operators = OPERATORS,
    leaves = fc.oneof(ends, prefixed(ends), prefixed(ends)),
    wrap = (each) => each,
    prefixes = true,
  } = {},
) {
  if (depth === 0) return leaves;
  const below = terms(depth - 1, { operators, leaves, wrap, prefixes });
  const forms = operators.map((op) => {
    const [arity, fields] = FORMS[op];
    return fc.record({ op: fc.constant(op), ...fields, args: fc.tuple(...Array(arity).fill(below)) });
  });
  return wrap(fc.oneof(leaves, ...(prefixes ? [prefixed(below)] : []), ...forms));
}

export function calls(count) {
  return fc.nat(count - 1).map((index) => ({ op: 'call', index, args: [] }));
}

/** The bodies of some finite-state, mutually recursive definitions P0, P1 and so on. */
export function recursions(count) {
  const leaves = fc.oneof(
    { arbitrary: prefixed(calls(count)), weight: 6 },
    fc.constantFrom(leaf('stop'), leaf('skip')),
  );
  return fc.tuple(...Array(count).fill(terms(2, { operators: ['external', 'internal', 'sliding'], leaves })));
}

export function definitions(bodies) {
  return bodies.map((body, i) => `P${i} = ${text(body)}\n`).join('');
}

/** Checks a property on seeded inputs. `runs` is as for `countOf`. Set RUNS to try many more. */
export function forAll(t, runs, ...args) {
  fc.assert(fc.property(...args), {
    seed: SEED,
    includeErrorInReport: true,
    numRuns: Number(process.env.RUNS ?? countOf(runs)),
  });
  t.pass();
}

/** Runs a property of the kind that the soak takes. A failure shows its script. */
export function holds(t, { runs, arbitrary, check, show }) {
  forAll(t, runs, arbitrary, (sample) => {
    try {
      check(sample);
    } catch (error) {
      throw new Error(`${error.message}\n${show(sample)}`, { cause: error });
    }
  });
}
