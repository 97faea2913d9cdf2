/**
 * Checks that an assertion is *generic* in some constants: each only bounds a range of identities, and the script treats those
 * alike, but for a few that it names by literals. It looks at just the definitions that the assertion can reach, and accepts
 * only what it understands. docs/every-size.md has the conditions.
 */
import { usedBy } from '../evaluator/observation.js';
import type { Program } from '../program/program.js';
import { quote } from '../syntax/quote.js';
import type { Assertion, Binding, Definition, Expression } from '../syntax/tree.js';
import { claimExpressions, namesIn } from '../syntax/walk.js';
import { EVENT, resolve } from '../types/type.js';
import { behind, fieldTypesOf, refusalOfFieldType } from './field-types.js';
import { Measures } from './measures.js';
import { type IdentityRange, Ranges } from './ranges.js';
import { notGeneric, Refusals } from './refusals.js';
import { SetTests, type Tested } from './set-tests.js';
import { SortInference } from './sorts.js';
import { tabulatedSequencesIn } from './tabulations.js';
import { Widths } from './width.js';

/** What is known of the identities up to one constant. */
export interface IdentitySort {
  readonly name: string;
  /** The integers that may be identities, but are not like the rest, in order. */
  readonly literals: readonly number[];
  /** The least size at which the ranges hold all of their literals, and how many other identities they then have. */
  readonly least: number;
  readonly anonymousAtLeast: number;
  readonly width: number;
  readonly tested: Tested;
  /** The most identities in one event. */
  readonly arity: number;
}

export interface Genericity {
  readonly sorts: readonly IdentitySort[];
  readonly ranges: ReadonlyMap<Expression, IdentityRange>;
  /** The top-level definitions that the assertion can reach, and its own expressions. */
  readonly definitions: readonly Definition[];
  readonly roots: readonly Expression[];
}

/** Past this, a literal is refused: each size below it would have to be checked alone. */
const MOST_LITERALS = 32;

/** The top-level definitions that an assertion can reach, other than through its list of constants. */
export function definitionsBehind(assertion: Assertion, program: Program): Definition[] {
  const roots = rootsOf(assertion);
  const reached = new Set(roots.flatMap((root) => [...usedBy(root)]));
  const { definitions } = program;
  if (namesIn([...reached]).some(({ binding }) => binding?.kind === 'builtin' && binding.name === 'Events'))
    for (const d of definitions)
      if (d.kind === 'channel' && !d.template) for (const each of usedBy(d)) reached.add(each);
  return definitions.filter((d) => reached.has(d));
}

const isMemoryClaim = ({ claim }: Assertion): boolean =>
  claim.kind === 'consistent' || claim.kind === 'linearizable';

function rootsOf(assertion: Assertion): Expression[] {
  return claimExpressions({ ...assertion, forAll: [], symmetry: [] });
}

/** It throws a `ScriptError` that says where the assertion is not generic. The constants that are `fixed` are plain integers. */
export function genericityOf(
  assertion: Assertion,
  program: Program,
  constants: readonly Binding[],
  fixed: ReadonlyMap<Binding, number>,
): Genericity {
  const roots = rootsOf(assertion);
  const reached = definitionsBehind(assertion, program);
  const ranges = new Ranges(constants, fixed, tabulatedSequencesIn([...roots, ...reached]));
  const definitions = reached.filter((d) => !ranges.isSize(d));
  const timed = [assertion, ...definitions].find(({ timing }) => timing);
  if (timed) throw notGeneric('no proof for every size understands a timed section', timed.at);
  if (assertion.tauPriority)
    throw notGeneric('no proof for every size understands priority', assertion.tauPriority.at);

  const inference = new SortInference(constants, ranges, fixed);
  const fault = inference.run(definitions, () =>
    inference.assertion({ ...assertion, forAll: [], symmetry: [] }),
  );
  if (fault)
    throw notGeneric(
      'the identities cannot be followed through the types here. Each constant needs a range of its own, whose members are never mixed with those of another',
      fault.at ?? assertion.at,
    );
  const nodes = [...roots, ...definitions];
  const measures = constants.map((_, sort) => new Measures(inference, sort));
  const fieldTypes = fieldTypesOf(definitions);
  const refusals = [
    ...inference.readings.map((e) => {
      const { name } = constants[ranges.sortOf(e)];
      return notGeneric(
        `${quote(e.at)} is read here, but ${name} may only end a set of identities, as in {1..${name}}`,
        e.at,
      );
    }),
    ...measures.flatMap((each, sort) => [
      ...new Refusals(inference, each, constants[sort].name, nodes, fieldTypes).all(),
      ...fieldTypes.flatMap((field) => refusalOfFieldType(field, definitions, inference, each) ?? []),
    ]),
  ];
  if (refusals.length > 0) throw refusals[0];
  for (const e of roots.filter((root) => isMemoryClaim(assertion) && root !== assertion.process)) {
    if (measures.some((each) => new SetTests(inference, each, behind(e, definitions)).tested !== 'none'))
      throw notGeneric(
        `${quote(e.at)} tests a set of identities, so the memory's channels or values may change with the size`,
        e.at,
      );
  }

  const sorts = constants.map(({ name }, sort): IdentitySort => {
    const isValue = carriesValues(assertion, inference, measures[sort]);
    return {
      name,
      ...literalsOf(name, sort, inference, measures[sort], isValue),
      width: new Widths(inference, measures[sort], nodes).ofAll(roots),
      tested: new SetTests(inference, measures[sort], nodes).tested,
      arity: measures[sort].arity(EVENT),
    };
  });
  return { sorts, ranges: inference.identityRanges, definitions, roots };
}

/** Whether the identities are among the values of a memory whose initial value is left to be the least. */
function carriesValues({ claim }: Assertion, inference: SortInference, measures: Measures): boolean {
  if ((claim.kind !== 'consistent' && claim.kind !== 'linearizable') || claim.initial) return false;
  const ports = [resolve(inference.typeAt.get(claim.channels)!)];
  for (const port of ports) if (port.kind === 'tuple') ports.push(...port.parts.map(resolve));
  return ports.some(
    (port) => port.kind === 'partial' && port.parts.length === 4 && measures.holds(port.parts[2]),
  );
}

function literalsOf(
  name: string,
  sort: number,
  inference: SortInference,
  measures: Measures,
  isValue: boolean,
): Pick<IdentitySort, 'literals' | 'least' | 'anonymousAtLeast'> {
  const ranges = [...inference.identityRanges].filter(([, range]) => range.sort === sort);
  if (ranges.length === 0) return { literals: [], least: 1, anonymousAtLeast: 1 };
  const [[first, { offset }]] = ranges;
  const odd = ranges.find(([, range]) => range.offset !== offset)?.[0];
  if (odd)
    throw notGeneric(
      `${quote(odd.at)} and ${quote(first.at)} end at different places, which singles out the last identity. For nobody, use a number below the range`,
      odd.at,
    );
  const starts = ranges.map(([, { from }]) => from);
  const lowest = Math.min(...starts);
  const written = inference.integers.filter(({ type, value }) => value! >= lowest && measures.holds(type));
  const highest = Math.max(Math.max(...starts) - Number(!isValue), ...written.map(({ value }) => value!));
  if (highest - lowest >= MOST_LITERALS) {
    const { at } = written.find(({ value }) => value === highest)?.node ?? first;
    throw notGeneric(
      `${quote(at)} is one of the identities once ${name} is ${highest - offset}. For nobody, use a number below the range`,
      at,
    );
  }
  // The least of a memory's values must be a literal at every size, so none below a literal may be anonymous.
  const literals = Array.from({ length: highest - lowest + 1 }, (_, i) => lowest + i).filter(
    (each) => isValue || each < Math.max(...starts) || written.some(({ value }) => value === each),
  );
  const least = Math.max(1, highest - offset);
  return { literals, least, anonymousAtLeast: least + offset - lowest + 1 - literals.length };
}
