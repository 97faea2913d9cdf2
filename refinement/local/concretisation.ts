/** Asks whether the components that were left out can go along with a run of the others. */

import { groupBy } from '../../csp/base/grouping.js';
import { threshold } from '../../csp/base/tuning.js';
import { TICK } from '../../csp/semantics/events.js';
import type { Run } from '../../csp/semantics/run.js';
import { targetsOf } from '../network/variables.js';
import type { Action, System } from '../network/system.js';
import type { Component, Variable } from '../network/variables.js';

/** One step of a component that was left out: a share in the run's step with some index, or a step of its own before that. */
interface ComponentStep {
  readonly position: number;
  readonly target: number;
  readonly own?: Action;
  readonly before?: ComponentStep;
}

export type Concretisation =
  | { readonly kind: 'real'; readonly run: Run }
  /** The components `by` cannot do their shares, whatever the others do. The one that fails first comes first. */
  | { readonly kind: 'refused'; readonly by: Component[] }
  /** The components `by` might do their shares, with the help of others that were left out. */
  | { readonly kind: 'doubtful'; readonly by: Component[] };

const MOST_VISITS = threshold('local: visits to follow a run in one component', 20_000, [2]);

/**
 * Tries to make a real run of some actions, which stops before the last. `values` has the kept components' values before
 * each.
 */
export function concretise(
  system: System,
  kept: ReadonlySet<Variable>,
  isHeard: (event: number) => boolean,
  actions: readonly Action[],
  values: readonly (readonly number[])[],
): Concretisation {
  const unseen = system.actions.filter(
    ({ event, parts }) =>
      event !== TICK &&
      !isHeard(event) &&
      parts.every(({ variable, forced }) => !kept.has(variable) && forced === undefined),
  );
  const freeOf = groupBy(
    unseen.flatMap((action) => action.parts.map((part) => ({ action, ...part }))),
    ({ variable }) => variable,
  );
  const sharesOf = groupBy(
    actions.flatMap(({ parts }, at) => parts.map((part) => ({ at, ...part }))),
    ({ variable }) => variable,
  );
  const routes = new Map<Component, ComponentStep[]>();
  const refusals: { component: Component; at: number }[] = [];
  const doubtful: Component[] = [];
  for (const component of system.components) {
    const shares = sharesOf.get(component);
    if (!shares || kept.has(component)) continue;
    const events = shares.map(({ event }) => event);
    const free = freeOf.get(component) ?? [];
    const attempt = (some: typeof free): ComponentStep[] | number | undefined =>
      follow(system, component, events, new Map(some.map(({ event, action }) => [event, action])));
    const alone = attempt(free.filter(({ action }) => action.parts.length === 1));
    if (Array.isArray(alone)) {
      routes.set(
        component,
        alone.map((step) => ({ ...step, position: shares[step.position].at })),
      );
      continue;
    }
    const helped = attempt(free);
    if (typeof helped === 'number') refusals.push({ component, at: shares[helped].at });
    else doubtful.push(component);
  }
  if (refusals.length > 0)
    return { kind: 'refused', by: refusals.sort((a, b) => a.at - b.at).map(({ component }) => component) };
  return doubtful.length > 0
    ? { kind: 'doubtful', by: doubtful }
    : { kind: 'real', run: merged(system, actions, values, routes) };
}

/**
 * The steps by which a component does some events, with free ones between. If there are none, it answers the index of
 * the event that it cannot do, or nothing if it has given up.
 */
function follow(
  system: System,
  component: Component,
  events: readonly number[],
  free: ReadonlyMap<number, Action>,
): ComponentStep[] | number | undefined {
  // Steps that have got further are taken up first, since most runs can be followed.
  const queues: (ComponentStep | undefined)[][] = [[undefined]];
  const taken = [0];
  const seen = new Set([0]);
  const visit = (position: number, step: ComponentStep): void => {
    if (seen.size === seen.add(step.target * (events.length + 1) + position).size) return;
    (queues[position] ??= []).push(step);
    taken[position] ??= 0;
  };
  for (let position = 0; position >= 0;) {
    if (taken[position] === queues[position].length) {
      position--;
      continue;
    }
    if (seen.size > MOST_VISITS.value + events.length) return undefined;
    const before = queues[position][taken[position]++];
    const value = before?.target ?? 0;
    system.reach(component, value);
    if (component.faults.has(value)) continue;
    if (position === events.length) return stepsTo(before);
    const targets = (event: number): readonly number[] =>
      targetsOf({ variable: component, event, forced: -1 }, value);
    for (const event of component.eventsAmong(value)) {
      const own = free.get(event);
      if (own) for (const target of targets(event)) visit(position, { position, target, own, before });
    }
    const onward = targets(events[position]);
    for (const target of onward) visit(position + 1, { position, target, before });
    if (onward.length > 0) position++;
  }
  return Math.min(queues.length, events.length) - 1;
}

function stepsTo(last: ComponentStep | undefined): ComponentStep[] {
  const steps: ComponentStep[] = [];
  for (let step = last; step; step = step.before) steps.push(step);
  return steps.reverse();
}

function merged(
  system: System,
  actions: readonly Action[],
  keptValues: readonly (readonly number[])[],
  routes: ReadonlyMap<Component, ComponentStep[]>,
): Run {
  const values = system.initial;
  const states = [system.termOf(values)];
  const events: number[] = [];
  const record = (event: number): void => {
    events.push(event);
    states.push(system.termOf(values, event));
  };
  const stepsAt = groupBy(
    [...routes].flatMap(([{ index }, steps]) => steps.map((step) => ({ index, ...step }))),
    ({ position }) => position,
  );
  actions.forEach(({ event }, at) => {
    const steps = stepsAt.get(at) ?? [];
    for (const { index, target, own } of steps) {
      if (!own) continue;
      values[index] = target;
      record(own.event);
    }
    if (at === actions.length - 1) return;
    for (const { index, target, own } of steps) if (!own) values[index] = target;
    keptValues[at + 1].forEach((value, index) => (values[index] = value));
    record(event);
  });
  return { states, events };
}
