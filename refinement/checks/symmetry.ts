/** Finds the sets that an assertion's searches may permute, and says which were. */
import { collecting, grouped, ScriptError } from '../../csp/base/diagnostic.js';
import { groupBy } from '../../csp/base/grouping.js';
import type { Evaluator } from '../../csp/evaluator/evaluator.js';
import type { Program } from '../../csp/program/program.js';
import { type Span, textOf } from '../../csp/syntax/source.js';
import type { Assertion, Claim } from '../../csp/syntax/tree.js';
import { asSet } from '../../csp/values/sets.js';
import { isFiner } from '../finer/search.js';
import type { PermutedSet } from '../scheduler/task.js';
import type { SymmetryRequest } from '../strategy/permuting.js';
import type { IdentitySet } from '../symmetry/identities.js';
import type { Remarks } from './context.js';

/** Choosing a representative takes time that grows with the square of this. */
const MOST_MEMBERS = 1000;

/** Why a claim is searched with no symmetry, if it is. */
function obstacleTo(claim: Claim): string | undefined {
  if (claim.kind === 'LTL') return 'a formula and its fairness can tell members apart';
  if (claim.kind === 'has trace' || claim.kind === 'satisfies')
    return 'this kind of assertion has no use for it';
  return claim.kind === 'refinement' && isFiner(claim.model)
    ? 'this model has a search of its own'
    : undefined;
}

/** What the option `symmetry reduce` asks for, if the assertion has it. */
export function symmetryOf(
  { symmetry, claim, timing }: Assertion,
  program: Program,
  evaluator: Evaluator,
  { note, warn }: Remarks,
): SymmetryRequest | undefined {
  if (!symmetry) return undefined;
  const obstacle = obstacleTo(claim);
  if (obstacle) return void note(`No symmetry is used, since ${obstacle}.`);
  const isMemory = claim.kind === 'consistent' || claim.kind === 'linearizable';
  if (symmetry.length === 0)
    return claim.kind === 'consistent'
      ? undefined
      : { sets: datatypeSets(program, evaluator), origin: 'found' };
  const fields = evaluator.channels().flatMap(({ head }) => collecting([], () => head.fields) ?? []);
  const places = new Map<IdentitySet, Span>();
  for (const e of symmetry) {
    const name = textOf(e.at);
    const declared = evaluator.evaluate(e, asSet, timing);
    if (declared.listable && declared.size <= MOST_MEMBERS)
      places.set(
        { name, members: declared.members, declared, isUsedByName: fields.includes(declared) },
        e.at,
      );
    else note(`${name} is not permuted, since it has more than ${grouped(MOST_MEMBERS)} members.`);
  }
  return {
    sets: [...places.keys()],
    origin: 'listed',
    reject(set, { isInSpecification }, message) {
      // The specification of a memory claim is not the user's.
      if (!isMemory || !isInSpecification) warn(new ScriptError('not-symmetric', message, places.get(set)));
    },
  };
}

/** The constructors that have no fields, in sets of those of one datatype that the script names equally often. */
function datatypeSets(program: Program, evaluator: Evaluator): IdentitySet[] {
  return program.names().block.definitions.flatMap(([definition]) => {
    if (definition.kind !== 'datatype' || definition.template) return [];
    const plain = definition.variants
      .filter(({ fields }) => fields.length === 0)
      .map(({ name }) => name.binding!);
    return Array.from(groupBy(plain, ({ mentions }) => mentions).values(), (alike) => ({
      name: definition.name.binding?.name ?? definition.name.name,
      members: alike.map((binding) => evaluator.constructorOf(binding).bare),
    }));
  });
}

export function symmetryNote(sets: readonly PermutedSet[]): string {
  const names = sets.map(({ name, size }) => `${name} (${size})`);
  return `What differs only by a permutation of ${names.join(' or of ')} is searched once.`;
}
