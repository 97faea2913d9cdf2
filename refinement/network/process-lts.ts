import { poll } from '../../csp/base/interrupts.js';
import { Process } from '../../csp/semantics/process.js';
import { IntList } from '../lts/int-list.js';
import { Lts } from '../lts/lts.js';
import { StateIndex } from '../lts/state-index.js';
import { repack, unpack } from './layout.js';
import { Network, type Representatives } from './network.js';
import { Stepper } from './stepper.js';

/** The transition system of a process, worked out as far as it is looked at. */
export class ProcessLts extends Lts {
  private readonly network: Network;
  private stepper: Stepper;
  private index: StateIndex;
  private readonly pairs = new IntList();
  /** For each state, where its pairs start and end, with an end of 0 until they are known. */
  private readonly bounds = new IntList();

  constructor(
    process: Process,
    /** Hears the number of states as it grows, and may throw to stop it. */
    public onGrowth?: (size: number) => void,
  ) {
    super();
    this.network = new Network(process);
    this.stepper = new Stepper(this.network.image());
    this.index = new StateIndex(this.stepper.words).addAll(new Int32Array(this.stepper.words));
    this.bounds.reserve(2);
    this.pairs.reserve(2);
  }

  get size(): number {
    return this.index.size;
  }

  /** How many states its components have had. Each costs far more than a state of the whole. */
  get terms(): number {
    return this.network.terms;
  }

  edges(state: number): Int32Array {
    if (this.bounds.data[2 * state + 1] === 0) this.expand(state);
    return this.pairs.data.subarray(this.bounds.data[2 * state], this.bounds.data[2 * state + 1]);
  }

  processAt(state: number, representatives?: Representatives): Process {
    return this.network.stateOf(
      unpack(this.stepper.image.layout, this.index.states.data, state * this.index.words),
      representatives,
    );
  }

  private expand(state: number): void {
    poll();
    try {
      this.network.tables.fillFor(this.index.states.data, state * this.index.words);
    } finally {
      this.refresh();
    }
    const { stepper, index, pairs, bounds } = this;
    stepper.count = 0;
    stepper.expand(index.states.data, state * index.words);
    const start = pairs.length;
    for (let i = 0; i < stepper.count; i++) {
      pairs.push(stepper.events[i]);
      pairs.push(index.add(stepper.targets, i * index.words));
    }
    bounds.reserve(2 * index.size - bounds.length);
    bounds.data[2 * state] = start;
    bounds.data[2 * state + 1] = pairs.length;
    this.onGrowth?.(index.size);
  }

  private refresh(): void {
    const before = this.stepper.image;
    const image = this.network.image();
    if (image === before) return;
    this.stepper = new Stepper(image);
    if (image.layout === before.layout) return;
    this.index = new StateIndex(image.layout.words).addAll(
      repack(before.layout, image.layout, this.index.states.view()),
    );
  }
}
