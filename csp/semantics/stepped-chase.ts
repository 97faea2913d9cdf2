/** `chase` and `deter` with the hidden steps that they take left in, so that each can be traced to its prefixes. */
import { poll } from '../base/interrupts.js';
import { unique } from '../values/intern.js';
import { newTag, type Value } from '../values/value.js';
import { type Derivation, derivations } from './derivation.js';
import { TAU } from './events.js';
import { initialsOf } from './initials.js';
import { Operation } from './operation.js';
import { describe, OMEGA, Process, settle, target, type Transition, transitionsOf } from './process.js';

const STEPPED = newTag();

function diverges(chase: Process): boolean {
  const passed = new Set<Process>();
  for (let state = chase; initialsOf(state).has(TAU); state = transitionsOf(state)[0].target) {
    poll();
    if (passed.size === passed.add(state).size) return true;
  }
  return false;
}

/** Whether some chase in a state has an end that it has yet to reach. */
function isChasing(state: Process): boolean {
  if (state instanceof SteppedChase) return initialsOf(state).has(TAU) && !diverges(state);
  return state instanceof Operation && state.operands.some(isChasing);
}

export class SteppedChase extends Process {
  readonly tag = STEPPED;

  constructor(
    public inner: Process,
    /** Whether it is `deter`, which also keeps only the first outcome of each event. */
    private readonly isDeterministic: boolean,
  ) {
    super();
  }

  override toState(): Process {
    const inner = settle(this.inner);
    const isDone = inner instanceof SteppedChase && (inner.isDeterministic || !this.isDeterministic);
    return inner === OMEGA || isDone ? inner : unique(new SteppedChase(inner, this.isDeterministic));
  }

  override isStable(): boolean {
    return this.inner.isStable();
  }

  transitions(): readonly Transition[] {
    const seen = new Set<number>();
    const steps: readonly Transition[] = initialsOf(this.inner).has(TAU)
      ? [this.firstStep(TAU)!]
      : transitionsOf(this.inner);
    return steps
      .filter(({ event }) => !this.isDeterministic || seen.size < seen.add(event).size)
      .map(({ event, target }) => ({ event, target: this.around(target) }));
  }

  /** The step of its operand that it takes for an event, unless it may take any. */
  firstStep(event: number, isFirstOnly = false): Derivation | undefined {
    const { inner } = this;
    if (event !== TAU && !isFirstOnly && !this.isDeterministic) return undefined;
    const events = new Set([event]);
    // A chase beneath this one would have run to its end already.
    const beneath =
      event === TAU &&
      isChasing(inner) &&
      derivations(inner, { events }).find(({ moves }) => isChasing(moves[0].from));
    return beneath || derivations(inner, { events, isFirstOnly: true })[0];
  }

  private around(inner: Process): Process {
    return target(new SteppedChase(inner, this.isDeterministic));
  }

  identity(): Value[] {
    return [(this.inner = unique(this.inner)), this.isDeterministic];
  }

  show(): string {
    return `${this.isDeterministic ? 'deter' : 'chase'}(${describe(this.inner)})`;
  }
}
