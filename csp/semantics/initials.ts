/** Finds what a state can do without building any state that it leads to, which for a wide network costs far more. */
import { LRUCache } from 'lru-cache';
import { poll } from '../base/interrupts.js';
import { Operation, type Firing, type Partner } from './operation.js';
import { Process, transitionsOf } from './process.js';

const memo = new LRUCache<number, ReadonlySet<number>>({
  maxSize: 1_000_000,
  sizeCalculation: (events) => events.size + 4,
});

/** The events of a state's transitions, in the order of their first transitions. */
export function initialsOf(state: Process): ReadonlySet<number> {
  const known = memo.get(state.id);
  if (known) return known;
  poll();
  const events = new Set<number>();
  if (state instanceof Operation) {
    for (const { event } of state.operator.own()) events.add(event);
    someFiring(state, (firing) => (events.add(firing.event), false));
  } else for (const { event } of transitionsOf(state)) events.add(event);
  memo.set(state.id, events);
  return events;
}

/** Goes through the firings whose partners are all ready, in order, until `visit` answers true. */
export function someFiring(
  { operator, operands }: Operation,
  visit: (firing: Firing, operand: number, event: number) => boolean,
): void {
  const offers = operands.map(initialsOf);
  const isAdmitted = operator.admitted?.(offers[0]);
  const isReady = ({ operand, event }: Partner): boolean => offers[operand].has(event);
  for (let operand = 0; operand < offers.length; operand++) {
    for (const event of offers[operand]) {
      if (isAdmitted && !isAdmitted(event)) continue;
      for (const firing of operator.firings(operand, event))
        if (firing.partners.every(isReady) && visit(firing, operand, event)) return;
    }
  }
}
