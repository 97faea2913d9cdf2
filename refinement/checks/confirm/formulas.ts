/** The truth of an LTL formula on one run, from the meaning of each operator and with no automaton. */
import { poll } from '../../../csp/base/interrupts.js';
import { memoised } from '../../../csp/base/memoised.js';
import { initialsOf } from '../../../csp/semantics/initials.js';
import type { Run } from '../../../csp/semantics/run.js';
import type { Expression, Formula } from '../../../csp/syntax/tree.js';
import type { EventTest } from '../../temporal/negation.js';

export interface Property {
  readonly formula: Formula;
  /** One test for each set of events that an expression names. */
  testsOf(events: Expression): EventTest[];
}

/** Kleene's three values, for what a finite run leaves open. */
const FALSE = 0;
const OPEN = 1;
const TRUE = 2;

/** The truth of a formula at each step, and once more for what follows the last. */
type Truths = Uint8Array;

/** The step that a run repeats for ever once it can do nothing. No set of events holds it. */
const IDLE = undefined;

/** Whether a formula is false of a run that repeats its last `loop` steps. With none, the run idles in its last state. */
export function isFalseOfLasso(property: Property, { states, events }: Run, loop: number): boolean {
  const steps = loop > 0 ? events : [...events, IDLE];
  return truthOf(property, states, steps, events.length - loop) === FALSE;
}

/** Whether a formula is false however a run goes on, so long as that is fairly, as it always can. */
export function isFalseAfter(property: Property, run: Run): boolean {
  if (truthOf(property, run.states, run.events) === FALSE) return true;
  return initialsOf(run.states.at(-1)!).size === 0 && isFalseOfLasso(property, run, 0);
}

function truthOf(
  { formula, testsOf }: Property,
  states: Run['states'],
  events: readonly (number | typeof IDLE)[],
  loopStart?: number,
): number {
  const end = events.length;
  const backwards = (at: (i: number, own: Truths) => number, guess = FALSE): Truths => {
    const own = new Uint8Array(end + 1);
    const pass = (from: number): void => {
      for (let i = end - 1; i >= from; i--) own[i] = (poll(), at(i, own));
    };
    own[end] = loopStart === undefined ? OPEN : guess;
    if (loopStart !== undefined) {
      // Once round the loop settles a fixed point at its start.
      pass(loopStart);
      own[end] = own[loopStart];
    }
    pass(0);
    return own;
  };
  const atom = (test: (i: number) => boolean): Truths => backwards((i) => (test(i) ? TRUE : FALSE));
  const always = (truth: number): Truths => new Uint8Array(end + 1).fill(truth);
  const not = (p: Truths): Truths => p.map((truth) => TRUE - truth);
  const and = (p: Truths, q: Truths): Truths => p.map((truth, i) => Math.min(truth, q[i]));
  const or = (p: Truths, q: Truths): Truths => not(and(not(p), not(q)));
  const until = (p: Truths, q: Truths, ifNever = FALSE): Truths =>
    backwards((i, own) => Math.max(q[i], Math.min(p[i], own[i + 1])), ifNever);

  const setsOf = (expression: Expression): EventTest[] => testsOf(expression).map((test) => memoised(test));
  const isTaken = (has: EventTest, i: number): boolean => events[i] !== IDLE && has(events[i]);
  const isEnabled = (has: EventTest, i: number): boolean => [...initialsOf(states[i])].some(has);
  const isFair = (has: EventTest, kind: 'WF' | 'SF'): boolean => {
    if (loopStart === undefined) return true;
    const loop = Array.from({ length: end - loopStart }, (_, i) => loopStart + i);
    const isDisabled = (i: number): boolean => (poll(), !isEnabled(has, i));
    return (
      loop.some((i) => isTaken(has, i)) || (kind === 'WF' ? loop.some(isDisabled) : loop.every(isDisabled))
    );
  };

  const truths = (node: Formula): Truths => {
    if ('events' in node) {
      const { kind } = node;
      const sets = setsOf(node.events);
      if (kind === 'WF' || kind === 'SF')
        return always(sets.every((has) => isFair(has, kind)) ? TRUE : FALSE);
      return atom((i) => sets.some((has) => (kind === 'enabled' ? isEnabled : isTaken)(has, i)));
    }
    if (!('operands' in node))
      return node.kind === 'deadlock'
        ? atom((i) => initialsOf(states[i]).size === 0)
        : always(node.kind === 'true' ? TRUE : FALSE);
    const [p, q] = node.operands.map(truths);
    switch (node.kind) {
      case 'not':
        return not(p);
      case '&':
        return and(p, q);
      case 'or':
        return or(p, q);
      case '=>':
        return or(not(p), q);
      case '<=>':
        return or(and(p, q), and(not(p), not(q)));
      case 'X':
        return backwards((i) => p[i + 1]);
      case 'F':
        return until(always(TRUE), p);
      case 'G':
        return until(p, always(FALSE), TRUE);
      case 'U':
        return until(p, q);
      case 'W':
        return until(p, q, TRUE);
      case 'R':
        return not(until(not(p), not(q)));
    }
  };
  return truths(formula)[0];
}
