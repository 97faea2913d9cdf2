/** Words a proof for every size, so that it reads as the argument that it is. */
import { conjoined, countOf, plural } from '../../csp/base/diagnostic.js';
import type { IdentitySort } from '../../csp/generic/genericity.js';
import type { Size } from '../../csp/syntax/settings.js';
import type { Assertion } from '../../csp/syntax/tree.js';
import { describeLog } from '../consistency/bounds.js';
import type { ProvedCase } from '../parameterised/cases.js';
import type { SizeVector } from '../parameterised/sizes.js';

const MOST_LISTED = 8;

export function listed(items: readonly string[]): string {
  const shown =
    items.length > MOST_LISTED
      ? [...items.slice(0, MOST_LISTED - 1), `${items.length - MOST_LISTED + 1} more`]
      : items;
  return conjoined(shown);
}

export function showSizes(names: readonly string[], sizes: SizeVector): string {
  return names.map((name, i) => `${name} = ${sizes[i]}`).join(', ');
}

/** Some sizes in order, with a run of them cut short. */
export function showSpan(names: readonly string[], all: readonly SizeVector[]): string {
  let whole = 0;
  while (all.filter((sizes) => Math.max(...sizes) <= whole + 1).length === (whole + 1) ** names.length)
    whole++;
  if (whole < 3) whole = 0;
  const rest = all.filter((sizes) => Math.max(...sizes) > whole);
  if (names.length === 1)
    return `${names[0]} = ${listed([...(whole ? [`1 to ${whole}`] : []), ...rest.map(String)])}`;
  const tuples =
    rest.length > 0
      ? [`(${names.join(', ')}) = ${listed(rest.map((sizes) => `(${sizes.join(', ')})`))}`]
      : [];
  return [...(whole ? [`every ${listed(names)} up to ${whole}`] : []), ...tuples].join(', and at ');
}

function genericNote({ name, literals, width }: IdentitySort): string {
  const but = literals.length > 0 ? `, but for ${listed(literals.map(String))}` : '';
  return `The script treats the identities up to ${name} alike${but}. One step looks at no more than ${width} of them beyond those that its state holds, so more cannot be told from that many.`;
}

function rangeOf({ fixed, sorts, least }: ProvedCase): string {
  return listed([
    ...Array.from(fixed, ([{ name }, size]) => `${name} = ${size}`),
    ...sorts.map(({ name }, i) => `${name} ≥ ${least[i]}`),
  ]);
}

function caseNote(proved: ProvedCase, position: number): string {
  const { method, nodes, shared, owned, statistics } = proved.proof;
  const heading = `For ${rangeOf(proved)}, by ${method}`;
  const count = `${countOf(statistics.states, method === 'views' ? 'view' : 'state')} up to renaming`;
  if (position > 0) return `${heading} in the same way: ${count}.`;
  const node =
    owned.length > 0 &&
    (nodes === 1 ? `one node, ${listed(owned)}` : `${nodes} nodes, each like ${listed(owned)}`);
  const kept = [shared.length > 0 && listed(shared), node].filter(Boolean).join(' beside ');
  const rest = {
    none: 'An identity that no state holds is as good as any other, so a larger system has no other states.',
    one: 'Any other node may take any step that the kept one can take beside the same shared state. So this covers each node of a system of any size.',
    several: `Any other node may take a step if it forms a view with each ${nodes === 2 ? 'one' : nodes - 1} of those. So any ${plural(nodes, 'node')} of a system of any size form one of these views.`,
  }[owned.length === 0 ? 'none' : nodes === 1 ? 'one' : 'several'];
  return `${heading}: the search kept ${kept}, and none of its ${count} breaks the claim. ${rest}`;
}

export function proofNotes(
  { forAll, claim }: Assertion,
  cases: readonly ProvedCase[],
  checked: readonly SizeVector[],
  constants: readonly Size[],
): string[] {
  const names = forAll!.map(({ name }) => name);
  const [{ sorts, proof }] = cases;
  const { witness } = proof;
  const lengths = claim.kind === 'refinement' ? '' : ', and for executions of every length';
  const by = witness?.kind === 'commit log' ? ` The witness is ${describeLog(witness)}.` : '';
  const fixed = constants.map(({ name, value }) => `${name} = ${value}`);
  return [
    `This holds for every ${listed(names)}${lengths}.${by}`,
    ...sorts.map(genericNote),
    ...cases.map(caseNote),
    `Checked alone: ${showSpan(names, checked)}.`,
    `Still fixed: ${[...fixed, fixed.length > 0 ? 'and every other size in the script' : 'every other size in the script'].join(', ')}.`,
  ];
}
