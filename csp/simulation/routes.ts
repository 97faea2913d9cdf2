/** The ways in which a simulation can go on from a state. */
import { derivations, type Derivation } from '../semantics/derivation.js';
import { TAU, compareEvents } from '../semantics/events.js';
import type { Process } from '../semantics/process.js';

/** A step, with the hidden steps that lead to it. */
export interface WeakTransition {
  readonly from: Process;
  readonly step: Derivation;
  readonly before?: WeakTransition;
}

const MAX_HIDDEN_STATES = 1000;

export function stepsOf(route: WeakTransition): Derivation[] {
  const steps: Derivation[] = [];
  for (let at: WeakTransition | undefined = route; at; at = at.before) steps.push(at.step);
  return steps.reverse();
}

/** With hidden steps skipped, each event is offered from the nearest state that has it. */
export function routesFrom(
  start: Process,
  skipHidden: boolean,
): { routes: WeakTransition[]; complete: boolean } {
  const reached = new Map<Process, WeakTransition | undefined>([[start, undefined]]);
  const nearest = new Map<number, Process>();
  const routes: WeakTransition[] = [];
  let complete = true;
  for (const [from, before] of reached) {
    for (const step of derivations(from)) {
      const route = { from, step, before };
      if (!skipHidden || step.event !== TAU) {
        if (!nearest.has(step.event)) nearest.set(step.event, from);
        if (nearest.get(step.event) === from) routes.push(route);
      } else if (reached.has(step.target)) continue;
      else if (reached.size < MAX_HIDDEN_STATES) reached.set(step.target, route);
      else complete = false;
    }
  }
  const isHidden = ({ step }: WeakTransition): number => Number(step.event === TAU);
  routes.sort((a, b) => isHidden(a) - isHidden(b) || compareEvents(a.step.revealed, b.step.revealed));
  const isRepeat = ({ step }: WeakTransition, i: number): boolean => {
    for (let j = i - 1; j >= 0 && routes[j].step.revealed === step.revealed; j--)
      if (routes[j].step.target === step.target && routes[j].step.event === step.event) return true;
    return false;
  };
  return { routes: routes.filter((route, i) => !isRepeat(route, i)), complete };
}
