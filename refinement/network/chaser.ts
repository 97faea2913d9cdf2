/** Takes a successor through the hidden steps of a chase, following the first of each state and making no other. */
import { path } from '../../csp/base/tuning.js';
import { compareStates } from '../lts/state-index.js';
import { Interpreter } from './interpreter.js';
import { fieldValue } from './layout.js';
import type { CompiledChase } from './tables.js';

const LOOPED = path('search: a chase in the tables that never ends');

export class Chaser {
  /** The bits of each word that are beneath the chase. */
  private readonly masks: Int32Array;
  private readonly fields: Int32Array;
  /** A state that was passed, against which later ones are compared to find a loop (Brent, 1980). */
  private readonly landmark: Int32Array;

  constructor(
    private readonly chase: CompiledChase,
    private readonly scratch: Interpreter,
  ) {
    const { words, word, shift, mask } = scratch.compiled.layout;
    this.masks = new Int32Array(words);
    this.landmark = new Int32Array(words);
    this.fields = Int32Array.from(chase.fields);
    for (const field of chase.fields) this.masks[word[field]] |= mask[field] << shift[field];
  }

  /** Chases in place the state at `to`, which follows that at `at`. */
  follow(source: Int32Array, at: number, targets: Int32Array, to: number): void {
    const { chase, masks, scratch, landmark } = this;
    const { words } = scratch;
    let changes = 0;
    for (let w = 0; w < words; w++) changes |= (source[at + w] ^ targets[to + w]) & masks[w];
    if (changes === 0 || fieldValue(scratch.compiled.layout, targets, to, chase.field) !== chase.value)
      return;
    // A missing row is one with a fault, which the search raises when it gets there.
    for (let steps = 0; scratch.firstHiddenStep(targets, to, this.fields, steps > 0); steps++) {
      if ((steps & (steps + 1)) === 0) for (let w = 0; w < words; w++) landmark[w] = targets[to + w];
      const isLoop = compareStates(scratch.targets, 0, landmark, 0, words) === 0;
      if (isLoop) scratch.patch(0, chase.divergence);
      for (let w = 0; w < words; w++) targets[to + w] = scratch.targets[w];
      if (isLoop) return void LOOPED.taken++;
    }
  }
}
