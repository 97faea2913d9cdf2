/** A run in the user's terms: which component did what at each step, with hidden events revealed. */
import { cut } from '../base/diagnostic.js';
import { type Derivation, deriveStep, type Move } from '../semantics/derivation.js';
import { compareEvents, eventName, TAU } from '../semantics/events.js';
import { initialsOf } from '../semantics/initials.js';
import { prefixesOf } from '../semantics/origins.js';
import { describe, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';
import { type Place, placeOf, type Span } from '../syntax/source.js';
import { type Change, changesBetween, definitionOf } from './changes.js';
import { type ComponentTerm, componentAt, componentsOf, endsOfMove } from './components.js';
import { fixedNameOf, roleOf } from './naming.js';

export interface Step {
  /** If the step is hidden, the event as it was before hiding, or τ for one that never had a name. */
  readonly event: string;
  readonly hidden: boolean;
  /** Each component that took part, with the event as it knows it, and its state afterwards. */
  readonly moves: {
    readonly component: number;
    readonly event: string;
    readonly state: string;
    /** These two are not given for a choice, or in a saved run. */
    readonly changes?: Change[];
    /** Where the script has the event. */
    readonly prefixes?: Place[];
  }[];
}

export interface ComponentState {
  readonly component: number;
  readonly state: string;
  /** In a deadlock, the events that it is ready for, as it knows them. */
  readonly waitsFor?: string[];
}

const LONGEST_START = 40;
const LONGEST_NAME = 50;

function unused(name: string, counts: Map<string, number>): string {
  const count = (counts.get(name) ?? 0) + 1;
  counts.set(name, count);
  return count > 1 ? `${name} #${count}` : name;
}

/** Numbers and names components as they appear. */
export class ComponentNames {
  /** By the state in which each starts, and by what stays fixed. */
  readonly starts: string[] = [];
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly startCounts = new Map<string, number>();
  private readonly nameCounts = new Map<string, number>();

  constructor(initial: Process) {
    for (const component of componentsOf(initial)) this.numberOf(component);
  }

  numberOf({ key, state }: ComponentTerm): number {
    if (!this.numbers.has(key)) {
      // Showing may be cut off, so it comes before any table is written.
      const start = cut(roleOf(state).show(), LONGEST_START);
      const name = cut(fixedNameOf(state), LONGEST_NAME);
      this.numbers.set(key, this.names.length);
      this.starts.push(unused(start, this.startCounts));
      this.names.push(unused(name, this.nameCounts));
    }
    return this.numbers.get(key)!;
  }

  statesIn(whole: Process, isDeadlock = false): ComponentState[] {
    return componentsOf(whole).map((component) => ({
      component: this.numberOf(component),
      state: cut(describe(component.state)),
      ...(isDeadlock && { waitsFor: [...initialsOf(component.state)].sort(compareEvents).map(eventName) }),
    }));
  }

  known({ key }: ComponentTerm): number | undefined {
    return this.numbers.get(key);
  }

  /** Whether the component that makes a move has this number, or could yet be given it. */
  fits(from: Process, { path }: Move, number: number): boolean {
    const known = this.numbers.get(componentAt(from, path).key);
    return known === undefined ? number >= this.names.length : known === number;
  }

  movers(from: Process, { moves }: Derivation): number[] {
    return moves.map(({ path }) => this.numberOf(componentAt(from, path)));
  }

  step(from: Process, derivation: Derivation): Step {
    const movers = this.movers(from, derivation);
    const moves = derivation.moves.map((move, i) => ({
      component: movers[i],
      event: eventName(move.event),
      state: cut(describe(endsOfMove(from, derivation, move).to)),
    }));
    const hidden = derivation.event === TAU;
    return { event: hidden ? eventName(derivation.revealed) : eventName(derivation.event), hidden, moves };
  }
}

/** Tells the steps of a run in order, each with what it changed. */
export class Narrator {
  /** For each component, the last state in which it stood at the start of a definition. */
  private readonly entered = new Map<number, Process>();
  /** The steps of a long run share these. */
  private readonly places = new Map<Span, Place[]>();

  constructor(private readonly naming: ComponentNames) {}

  /** Hears a step that need not be told. */
  pass(from: Process, derivation: Derivation): void {
    this.naming.movers(from, derivation).forEach((component, i) => {
      const left = endsOfMove(from, derivation, derivation.moves[i]).from;
      if (definitionOf(left)) this.entered.set(component, left);
    });
  }

  tell(from: Process, derivation: Derivation): Step {
    const step = this.naming.step(from, derivation);
    const moves = step.moves.map(({ component, event, state }, i) => {
      const move = derivation.moves[i];
      const ends = endsOfMove(from, derivation, move);
      const changes = changesBetween(this.entered.get(component), ends.from, ends.to);
      return { component, event, state, changes, prefixes: this.placesOf(prefixesOf(move)) };
    });
    this.pass(from, derivation);
    return { event: step.event, hidden: step.hidden, moves };
  }

  private placesOf(prefixes: Span[]): Place[] {
    if (prefixes.length !== 1) return prefixes.flatMap((prefix) => this.placesOf([prefix]));
    if (!this.places.has(prefixes[0])) this.places.set(prefixes[0], prefixes.map(placeOf));
    return this.places.get(prefixes[0])!;
  }
}

export interface Explanation {
  /** Each component by the state in which it starts, and by what stays fixed. */
  readonly components: string[];
  readonly names?: string[];
  /** The whole run, hidden steps included. */
  readonly steps: Step[];
  readonly initialStates?: ComponentState[];
  readonly finalStates?: ComponentState[];
}

const runs = new WeakMap<readonly Step[], Run>();

/** The run behind steps that `explain` gave. */
export function runBehind(steps: readonly Step[]): Run | undefined {
  return runs.get(steps);
}

/** Replays a run against the firing rules, so a run that they do not allow is never reported. */
export function explain(run: Run, isDeadlock = false): Explanation {
  const { states } = run;
  const naming = new ComponentNames(states[0]);
  const narrator = new Narrator(naming);
  const steps = run.events.map((_, i) => narrator.tell(states[i], deriveStep(run, i)));
  runs.set(steps, run);
  // A component that appears only at the end is not among the released `components`.
  const components = [...naming.starts];
  const [initialStates, finalStates] = [0, states.length - 1].map((at, i) =>
    naming.statesIn(states[at], isDeadlock && i > 0),
  );
  return { components, names: naming.names, steps, initialStates, finalStates };
}
