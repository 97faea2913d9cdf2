/** Turns a run among the representatives of orbits into a run of the process, by composing the permutations along it. */
import { poll } from '../../csp/base/interrupts.js';
import { compareStates } from '../lts/state-index.js';
import { unpack } from '../network/layout.js';
import type { CompiledNetwork } from '../network/tables.js';
import { Canonical } from '../symmetry/canonical.js';
import type { Group } from '../symmetry/group.js';
import { Asymmetry } from '../symmetry/identities.js';
import { type Goal, Product } from './product.js';

export interface PackedRun {
  readonly states: Int32Array[];
  readonly events: number[];
}

/** Whether a run may end in a state, given the state's fault and the events of its successors. */
export type Ending = (state: Int32Array, fault: number, events: Int32Array) => boolean;

/** How many states off its way the real run may try. */
const MOST_DETOURS = 50_000;

export class Unwinding {
  private readonly product: Product;

  constructor(
    private readonly compiled: CompiledNetwork,
    private readonly goal: Goal,
    private readonly group: Group,
  ) {
    this.product = new Product(compiled, { ...goal, group: 0 });
  }

  /**
   * The real run. If a state has several images, they are bisimilar, and a real successor may hold another than the permuted
   * run does. So the nearest successors are tried first, and then the others. It throws an `Asymmetry` if it loses its way.
   */
  real(run: PackedRun, isEnding: Ending): PackedRun {
    const { states: wanted, events } = this.permuted(run);
    const { layout } = this.compiled;
    const { stepper } = this.product;
    const states: Int32Array[] = [];
    const tried = new Set<string>();
    for (
      const pending = [{ state: wanted[0], step: 0 }];
      pending.length > 0 && tried.size < MOST_DETOURS + events.length;
    ) {
      const { state, step } = pending.pop()!;
      const key = `${step} ${state.join()}`;
      if (tried.has(key) || !this.hasRows(state)) continue;
      tried.add(key);
      states[step] = state;
      const fault = this.expand(state);
      if (step === events.length) {
        if (isEnding(state, fault, stepper.events.slice(0, stepper.count))) return { states, events };
        continue;
      }
      const values = unpack(layout, wanted[step + 1]);
      const distance = (next: Int32Array): number =>
        unpack(layout, next).filter((value, field) => value !== values[field]).length;
      for (const next of this.successorsBy(events[step]).sort((a, b) => distance(b) - distance(a)))
        pending.push({ state: next, step: step + 1 });
    }
    throw new Asymmetry(undefined);
  }

  /** The run with each step permuted back to the names of the start. */
  private permuted({ states, events }: PackedRun): PackedRun {
    const canonical = new Canonical(this.compiled, this.goal.group);
    const run: PackedRun = { states: [states[0]], events: [] };
    /** The swaps that take the latest representative to the latest real state. */
    let back: number[] = [];
    events.forEach((event, step) => {
      const word: number[] = (canonical.word = []);
      this.expand(states[step]);
      const target = this.successorsBy(event).find((each) => {
        const reduced = each.slice();
        word.length = 0;
        canonical.reduce(reduced, 0);
        return compareStates(reduced, 0, states[step + 1], 0, reduced.length) === 0;
      })!;
      canonical.word = undefined;
      canonical.permute(target, 0, back);
      run.states.push(target);
      run.events.push(back.reduce((image, swap) => this.group.swaps[swap].event(image), event));
      back = word.reverse().concat(back);
    });
    return run;
  }

  private hasRows(state: Int32Array): boolean {
    const { heap, directories, layout } = this.compiled;
    return unpack(layout, state).every((value, field) => heap[directories[field] + value] !== 0);
  }

  private expand(state: Int32Array): number {
    poll();
    this.product.stepper.count = 0;
    return this.product.expand(state, 0);
  }

  /** The successors by an event of the state that was expanded last. */
  private successorsBy(event: number): Int32Array[] {
    const { targets, events, count, words } = this.product.stepper;
    return Array.from(events.subarray(0, count)).flatMap((each, i) =>
      each === event ? [targets.slice(i * words, (i + 1) * words)] : [],
    );
  }
}
