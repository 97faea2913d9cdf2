/** Says what grew, once a budget has run out. */
import { cut, grouped, plural } from '../../csp/base/diagnostic.js';
import { Operation } from '../../csp/semantics/operation.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { Hiding } from '../../csp/semantics/relabelling.js';
import { Call } from '../../csp/semantics/sequential.js';
import { fixedNameOf } from '../../csp/simulation/naming.js';
import type { Growth, UnfinishedCompression } from '../budget/growth.js';
import type { Halt } from '../budget/halt.js';
import type { Ledger } from '../scheduler/ledger.js';
import { briefBestEffort } from './best-effort.js';

const LONGEST_NAME = 48;
const LONGEST_STATE = 120;
/** So few states account for no time or memory. */
const FEW = 1000;
/** So many states of one component are costly, however many the whole has. */
const MANY = 100_000;
/** One state of a component with fewer than this tells nothing. */
const TELLING = 32;
/** In less time than this, any check may find few states. */
const LONG_SECONDS = 1;
/** Operators nest this deeply in few states that a script spells out. */
const DEEP = 8;
const DEEPEST = 10_000;

/** A state without the hiding around it, some of which the check itself may have added. */
function bare(state: Process): Process {
  return state instanceof Operation && state.operator instanceof Hiding && !state.alias
    ? state.operands[0]
    : state;
}

/** How deeply the operators of a state nest: all of them, and the parallel ones. */
function nestingOf(state: Process): { all: number; parallel: number } {
  const nesting = { all: 0, parallel: 0 };
  for (let level = [state]; nesting.all < DEEPEST; nesting.all++) {
    const operations = level.filter((each) => each instanceof Operation);
    if (operations.length === 0) break;
    if (operations.some(({ operator }) => operator.concurrent)) nesting.parallel++;
    level = [...new Set(operations.flatMap(({ operands }) => operands))];
  }
  return nesting;
}

/** Whether a component has more states than all the rest of a state can account for. */
function isDominant({ most, ahead, components }: Growth, states: number): boolean {
  if (components > 1 && most <= ahead) return false;
  return most >= MANY || (most * most >= states && (most > FEW || 10 * most >= states));
}

class GrowthReport {
  constructor(private readonly ledger: Ledger) {}

  /** The text that `show` gives, cut short, if that is cheap to get. Showing a state may run the evaluator. */
  private text(limit: number, show: () => string): string | undefined {
    const text = briefBestEffort(this.ledger, show);
    return text && cut(text, limit);
  }

  private name(state: Process): string {
    return this.text(LONGEST_NAME, () => fixedNameOf(state)) ?? 'a component';
  }

  private size({ most, samples }: Growth): string {
    const late = samples.at(-1);
    const example = most >= TELLING && this.text(LONGEST_STATE, () => describe(bare(late!)));
    return `at least ${plural(most, 'state')}${example ? `, such as ${example}` : ''}`;
  }

  /** A note on a recursion that nests. The nesting may yet come to an end, so the note says only how far it has gone. */
  private recursion({ recursion, samples }: Growth, where: string): string | undefined {
    const [a, b, c] = [0, samples.length >> 1, -1].map((at) => nestingOf(samples.at(at)!));
    const deepens = (kind: 'all' | 'parallel'): boolean => a[kind] < b[kind] && b[kind] < c[kind];
    const advice = 'If nothing bounds that, it is infinite.';
    if (recursion || deepens('parallel'))
      return `What grew is ${this.name(recursion ?? samples[0])}${where}: it recurs through parallel, which adds components each time. ${advice}`;
    if (deepens('all') && c.all >= DEEP)
      return `What grew is ${this.name(samples[0])}${where}: it recurs beneath an operator, and had nested ${grouped(c.all)} deep. ${advice}`;
    return undefined;
  }

  /** A note on the one component that is to blame, if there is one. */
  component(growth: Growth, states: number, where = ''): string | undefined {
    const [first] = growth.samples;
    if (!first) return undefined;
    const recursion = this.recursion(growth, where);
    if (recursion || !isDominant(growth, states)) return recursion;
    const state = bare(growth.samples.at(-1)!);
    const advice =
      state instanceof Call && state.args.length > 0
        ? ' If it should have fewer, look for a parameter that has no bound.'
        : '';
    return `What grew is ${this.name(first)}${where}: it has ${this.size(growth)}.${advice}`;
  }

  product(growth: Growth, where = '', companion?: string): string {
    const { components, samples } = growth;
    const name = this.name(samples[0]);
    if (components === 1)
      return companion
        ? `What grew is the product of ${companion} and ${name}, which has ${this.size(growth)}.`
        : `What grew is ${name}${where}: it has ${this.size(growth)}.`;
    const factors = `${components} components${where}${companion ? ` and ${companion}` : ''}`;
    return `What grew is the product of ${factors}. The largest component is ${name}, with ${this.size(growth)}.`;
  }

  evaluation(growth?: Growth): string | undefined {
    const state = growth?.evaluating && this.text(LONGEST_STATE, () => describe(growth.evaluating!));
    return state && `Few states had been found. The check was working out the transitions of ${state}.`;
  }

  compression({ name, stage, states, growth }: UnfinishedCompression): string[] {
    if (stage === 'reducing')
      return [`${name} was still reducing the ${plural(states, 'state')} of its operand.`];
    const where = ' in that operand';
    const cause =
      growth?.samples[0] &&
      states >= FEW &&
      (this.component(growth, states, where) ?? this.product(growth, where));
    return [
      `${name} was still listing its operand, and had found ${plural(states, 'state')}.`,
      ...(cause ? [cause] : []),
    ];
  }

  specification(least: number): string | undefined {
    const { specification } = this.ledger.suspects;
    if (!specification) return undefined;
    const { growth } = specification;
    const states = specification.states();
    const normal = specification.normalStates?.() ?? 0;
    const isLarge = (size: number): boolean =>
      size >= least && (size >= MANY || 10 * size >= this.ledger.statistics.states);
    const where = ' in the specification';
    if (isLarge(normal) && normal > 4 * states)
      return `What grew is the normal form of the specification: it has at least ${plural(normal, 'state')}, each a set of the specification's ${grouped(states)}.`;
    if (!isLarge(Math.max(states, growth.most))) return undefined;
    return this.component(growth, states, where) ?? this.product(growth, where);
  }
}

function largestOf(searches: readonly Growth[]): Growth | undefined {
  return searches.reduce<Growth | undefined>(
    (a, b) => (a && (a.recursion || a.most > b.most) ? a : b),
    undefined,
  );
}

/** Whether one component accounts for so many of the states that it may well have no end. */
export function isEndless({ suspects, statistics: { states } }: Ledger): boolean {
  const largest = largestOf(suspects.searches);
  return largest !== undefined && 10 * largest.most >= states && isDominant(largest, states);
}

export function growthNotes(ledger: Ledger, compression?: UnfinishedCompression, halt?: Halt): string[] {
  const report = new GrowthReport(ledger);
  if (compression) return report.compression(compression);
  const states = ledger.statistics.states;
  const { searches, specification, companion, countsTraces } = ledger.suspects;
  const least = halt?.limit === 'states' ? Math.min(FEW, ledger.budget.maxStates / 2) : FEW;
  if (countsTraces && states >= least)
    return [
      `What grew is the number of traces, which had reached length ${ledger.statistics.depth}. Lower the depth or the samples.`,
    ];

  const largest = largestOf(searches);
  const isLarge =
    largest?.samples[0] && (states >= least || largest.most >= Math.max(least, largest.ahead + 1));
  const causes = [isLarge && report.component(largest, states), report.specification(least)].filter(
    (cause) => typeof cause === 'string',
  );
  if (causes.length > 0) return causes;
  const cause = isLarge
    ? report.product(largest, '', companion)
    : (report.evaluation(specification?.growth) ?? report.evaluation(searches.at(-1)));
  if (cause) return [cause];
  return ledger.budget.seconds < LONG_SECONDS || states >= FEW
    ? []
    : ['Few states had been found, so the cost lies in evaluating the script or in setting up the search.'];
}
