/** Random networks of small automata under parallel, hiding and renaming. */
import fc from 'fast-check';

const EVENTS = ['a', 'b', 'c', 'd', 'e', 'f'];
const events = fc.constantFrom(...EVENTS);
const eventSets = fc.subarray(EVENTS, { maxLength: 4 });
const setText = (set) => `{${set.join(', ')}}`;

/** Each state is a choice among prefixes. It may also terminate, take a hidden step, or fail when it is reached. */
function automata({ hidden, faults }) {
  return fc
    .tuple(fc.integer({ min: 1, max: 4 }), fc.subarray(EVENTS, { minLength: 1, maxLength: 3 }))
    .chain(([size, alphabet]) => {
      const state = fc.record({
        steps: fc.array(fc.tuple(fc.constantFrom(...alphabet), fc.nat(size - 1)), {
          minLength: 1,
          maxLength: 3,
        }),
        extra: fc.constantFrom(
          ...Array(12).fill(''),
          'skip',
          'skip',
          ...(hidden ? ['tau', 'tau'] : []),
          ...(faults ? ['fault', 'fault', 'fault'] : []),
        ),
        other: fc.nat(size - 1),
      });
      return fc.array(state, { minLength: size, maxLength: size }).map((states) => ({ op: 'leaf', states }));
    });
}

function networks(style, depth) {
  if (depth === 0) return automata(style);
  const part = fc.oneof(automata(style), { weight: 2, arbitrary: networks(style, depth - 1) });
  const pair = fc.tuple(part, part);
  const parallel = fc.oneof(
    { weight: 4, arbitrary: fc.record({ op: fc.constant('shared'), set: eventSets, args: pair }) },
    fc.record({ op: fc.constant('alphabetised'), sets: fc.tuple(eventSets, eventSets), args: pair }),
    ...(style.hidden
      ? [fc.record({ op: fc.constant('linked'), link: fc.tuple(events, events), args: pair })]
      : []),
  );
  const renamed = fc.record({
    op: fc.constant('renamed'),
    pairs: fc.array(fc.tuple(events, events), { minLength: 1, maxLength: 3 }),
    args: fc.tuple(parallel),
  });
  const hiding = fc.record({ op: fc.constant('hidden'), set: eventSets, args: fc.tuple(parallel) });
  return fc.oneof({ weight: 4, arbitrary: parallel }, renamed, ...(style.hidden ? [hiding, hiding] : []));
}

const plain = { hidden: false, faults: false };
const rich = { hidden: true, faults: false };

export const networkPairs = fc.record({
  impl: fc.oneof(
    { weight: 3, arbitrary: networks(rich, 3) },
    networks(plain, 2),
    networks({ ...rich, faults: true }, 2),
  ),
  other: fc.oneof(networks(plain, 1), networks(rich, 1), automata(rich)),
});

/** Defines Impl and Other. */
export function networksText({ impl, other }) {
  const lines = [`channel ${EVENTS.join(', ')}`];
  let leaves = 0;
  const textOf = (term) => {
    if (term.op === 'leaf') {
      const name = `P${leaves++}_`;
      term.states.forEach(({ steps, extra, other: next }, i) => {
        const menu = steps.map(([event, target]) => `${event} -> ${name}${target}`).join(' [] ');
        const bodies = {
          '': menu,
          skip: `${menu} [] SKIP`,
          tau: `(${menu}) |~| ${steps[0][0]} -> ${name}${next}`,
          fault: i === 0 ? menu : `head(<>) & (${menu})`,
        };
        lines.push(`${name}${i} = ${bodies[extra]}`);
      });
      return `${name}0`;
    }
    const [p, q] = term.args.map(textOf);
    if (term.op === 'shared') return `(${p} [| ${setText(term.set)} |] ${q})`;
    if (term.op === 'alphabetised') return `(${p} [${term.sets.map(setText).join(' || ')}] ${q})`;
    if (term.op === 'linked') return `(${p} [${term.link.join(' <-> ')}] ${q})`;
    if (term.op === 'hidden') return `(${p} \\ ${setText(term.set)})`;
    return `(${p} [[${term.pairs.map((pair) => pair.join(' <- ')).join(', ')}]])`;
  };
  const named = [`Impl = ${textOf(impl)}`, `Other = ${textOf(other)}`];
  return `${[...lines, ...named].join('\n')}\n`;
}
