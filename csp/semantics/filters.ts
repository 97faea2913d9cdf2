/** Functions that keep only some transitions of each state: priority, `chase` and `deter`. */
import { Atom, unique } from '../values/intern.js';
import { poll } from '../base/interrupts.js';
import type { SetValue } from '../values/sets.js';
import { newTag, type Value } from '../values/value.js';
import { FIRST_VISIBLE, TAU, eventValue } from './events.js';
import { DIV, OMEGA, Process, describe, settle, target, type Transition } from './process.js';

const FILTERED = newTag();

export interface Filter {
  readonly name: string;
  /** Interned values that tell this filter from others of its name. */
  readonly key: readonly Value[];
  readonly keep: (transitions: readonly Transition[]) => readonly Transition[];
  /** Whether to run through hidden steps, always taking the first. */
  readonly chases?: boolean;
}

export class Filtered extends Process {
  readonly tag = FILTERED;

  constructor(
    readonly filter: Filter,
    public inner: Process,
  ) {
    super();
  }

  override toState(): Process {
    const inner = this.filter.chases ? chased(settle(this.inner)) : settle(this.inner);
    // Filtering twice is filtering once, which keeps recursion through priority finite.
    const isRepeat = inner instanceof Filtered && isSameFilter(inner.filter, this.filter);
    return inner === OMEGA || isRepeat ? inner : unique(new Filtered(this.filter, inner));
  }

  transitions(): readonly Transition[] {
    return this.filter.keep(this.inner.transitions()).map((step) => ({
      event: step.event,
      target: target(new Filtered(this.filter, step.target)),
    }));
  }

  identity(): Value[] {
    return [Atom.of(this.filter.name), (this.inner = unique(this.inner)), ...this.filter.key];
  }

  show(): string {
    return `${this.filter.name}(${describe(this.inner)}${this.filter.key.length > 0 ? ', ...' : ''})`;
  }
}

function isSameFilter(a: Filter, b: Filter): boolean {
  return a.name === b.name && a.key.length === b.key.length && a.key.every((part, i) => part === b.key[i]);
}

function chased(start: Process): Process {
  const passed = new Set<Process>();
  for (let state = start; !passed.has(state);) {
    poll();
    passed.add(state);
    const hidden = state.transitions().find(({ event }) => event === TAU);
    if (!hidden) return state;
    state = hidden.target;
  }
  return DIV;
}

export const CHASE: Filter = { name: 'chase', key: [], keep: (transitions) => transitions, chases: true };

/** A deterministic refinement: no hidden choice, and one outcome for each event. */
export const DETER: Filter = {
  name: 'deter',
  key: [],
  chases: true,
  keep(transitions) {
    const seen = new Set<number>();
    return transitions.filter(({ event }) => seen.size < seen.add(event).size);
  },
};

/** `prioritise`: an event is blocked while one of an earlier set is possible. Tau and tick rank with the first. */
export function priority(levels: readonly SetValue[]): Filter {
  const known = new Map<number, number>();
  const levelOf = (event: number): number => {
    if (event < FIRST_VISIBLE) return 0;
    let level = known.get(event);
    if (level === undefined)
      known.set(event, (level = levels.findIndex((set) => set.has(eventValue(event)))));
    return level;
  };
  return {
    name: 'prioritise',
    key: levels.map((set) => set.handle),
    keep(transitions) {
      let best = Infinity;
      for (const { event } of transitions) if (levelOf(event) >= 0) best = Math.min(best, levelOf(event));
      return transitions.filter(({ event }) => levelOf(event) <= best);
    },
  };
}

/** `prioritisepo`: `above` holds every event that outranks an ordered event, tau and tick included. */
export function partialPriority(
  above: ReadonlyMap<number, ReadonlySet<number>>,
  key: readonly Value[],
): Filter {
  return {
    name: 'prioritisepo',
    key,
    keep: (transitions) =>
      transitions.filter(({ event }) => !transitions.some((other) => above.get(event)?.has(other.event))),
  };
}
