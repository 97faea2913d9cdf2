import { charge, poll } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Growth } from '../budget/growth.js';
import { IntList } from '../lts/int-list.js';
import { Lts } from '../lts/lts.js';
import { StateIndex } from '../lts/state-index.js';
import { COSTS } from '../scheduler/weights.js';
import { repack, unpack } from './layout.js';
import { Network } from './network.js';
import type { Representatives } from './slot.js';
import { breakEven, Specialised, STATES_PER_ROW } from './specialised.js';
import { Stepper } from './stepper.js';

const SPECIALISED = path('search: specialised code for a listed system');

/** The transition system of a process, worked out as far as it is looked at. */
export class ProcessLts extends Lts {
  readonly network: Network;
  private stepper: Stepper;
  private index: StateIndex;
  private readonly known = new IntList();
  /** For each state, where its pairs start and end, with an end of 0 until they are known. */
  private readonly bounds = new IntList();
  private specialised?: Specialised;
  /** The size of the tables, and how many states have been expanded since that changed. */
  private tableSize = 0;
  private streak = 0;

  constructor(
    process: Process,
    /** Hears the number of states as it grows, and may throw to stop it. */
    public onGrowth?: (size: number) => void,
    representatives?: Representatives,
  ) {
    super();
    this.network = new Network(process, representatives);
    this.stepper = new Stepper(this.network.compiled());
    this.index = new StateIndex(this.stepper.words).addAll(new Int32Array(this.stepper.words));
    this.bounds.reserve(2);
    this.known.reserve(2);
  }

  get size(): number {
    return this.index.size;
  }

  /** How many states the components have had. Each costs far more than a state of the whole. */
  get terms(): number {
    return this.network.terms;
  }

  get growth(): Growth {
    return this.network.growth;
  }

  get pairs(): Int32Array {
    return this.known.data;
  }

  firstOf(state: number): number {
    if (this.bounds.data[2 * state + 1] === 0) this.expand(state);
    return this.bounds.data[2 * state];
  }

  endOf(state: number): number {
    return this.bounds.data[2 * state + 1];
  }

  processAt(state: number, representatives?: Representatives): Process {
    return this.network.stateOf(this.vectorAt(state), representatives);
  }

  vectorAt(state: number): number[] {
    return unpack(this.stepper.compiled.layout, this.index.states.data, state * this.index.words);
  }

  /** Numbers the successors of a state, and answers how many transitions it has without keeping them. */
  pass(state: number): number {
    const { known } = this;
    const start = known.length;
    this.expand(state);
    const count = (known.length - start) / 2;
    known.length = start;
    this.bounds.data[2 * state + 1] = 0;
    return count;
  }

  private expand(state: number): void {
    poll();
    try {
      this.network.tables.fillFor(this.index.states.data, state * this.index.words);
    } finally {
      this.refresh();
    }
    const { stepper, index, known, bounds } = this;
    if (!stepper.specialised) this.specialiseIfDue();
    stepper.count = 0;
    stepper.expand(index.states.data, state * index.words);
    const { count, events, targets, words } = stepper;
    const numbers = index.addEach(targets, 0, count);
    const start = known.reserve(2 * count);
    const pairs = known.data;
    for (let i = 0; i < count; i++) {
      pairs[start + 2 * i] = events[i];
      pairs[start + 2 * i + 1] = numbers[i];
    }
    bounds.extendTo(2 * index.size);
    bounds.data[2 * state] = start;
    bounds.data[2 * state + 1] = known.length;
    charge((COSTS.listed + COSTS.word * words) * (1 + count));
    this.onGrowth?.(index.size);
  }

  /** Specialising costs as much as the tables are large, so it waits until they have stood still for as long. */
  private specialiseIfDue(): void {
    if (++this.streak < breakEven(this.terms, STATES_PER_ROW.value)) return;
    const specialised = (this.specialised ??= new Specialised());
    specialised.update(
      this.stepper.compiled,
      this.network.tables.fields.map(({ count }) => count),
    );
    this.stepper.specialised = specialised;
    if (specialised.code) SPECIALISED.taken++;
  }

  private refresh(): void {
    const { heap, changed } = this.network.tables;
    if (heap.length === this.tableSize && !changed) return;
    const before = this.stepper.compiled;
    const compiled = this.network.compiled();
    this.tableSize = heap.length;
    this.streak = 0;
    this.stepper.specialised = undefined;
    if (compiled === before) return;
    this.stepper = new Stepper(compiled);
    if (compiled.layout === before.layout) return;
    this.index = new StateIndex(compiled.layout.words).addAll(
      repack(before.layout, compiled.layout, this.index.states.view()),
    );
  }
}
