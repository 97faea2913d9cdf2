/** A run in the user's terms: which component did what at each step, with hidden events revealed. */
import { type Derivation, derive, type Move } from '../semantics/derivation.js';
import { eventName, TAU } from '../semantics/events.js';
import { holdsParallel, Operation } from '../semantics/operation.js';
import { describe, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';

export interface Step {
  /** If the step is hidden, the event as it was before hiding, or τ for one that never had a name. */
  readonly event: string;
  readonly hidden: boolean;
  /** Each component that took part, with the event as it knows it, and its state afterwards. */
  readonly moves: { readonly component: number; readonly event: string; readonly state: string }[];
}

export interface Component {
  /** Tells it from the others for as long as the network keeps its shape. */
  readonly key: string;
  readonly state: Process;
}

const LONGEST_NAME = 40;
const LONGEST_STATE = 400;

export function cut(text: string, limit = LONGEST_STATE): string {
  return text.length > limit ? `${text.slice(0, limit - 3)}...` : text;
}

export function hasParts(state: Process): state is Operation {
  if (!(state instanceof Operation) || state.operator.isOpaque) return false;
  return holdsParallel(state) && (state.operator.concurrent || state.operands.some(hasParts));
}

export function keyBelow(
  key: string,
  { operands }: { operands: readonly unknown[] },
  operand: number,
): string {
  return operands.length > 1 ? `${key}/${operand}` : key;
}

/** The processes that run side by side in a state. */
export function componentsOf(state: Process, key = ''): Component[] {
  if (!hasParts(state)) return [{ key, state }];
  return state.operands.flatMap((operand, i) => componentsOf(operand, keyBelow(key, state, i)));
}

/** The component that holds the operand at a path. */
function componentAt(whole: Process, path: readonly number[]): Component {
  let state = whole;
  let key = '';
  for (let depth = 0; depth < path.length && hasParts(state); depth++) {
    key = keyBelow(key, state, path[depth]);
    state = state.operands[path[depth]];
  }
  return { key, state };
}

/** Numbers and names components as they appear. */
export class ComponentNames {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly counts = new Map<string, number>();

  constructor(initial: Process) {
    for (const component of componentsOf(initial)) this.numberOf(component);
  }

  numberOf({ key, state }: Component): number {
    if (!this.numbers.has(key)) {
      const name = cut(roleOf(state).show(), LONGEST_NAME);
      const count = (this.counts.get(name) ?? 0) + 1;
      this.counts.set(name, count);
      this.numbers.set(key, this.names.push(count > 1 ? `${name} #${count}` : name) - 1);
    }
    return this.numbers.get(key)!;
  }

  known({ key }: Component): number | undefined {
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
    const moves = derivation.moves.map(({ event, to }, i) => ({
      component: movers[i],
      event: eventName(event),
      state: cut(describe(to)),
    }));
    const hidden = derivation.event === TAU;
    return { event: hidden ? eventName(derivation.revealed) : eventName(derivation.event), hidden, moves };
  }
}

function roleOf(state: Process): Process {
  return (
    state.role ??
    (state instanceof Operation && state.operands.length === 1
      ? roleOf(state.operands[0])
      : (state.alias ?? state))
  );
}

export interface Explanation {
  readonly components: string[];
  readonly steps: Step[];
  /** The state of each component at the end. */
  readonly finalStates?: { readonly component: number; readonly state: string }[];
}

const sources = new WeakMap<readonly Step[], { readonly run: Run; readonly naming: ComponentNames }>();

/** The first and the last state of each component, by its number, for steps that `explain` gave. */
export function endsOf(steps: readonly Step[], count = steps.length): { first?: Process; last?: Process }[] {
  const source = sources.get(steps);
  if (!source) return [];
  const { run, naming } = source;
  const ends = naming.names.map((): { first?: Process; last?: Process } => ({}));
  for (const [end, state] of [
    ['first', run.states[0]],
    ['last', run.states[count]],
  ] as const)
    for (const component of componentsOf(state)) {
      const number = naming.known(component);
      if (number !== undefined) ends[number][end] = component.state;
    }
  return ends;
}

/** Replays a run against the firing rules, so a run that they do not allow is never reported. */
export function explain(run: Run, withFinalStates = false): Explanation {
  const naming = new ComponentNames(run.states[0]);
  const steps = derive(run).map((derivation, i) => naming.step(run.states[i], derivation));
  sources.set(steps, { run, naming });
  if (!withFinalStates) return { components: naming.names, steps };
  const finalStates = componentsOf(run.states.at(-1)!).map((component) => ({
    component: naming.numberOf(component),
    state: cut(describe(component.state)),
  }));
  return { components: naming.names, steps, finalStates };
}
