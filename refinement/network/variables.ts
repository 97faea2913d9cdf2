/** The variables of a system of synchronisation vectors: the components of a network, and the monitors of a specification. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { charge } from '../../csp/base/interrupts.js';
import { Numbering } from '../../csp/base/numbering.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { OMEGA, type Process } from '../../csp/semantics/process.js';
import { IntList } from '../lts/int-list.js';
import { FlatSpecState, type Specification } from '../lts/specification.js';
import { COSTS } from '../scheduler/weights.js';
import { countedTransitionsOf } from './network.js';
import type { Rules } from './rules.js';
import type { Slot } from './slot.js';

/** The mark that follows each row. It is no event. */
const END = -1;
/** Where a row with no transitions is. */
const NOWHERE = 1;
/** A row's transitions are sorted as numbers: an event times this, plus a target. */
const SCALE = 2 ** 28;

const WORDS = 8;

const wordOf = (value: number, event: number): number => WORDS * value + ((event >> 5) & (WORDS - 1));

export abstract class Variable {
  /** Rows of (event, target) pairs, sorted by event. A row stays valid in an array that has been replaced. */
  readonly pairs = new IntList();
  /** The values whose transitions cannot be worked out. Their rows are empty. */
  readonly faults = new Map<number, ScriptError>();
  /** How many of the variable's rows are written. */
  written = 0;
  /** For each value, where its row starts and how many pairs it has. The start is 0 until it is written. */
  private readonly bounds = new IntList();

  /** For each value, a bit for each event that it may have. Events share bits, so only a clear one is certain. */
  protected readonly signatures = new IntList();

  constructor(readonly index: number) {
    this.pairs.append([END, END]);
  }

  /** The transitions of a value, each as an event times `SCALE` plus a target. */
  protected abstract transitionsFrom(value: number): number[];

  hasRow(value: number): boolean {
    return 2 * value < this.bounds.length && this.bounds.data[2 * value] !== 0;
  }

  writeRow(value: number): void {
    let transitions: number[] = [];
    try {
      transitions = this.transitionsFrom(value).sort((a, b) => a - b);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.faults.set(value, error);
    }
    const { pairs, bounds } = this;
    bounds.extendTo(2 * value + 2);
    bounds.data[2 * value] = pairs.length;
    bounds.data[2 * value + 1] = transitions.length;
    this.signatures.extendTo(WORDS * (value + 1));
    for (const transition of transitions) {
      const event = Math.floor(transition / SCALE);
      this.signatures.data[wordOf(value, event)] |= 1 << event;
      pairs.push(event);
      pairs.push(transition % SCALE);
    }
    pairs.push(END);
    this.written++;
  }

  /** Whether a value surely lacks an event: a quick test, which spares most calls of `seek`. */
  lacks(value: number, event: number): boolean {
    return (this.signatures.data[wordOf(value, event)] & (1 << event)) === 0;
  }

  /** Where a value's pairs with an event start. They go on for as long as they have the event, which may be not at all. */
  seek(value: number, event: number): number {
    const pairs = this.pairs.data;
    const start = this.bounds.data[2 * value];
    let low = 0;
    for (let high = this.bounds.data[2 * value + 1]; low < high;) {
      const middle = (low + high) >> 1;
      if (pairs[start + 2 * middle] < event) low = middle + 1;
      else high = middle;
    }
    return start + 2 * low;
  }

  /** The events that a value may have. The answer need cover only those in `events`. */
  abstract eventsAmong(value: number, events: ReadonlyMap<number, unknown>): Iterable<number>;
}

const NONE: readonly number[] = [];

/** The values that a variable can take by an event. If `forced` is not negative, it stands in for each of them. */
export function targetsOf(
  { variable, event, forced }: { variable: Variable; event: number; forced: number },
  value: number,
): readonly number[] {
  if (variable.lacks(value, event)) return NONE;
  const pairs = variable.pairs.data;
  const targets: number[] = [];
  for (let at = variable.seek(value, event); pairs[at] === event; at += 2)
    targets.push(forced < 0 ? pairs[at + 1] : forced);
  return targets;
}

export class Component extends Variable {
  constructor(
    index: number,
    readonly slot: Slot,
    private readonly rules: Rules,
  ) {
    super(index);
  }

  /** Whether a value stands for a state. A slot also has a value for being absent, which no diagram ever holds. */
  holdsState(value: number): boolean {
    return this.slot.contents[value] !== 'absent';
  }

  protected transitionsFrom(value: number): number[] {
    const { slot } = this;
    const transitions = countedTransitionsOf(slot.contents[value] as Process);
    charge(COSTS.row * transitions.length);
    return transitions.map(({ event, target }) => {
      this.rules.addRow(slot.offer(event));
      // Components terminate together, so the terminated network is one state.
      return event * SCALE + slot.valueFor(event === TICK ? OMEGA : target);
    });
  }

  eventsAmong(value: number): number[] {
    const pairs = this.pairs.data;
    const events: number[] = [];
    for (let at = this.seek(value, TAU); pairs[at] !== END; at += 2)
      if (pairs[at] !== events.at(-1)) events.push(pairs[at]);
    return events;
  }
}

/** The value that a monitor takes on an event that it does not allow. Its state n has the value n + 1. */
export const FORBIDDEN = 0;

/** Thrown when a monitor that cannot stop hidden steps meets a state after which anything is allowed. */
export class Chaos {}

export class Monitor extends Variable {
  /** The distinct lists of acceptances, in the form of `FlatSpecState`. */
  readonly acceptances = new Numbering<Int32Array>((list) => list.join());
  /** For each value that may not refuse everything, the number of its acceptances. */
  readonly demanding = new Map<number, number>();
  /** The values at which the search goes no further. */
  private readonly final = new Set([FORBIDDEN]);
  /** For each event, where its pair with `FORBIDDEN` is. */
  private readonly refusals = new Map<number, number>();
  private readonly demands = new FlatSpecState();

  constructor(
    index: number,
    private readonly specification: Specification,
    /** Whether the monitor takes part in hidden steps, so that it can stop them. */
    readonly hearsHidden: boolean,
  ) {
    super(index);
  }

  /** Prepares the monitor for an event. It must be called for each event that the monitor will be asked about. */
  expect(event: number): void {
    if (!this.refusals.has(event)) this.refusals.set(event, this.pairs.append([event, FORBIDDEN, END]));
  }

  protected transitionsFrom(value: number): number[] {
    if (value === FORBIDDEN) return [];
    this.final.add(value);
    this.demands.read(this.specification, value - 1);
    const { next, acceptances, chaotic } = this.demands;
    charge((COSTS.specificationRow * next.length) / 2);
    if (chaotic && !this.hearsHidden) throw new Chaos();
    if (chaotic) return [];
    this.final.delete(value);
    if (mayBeViolated(acceptances))
      this.demanding.set(value, this.acceptances.number(acceptances.view().slice()));
    const transitions = this.hearsHidden ? [TAU * SCALE + value] : [];
    for (let i = 0; i < next.length; i += 2) transitions.push(next.data[i] * SCALE + next.data[i + 1] + 1);
    return transitions;
  }

  override writeRow(value: number): void {
    super.writeRow(value);
    this.signatures.data.fill(-1, WORDS * value, WORDS * (value + 1));
  }

  allows(value: number, event: number): boolean {
    return this.pairs.data[super.seek(value, event)] === event;
  }

  override seek(value: number, event: number): number {
    const at = super.seek(value, event);
    if (this.pairs.data[at] === event) return at;
    return this.final.has(value) ? NOWHERE : this.refusals.get(event)!;
  }

  eventsAmong(_: number, events: ReadonlyMap<number, unknown>): Iterable<number> {
    return events.keys();
  }
}

function mayBeViolated({ data, length }: IntList): boolean {
  for (let at = 1; at < length; at += data[at] + 1) if (data[at] === 0) return false;
  return length > 0;
}
