/** Looks for a divergence among the states that a search has expanded. */
import { TAU } from '../../csp/semantics/events.js';
import { Divergences } from '../lts/divergence.js';
import { StateIndex } from '../lts/state-index.js';
import { fieldValue } from '../network/layout.js';
import type { Specialised } from '../network/specialised.js';
import type { CompiledNetwork } from '../network/tables.js';
import { least, type TaggedState } from './partition.js';
import { type Goal, Product } from './product.js';
import { Moves, type ValueClasses } from './recurrence.js';

export class HiddenLoops {
  /** How many states and transitions have been looked at. Hidden steps may lead far beyond the search. */
  size = 0;
  private readonly product: Product;
  /** As a rule, states of the implementation alone: the specification has no part in a hidden step. */
  private readonly index: StateIndex;
  private readonly moves: Moves;
  private readonly divergences = new Divergences((state) => this.hiddenTargets(state));

  constructor(
    private readonly compiled: CompiledNetwork,
    private readonly goal: Goal,
    /** The fields whose rows may yet be missing. Once the search is complete there must be none. */
    private readonly open: readonly number[],
    /** If given, only the steps that may recur are followed. */
    private readonly classes?: ValueClasses,
  ) {
    this.moves = new Moves(compiled.layout);
    this.product = new Product(compiled, goal);
    this.index = new StateIndex(compiled.layout.words);
  }

  /** The least of some states that diverges where the specification does not. The tables may be given in their quicker form. */
  among(stretches: Int32Array[], specialised?: Specialised): TaggedState | undefined {
    const { words } = this.index;
    this.product.stepper.specialised = specialised;
    let found: TaggedState | undefined;
    for (const states of stretches) {
      for (let at = 0; at < states.length; at += words) {
        if (this.product.isChaotic(states, at)) continue;
        if (this.divergences.has(this.number(states, at))) found = least(found, states, at, words, 0);
      }
    }
    return found;
  }

  /** The states after each hidden step from a divergent one, until one repeats, and how many steps the loop has. */
  lasso(state: Int32Array): { states: Int32Array[]; loop: number } {
    // Which loop is found depends on the order of successors, and only the interpreter's is the same on every run.
    this.product.stepper.specialised = undefined;
    const { path, loop } = this.divergences.lasso(this.number(state, 0));
    const { words, states } = this.index;
    return { states: path.map((id) => states.data.slice(id * words, (id + 1) * words)), loop };
  }

  private number(states: Int32Array, at: number): number {
    const { stepper } = this.product;
    for (let w = 0; w < stepper.words; w++) stepper.targets[w] = states[at + w];
    // The specification has a say in which state stands for an orbit, and the classes hold only for the search's own.
    const isKept = this.classes !== undefined && this.goal.group !== 0;
    if (this.goal.specification >= 0 && !isKept) stepper.assign(0, this.goal.specification, 0);
    return this.index.add(stepper.targets, 0);
  }

  private hiddenTargets(state: number): number[] {
    const { index, classes } = this;
    const { heap, directories, layout } = this.compiled;
    const { stepper } = this.product;
    const at = state * index.words;
    // What lies beyond the tables is left for a later pass.
    for (let i = 0; i < this.open.length; i++) {
      const field = this.open[i];
      if (heap[directories[field] + fieldValue(layout, index.states.data, at, field)] === 0) return [];
    }
    stepper.count = 0;
    stepper.expand(index.states.data, at);
    this.size += 1 + stepper.count;
    const targets: number[] = [];
    for (let i = 0; i < stepper.count; i++) {
      if (stepper.events[i] !== TAU) continue;
      if (classes && !this.moves.mayRecur(classes, index.states.data, at, stepper.targets, i * index.words))
        continue;
      this.product.reduce(i);
      targets.push(index.add(stepper.targets, i * index.words));
    }
    return targets;
  }
}
