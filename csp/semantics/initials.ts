/** Finds what a state can do without building any state that it leads to, which for a wide network costs far more. */
import { LRUCache } from 'lru-cache';
import { charge, poll } from '../base/interrupts.js';
import { type Firing, Operation, type Operator, type Partner } from './operation.js';
import { type Process, transitionsOf } from './process.js';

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

interface Lead {
  readonly event: number;
  readonly firing: Firing;
  /** The partner that was last found not to be ready. Along a run it mostly stays so. */
  blocker: Partner | undefined;
}

type Leads = readonly Lead[];

/** Along a run most operands stay as they are, and most of their events lead nothing. */
const latest = new WeakMap<Operator, { readonly events: ReadonlySet<number>; readonly leads: Leads }[]>();

function leadsOf(operator: Operator, operand: number, events: ReadonlySet<number>): Leads {
  let known = latest.get(operator);
  if (!known) latest.set(operator, (known = []));
  if (known[operand]?.events !== events) {
    charge(events.size);
    const leads: Lead[] = [];
    for (const event of events)
      for (const firing of operator.firings(operand, event))
        leads.push({ event, firing, blocker: undefined });
    known[operand] = { events, leads };
  }
  return known[operand].leads;
}

/** Goes through the firings whose partners are all ready, in order, until `visit` answers true. */
export function someFiring(
  { operator, operands }: Operation,
  visit: (firing: Firing, operand: number, event: number) => boolean,
): void {
  const offers = operands.map(initialsOf);
  const isAdmitted = operator.admitted?.(offers[0]);
  const refuses = ({ operand, event }: Partner): boolean => !offers[operand].has(event);
  for (let operand = 0; operand < offers.length; operand++) {
    const leads = leadsOf(operator, operand, offers[operand]);
    charge(1 + leads.length);
    for (const lead of leads) {
      const { event, firing, blocker } = lead;
      if ((blocker && refuses(blocker)) || !(isAdmitted?.(event) ?? true)) continue;
      lead.blocker = firing.partners.find(refuses);
      if (!lead.blocker && visit(firing, operand, event)) return;
    }
  }
}
