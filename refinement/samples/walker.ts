/** Follows one run of a network at a time, in the tables, and stores no state. */
import { collecting } from '../../csp/base/diagnostic.js';
import { poll, spend, within } from '../../csp/base/interrupts.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Run } from '../../csp/semantics/run.js';
import { goalOf } from '../explicit/goal.js';
import { type Goal, NO_FAULT, Product } from '../explicit/product.js';
import type { Question } from '../lts/question.js';
import { compareStates } from '../lts/state-index.js';
import { fieldValue, repack, unpack } from '../network/layout.js';
import { Network } from '../network/network.js';
import type { Stepper } from '../network/stepper.js';
import { ALLOWANCES, COSTS } from '../scheduler/weights.js';

/** A step of a run, in a form that can be looked for in another state. */
export interface WalkStep {
  readonly event: number;
  /** The fields that the step changes, each followed by its new value. */
  readonly changes: readonly number[];
}

export class Walker {
  /** The steps that lead to the present state. */
  strides: WalkStep[] = [];
  /** What is wrong with the present state, as one of the faults of `product.ts`. */
  fault = NO_FAULT;
  /** False if the transitions of the present state meet an error, which is left for a search to report. */
  isSound = true;
  private readonly network: Network;
  private readonly goal: Goal;
  private product: Product;
  private state: Int32Array;
  private tableSize = 0;

  constructor(question: Question) {
    this.network = new Network(question.process, undefined, 'unprepared');
    this.goal = goalOf(question, this.network.tables);
    this.product = new Product(this.network.compiled(), this.goal);
    this.state = new Int32Array(this.successors.words);
  }

  /** The successors of the present state. It has none unless it `isSound`. */
  get successors(): Stepper {
    return this.product.stepper;
  }

  restart(): void {
    this.refresh();
    this.state = new Int32Array(this.successors.words);
    this.strides = [];
    this.expand();
  }

  /** Whether a successor is the present state. */
  staysPut(successor: number): boolean {
    const { targets, words } = this.successors;
    return compareStates(targets, successor * words, this.state, 0, words) === 0;
  }

  /** The first field that a successor changes, or -1. */
  moverOf(successor: number): number {
    const { targets, words, compiled } = this.successors;
    const { word, shift, mask } = compiled.layout;
    for (let field = 0; field < word.length; field++)
      if (
        ((targets[successor * words + word[field]] ^ this.state[word[field]]) >>> shift[field]) &
        mask[field]
      )
        return field;
    return -1;
  }

  take(successor: number): void {
    const { events, targets, words } = this.successors;
    this.strides.push({ event: events[successor], changes: this.changesBy(successor) });
    for (let w = 0; w < words; w++) this.state[w] = targets[successor * words + w];
    this.expand();
  }

  /**
   * Cuts stretches out of the run to the present state, ever shorter ones, for as long as an allowance lasts. A step that
   * depended on one that was cut goes with it. The walker is left at the end of the shortest run found.
   */
  shrink(isBad: () => boolean): void {
    let shortest = this.strides;
    const pass = (size: number): boolean => {
      const before = shortest;
      for (let from = 0; from < shortest.length;) {
        if (this.follow(shortest.toSpliced(from, size), isBad)) shortest = this.strides;
        else from += size;
      }
      return shortest !== before;
    };
    within(ALLOWANCES.shrinking, () => {
      for (let size = shortest.length >> 1; size > 1; size >>= 1) pass(size);
      while (pass(1));
    });
    this.follow(shortest, () => false);
  }

  /** The run to the present state, in terms. */
  get run(): Run {
    const { strides } = this;
    const vector = unpack(this.successors.compiled.layout, new Int32Array(this.successors.words));
    const states = [this.network.stateOf(vector)];
    for (const { changes } of strides) {
      for (let i = 0; i < changes.length; i += 2) vector[changes[i]] = changes[i + 1];
      states.push(this.network.stateOf(vector));
    }
    return { states, events: strides.map(({ event }) => event) };
  }

  /** Restarts and takes those of some steps that are possible, until the run is bad, and answers whether it became so. */
  private follow(strides: readonly WalkStep[], isBad: () => boolean): boolean {
    this.restart();
    for (const stride of strides) {
      const successor = this.successorLike(stride);
      if (successor < 0) continue;
      this.take(successor);
      if (isBad()) return true;
    }
    return false;
  }

  /** The successor that makes the same changes, or else one with the same event that starts in the same component, or -1. */
  private successorLike({ event, changes }: WalkStep): number {
    const { events, count } = this.successors;
    let similar = -1;
    for (let i = 0; i < count; i++) {
      if (events[i] !== event) continue;
      const own = this.changesBy(i);
      if (own.length === changes.length && own.every((each, at) => each === changes[at])) return i;
      if (similar < 0 && (event !== TAU || own[0] === changes[0])) similar = i;
    }
    return similar;
  }

  private changesBy(successor: number): number[] {
    const { targets, words, compiled } = this.successors;
    const changes: number[] = [];
    spend(1 + (compiled.directories.length >> 2));
    for (let field = 0; field < compiled.directories.length; field++) {
      const value = fieldValue(compiled.layout, targets, successor * words, field);
      if (value !== fieldValue(compiled.layout, this.state, 0, field)) changes.push(field, value);
    }
    return changes;
  }

  private expand(): void {
    poll();
    this.isSound = collecting([], () => (this.network.tables.fillFor(this.state, 0), true)) ?? false;
    this.refresh();
    const { successors } = this;
    successors.count = 0;
    this.fault = this.isSound ? this.product.expand(this.state, 0) : NO_FAULT;
    spend(COSTS.listed * (2 + successors.count) + successors.compiled.directories.length);
  }

  private refresh(): void {
    const { heap, changed } = this.network.tables;
    if (heap.length === this.tableSize && !changed) return;
    const before = this.successors.compiled;
    const compiled = this.network.compiled();
    this.tableSize = heap.length;
    if (compiled === before) return;
    this.product = new Product(compiled, this.goal);
    if (compiled.layout !== before.layout) this.state = repack(before.layout, compiled.layout, this.state);
  }
}
