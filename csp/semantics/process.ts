/**
 * Processes as terms, with the operational semantics of Roscoe's "Understanding Concurrent Systems", chapter 9.
 *
 * Evaluation builds terms. `settle` turns a term into a *state*: interned, and with every name that stands
 * for a composition unfolded, so that one state has one object. Unfolding a name is never a transition.
 */
import { LRUCache } from 'lru-cache';
import { ScriptError } from '../base/diagnostic.js';
import { EndlessRecursion, putOff } from '../base/call-depth.js';
import { charge, poll } from '../base/interrupts.js';
import { threshold } from '../base/tuning.js';
import { Atom, distinct, unique } from '../values/intern.js';
import { Composite, expect, type Lazy, newTag, type Value } from '../values/value.js';
import { TAU, TICK } from './events.js';

export interface Transition {
  readonly event: number;
  /** Always a state. */
  readonly target: Process;
}

export abstract class Process extends Composite {
  /** The state that this term settles to, once known. */
  declare state: Process | undefined;
  /** The name by which a state was first reached, for showing it. */
  declare alias: Process | undefined;
  /** The name under which this state was last started, which is what a component that starts here is called. */
  declare role: Process | undefined;
  /**
   * The table that numbered this state last, and its number there. It saves a look-up for each transition. The next table to
   * number the state must first `set` the old number in that one.
   */
  declare numberedBy: { set(id: number, number: number): void } | undefined;
  declare numberThere: number;

  abstract transitions(): readonly Transition[];

  /** Whether the form of the term shows that it has no hidden step. Follows no transition, so it is safe in recursion. */
  isStable(): boolean {
    return false;
  }

  /** Whether this is a name of the script, with any arguments. */
  isNamed(): boolean {
    return false;
  }

  /** Works out the state. Call `settle`, which remembers it. */
  toState(): Process {
    return unique(this);
  }
}

export function asProcess(lazy: Lazy): Process {
  if (lazy instanceof Process) return lazy;
  return expect(lazy, Process, 'a process');
}

export function settle(term: Process): Process {
  if (term.state) return term.state;
  const state = term.toState();
  return (term.state = state.state = state);
}

/** Settles an operand or a whole process. Its name becomes the state's role, as a name that only leads back there must not. */
export function start(term: Process): Process {
  const state = settle(term);
  if (term.isNamed() && state !== STOP && state !== SKIP) state.role = term;
  return state;
}

/** A state as the user would write it. */
export function describe(state: Process): string {
  poll();
  return (state.alias ?? state).show();
}

const PRIMITIVE = newTag();
const FAILED = newTag();

/** A process that is given by its transitions and told from others by a name and interned arguments. */
export class Primitive extends Process {
  readonly tag = PRIMITIVE;

  constructor(
    private readonly name: string,
    private readonly args: readonly Value[],
    readonly transitions: () => readonly Transition[],
    private readonly stability: 'stable' | 'unstable' = 'stable',
    /** A term with the same transitions, if they come from the script. */
    readonly unfold?: () => Process,
  ) {
    super();
  }

  override isStable(): boolean {
    return this.stability === 'stable';
  }

  identity(): Value[] {
    return [Atom.of(this.name), ...this.args];
  }

  show(): string {
    const args = this.args.map((arg) =>
      arg instanceof Process ? describe(arg) : typeof arg === 'object' ? arg.show() : arg,
    );
    return args.length === 0 ? this.name : `${this.name}(${args.join(', ')})`;
  }
}

export const STOP: Process = settle(new Primitive('STOP', [], () => []));
/** What is left of a process after it terminates. */
export const OMEGA: Process = settle(new Primitive('Ω', [], () => []));
export const SKIP: Process = settle(new Primitive('SKIP', [], () => [{ event: TICK, target: OMEGA }]));
export const DIV: Process = settle(new Primitive('DIV', [], () => [{ event: TAU, target: DIV }], 'unstable'));

/** A state whose evaluation failed. That is an error only if the whole system really gets there. */
class Failed extends Process {
  readonly tag = FAILED;

  constructor(private readonly error: ScriptError) {
    super();
  }

  transitions(): never {
    throw this.error;
  }

  identity(): Value[] {
    return [Atom.of(`${this.error.at?.source.name} ${this.error.at?.start} ${this.error.message}`)];
  }

  show(): string {
    return 'error';
  }
}

export function isFailed(state: Process): boolean {
  return state instanceof Failed;
}

export function failed(error: unknown): Process {
  if (!(error instanceof ScriptError) || (error instanceof EndlessRecursion && !putOff(error))) throw error;
  return settle(new Failed(error));
}

/** Settles the target of a transition, putting off any fault until the target is reached. */
export function target(term: Process): Process {
  try {
    return settle(term);
  } catch (error) {
    return failed(error);
  }
}

/** Declares a process to be a state of its own. */
export function freshState<T extends Process>(process: T): T {
  process.state = process;
  return distinct(process);
}

const memo = new LRUCache<number, readonly Transition[]>({
  maxSize: 4_000_000,
  sizeCalculation: (transitions) => transitions.length + 4,
});

/** The transitions of a state that is likely to be asked again, such as an operand. */
export function transitionsOf(state: Process): readonly Transition[] {
  let transitions = memo.get(state.id);
  if (!transitions) memo.set(state.id, (transitions = state.transitions()));
  return transitions;
}

const LONGEST_COMPARED = threshold('search: longest list compared in pairs', 16, [0]);

function hasRepeat(transitions: readonly Transition[]): boolean {
  for (let i = 1; i < transitions.length; i++) {
    const { event, target } = transitions[i];
    for (let j = 0; j < i; j++)
      if (transitions[j].event === event && transitions[j].target === target) return true;
  }
  return false;
}

/** Drops repeated transitions, which a set of transitions does not have. */
export function withoutRepeats(transitions: readonly Transition[]): readonly Transition[] {
  if (transitions.length <= LONGEST_COMPARED.value && !hasRepeat(transitions)) return transitions;
  charge(2 * transitions.length);
  const seen = new Set<number>();
  return transitions.filter(({ event, target }) => seen.size < seen.add(target.id * 2 ** 25 + event).size);
}
