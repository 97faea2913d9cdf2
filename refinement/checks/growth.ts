/** Says what grew, once a budget has run out. */
import { cut, grouped, plural } from '../../csp/base/diagnostic.js';
import { Operation } from '../../csp/semantics/operation.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { Hiding } from '../../csp/semantics/relabelling.js';
import { Call } from '../../csp/semantics/sequential.js';
import { fixedNameOf } from '../../csp/simulation/naming.js';
import { type Budget, OutOfStates } from '../lts/budget/budget.js';
import type { Growth, Unfinished } from '../lts/budget/growth.js';
import type { Halt } from '../lts/budget/halt.js';
import { briefly } from './briefly.js';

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
const DEEPEST = 10_000;

/** Without the hiding around it, some of which the check itself may have added. */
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

class Account {
  constructor(private readonly budget: Budget) {}

  /** Showing a state may run the evaluator. */
  private text(limit: number, show: () => string): string | undefined {
    const text = briefly(this.budget, show);
    return text && cut(text, limit);
  }

  private name(state: Process): string {
    return this.text(LONGEST_NAME, () => fixedNameOf(state)) ?? 'a component';
  }

  private size({ most, late }: Growth): string {
    const example = most >= TELLING && this.text(LONGEST_STATE, () => describe(bare(late!)));
    return `at least ${plural(most, 'state')}${example ? `, such as ${example}` : ''}`;
  }

  private recursion({ recursion, first, early, late }: Growth, where: string): string | undefined {
    const [a, b, c] = [first, early, late].map((state) => nestingOf(state!));
    const deepens = (kind: 'all' | 'parallel'): boolean => a[kind] < b[kind] && b[kind] < c[kind];
    if (recursion || deepens('parallel'))
      return `What grew is ${this.name(recursion ?? first!)}${where}: it recurs through parallel, and so keeps adding components.`;
    if (deepens('all'))
      return `What grew is ${this.name(first!)}${where}: it recurs beneath an operator, and so nests ever more deeply.`;
    return undefined;
  }

  /** Nothing unless one component is to blame. */
  component(growth: Growth, states: number, where = ''): string | undefined {
    const { first, late } = growth;
    if (!first) return undefined;
    const recursion = this.recursion(growth, where);
    if (recursion || !isDominant(growth, states)) return recursion;
    const state = bare(late!);
    const advice =
      state instanceof Call && state.args.length > 0
        ? ' If it should have fewer, look for a parameter that has no bound.'
        : '';
    return `What grew is ${this.name(first)}${where}: it has ${this.size(growth)}.${advice}`;
  }

  product(growth: Growth, where = '', companion?: string): string {
    const { components, first } = growth;
    const name = this.name(first!);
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

  compression({ name, stage, states, growth }: Unfinished): string[] {
    if (stage === 'reducing')
      return [`${name} was still reducing the ${plural(states, 'state')} of its operand.`];
    const where = ' in that operand';
    const cause =
      growth?.first &&
      states >= FEW &&
      (this.component(growth, states, where) ?? this.product(growth, where));
    return [
      `${name} was still listing its operand, and had found ${plural(states, 'state')}.`,
      ...(cause ? [cause] : []),
    ];
  }

  specification(least: number): string | undefined {
    const { specification } = this.budget.suspects;
    if (!specification) return undefined;
    const { growth } = specification;
    const states = specification.states();
    const normal = specification.normalStates?.() ?? 0;
    const isLarge = (size: number): boolean =>
      size >= least && (size >= MANY || 10 * size >= this.budget.states);
    const where = ' in the specification';
    if (isLarge(normal) && normal > 4 * states)
      return `What grew is the normal form of the specification: it has at least ${plural(normal, 'state')}, each a set of the specification's ${grouped(states)}.`;
    if (!isLarge(Math.max(states, growth.most))) return undefined;
    return this.component(growth, states, where) ?? this.product(growth, where);
  }
}

export function growthNotes(budget: Budget, compression?: Unfinished, halt?: Halt): string[] {
  const account = new Account(budget);
  if (compression) return account.compression(compression);
  const states = Math.max(budget.states, budget.peak);
  const { searches, specification, companion, countsTraces } = budget.suspects;
  const least = halt instanceof OutOfStates ? Math.min(FEW, budget.maxStates / 2) : FEW;
  if (countsTraces && states >= least)
    return [
      `What grew is the number of traces, which had reached length ${budget.depth}. Lower the depth or the samples.`,
    ];

  const largest = searches.reduce<Growth | undefined>(
    (a, b) => (a && (a.recursion || a.most > b.most) ? a : b),
    undefined,
  );
  const isLarge = largest?.first && (states >= least || largest.most >= Math.max(least, largest.ahead + 1));
  const causes = [isLarge && account.component(largest, states), account.specification(least)].filter(
    (cause) => typeof cause === 'string',
  );
  if (causes.length > 0) return causes;
  const cause = isLarge
    ? account.product(largest, '', companion)
    : (account.evaluation(specification?.growth) ?? account.evaluation(searches.at(-1)));
  if (cause) return [cause];
  return budget.seconds < LONG_SECONDS || states >= FEW
    ? []
    : ['Few states had been found, so the cost lies in evaluating the script or in setting up the search.'];
}
