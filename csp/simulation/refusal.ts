/** Says which components stand in the way of an event. */
import { collecting, cut } from '../base/diagnostic.js';
import { TAU, TICK, eventName } from '../semantics/events.js';
import { Priority } from '../semantics/priority.js';
import { OMEGA, describe, transitionsOf, type Process } from '../semantics/process.js';
import { Renaming } from '../semantics/relabelling.js';
import { componentsOf, hasParts, keyBelow, type ComponentTerm } from './components.js';
import type { ComponentNames } from './explanation.js';

/** A component, with what it would have to do. */
interface Need extends ComponentTerm {
  readonly event: number;
}

const MAX_WAYS = 200;
const MAX_STATES = 300;
const MOST_NAMED = 4;

/** The sets of components that could together perform an event, whether or not it is then hidden. */
function waysTo(event: number, state: Process, key: string): Need[][] {
  if (!hasParts(state)) return [[{ key, state, event }]];
  const { operator, operands } = state;
  const below = (operand: number, inner: number): Need[][] =>
    waysTo(inner, operands[operand], keyBelow(key, state, operand));
  const ways: Need[][] = [];
  for (const inner of operator instanceof Renaming ? operator.preimage(event) : [event]) {
    operands.forEach((_, operand) => {
      for (const firing of operator.firings(operand, inner)) {
        if (firing.event !== event && firing.event !== TAU) continue;
        let joint = below(operand, inner);
        for (const partner of firing.partners) {
          const theirs = below(partner.operand, partner.event);
          joint = joint.flatMap((way) => theirs.map((more) => [...way, ...more])).slice(0, MAX_WAYS);
        }
        ways.push(...joint);
      }
    });
  }
  return ways.slice(0, MAX_WAYS);
}

const stepsFrom = (state: Process): ReturnType<typeof transitionsOf> =>
  collecting([], () => transitionsOf(state)) ?? [];
const isReady = ({ state, event }: Need): boolean => stepsFrom(state).some((step) => step.event === event);

/** 2 if a component can come to offer an event, 0 if it never can, and 1 if a short search cannot tell. */
function prospect({ state, event }: Need): number {
  const seen = new Set([state]);
  for (const next of seen) {
    if (seen.size > MAX_STATES) return 1;
    for (const step of stepsFrom(next)) {
      if (step.event === event) return 2;
      seen.add(step.target);
    }
  }
  return 0;
}

function hasPriority(state: Process): boolean {
  return hasParts(state) && (state.operator instanceof Priority || state.operands.some(hasPriority));
}

export function whyRefused(state: Process, event: number, naming: ComponentNames): string {
  const name = (component: ComponentTerm): string => naming.names[naming.numberOf(component)];
  const list = (names: string[], separator: string): string =>
    [...new Set(names)].slice(0, MOST_NAMED).join(separator) +
    (new Set(names).size > MOST_NAMED ? ', and others' : '');
  const opening = `${eventName(event)} is not offered`;
  if (state === OMEGA) return `${opening}: the process has terminated`;
  if (event === TAU) return 'there is no hidden step here';
  if (event === TICK) {
    const running = componentsOf(state).filter((component) => !isReady({ ...component, event }));
    if (running.length === 0) return `${eventName(event)} is hidden here`;
    return `${opening}: ${list(running.map(name), ' and ')} cannot terminate yet`;
  }
  const ways = waysTo(event, state, '');
  if (ways.length === 0) return `${opening}: it is renamed away, or is in no component's alphabet`;
  // Under an interleaving every component refuses, but only those that know the event are of interest.
  const prospects = ways.map((way) => way.map(prospect));
  const ranks = prospects.map((each) => Math.max(...each) + Math.min(...each));
  const needs = ways.filter((_, i) => ranks[i] === Math.max(...ranks)).flat();
  const refusals = needs
    .filter((need) => !isReady(need))
    .map((need) => {
      const what = need.event === event ? 'it' : eventName(need.event);
      const never = prospect(need) === 0 ? ' and in every later state' : '';
      return `${name(need)} refuses ${what} in the state ${cut(describe(need.state), 160)}${never}`;
    });
  if (refusals.length === 0)
    return `${eventName(event)} is ${hasPriority(state) ? 'hidden or outranked' : 'hidden'} here`;
  const ready = needs.filter(isReady).map(name);
  return `${opening}: ${list(refusals, '; ')}${ready.length > 0 ? `. Ready for it: ${list(ready, ', ')}` : ''}`;
}
