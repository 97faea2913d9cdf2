/** Computes the successors of packed states by running the tables. It allocates nothing once warm. */
import { ABSENT, FORK, PATCH, lookUp, type Image } from './tables.js';

export class Stepper {
  /** Successors pile up here, `count` of them, until the caller sets `count` back. */
  targets: Int32Array;
  events = new Int32Array(1024);
  count = 0;

  readonly words: number;
  private readonly heap: Int32Array;
  private readonly word: Int32Array;
  private readonly shift: Int32Array;
  private readonly mask: Int32Array;
  private readonly directories: Int32Array;
  private readonly leaders: Int32Array;
  /** The (field, effect) pairs of the synchronisation being tried. Most attempts fail, so nothing is copied yet. */
  private readonly trail: Int32Array;
  private source: Int32Array;
  private at = 0;

  constructor(readonly image: Image) {
    ({ heap: this.heap, directories: this.directories, leaders: this.leaders } = image);
    ({ words: this.words, word: this.word, shift: this.shift, mask: this.mask } = image.layout);
    this.source = this.targets = new Int32Array(this.events.length * this.words);
    this.trail = new Int32Array(4 * this.word.length + 2);
  }

  /** Adds the successors of a state, whose rows must all be written. */
  expand(source: Int32Array, at: number): void {
    const { heap, leaders, trail } = this;
    this.source = source;
    this.at = at;
    for (let i = 0; i < leaders.length; i++) {
      const field = (trail[0] = leaders[i]);
      const row = this.rowOf(field);
      for (let lead = row + 2, end = lead + 2 * heap[row]; lead < end; lead += 2) {
        const program = heap[heap[lead]];
        trail[1] = heap[lead + 1];
        if (program < 0) this.emit(~program, 2);
        else if (program > 0) this.run(program, 2);
      }
    }
  }

  private rowOf(field: number): number {
    const value = (this.source[this.at + this.word[field]] >>> this.shift[field]) & this.mask[field];
    return this.heap[this.directories[field] + value];
  }

  private run(start: number, startDepth: number): void {
    const { heap, trail } = this;
    let program = start;
    let depth = startDepth;
    while (program > 0) {
      const operation = heap[program];
      if (operation === FORK) {
        this.run(heap[program + 2], depth);
        program = heap[program + 3];
        continue;
      }
      let effect =
        operation === PATCH ? ~heap[program + 1] : lookUp(heap, this.rowOf(operation), heap[program + 1]);
      if (effect === ABSENT) return;
      program = heap[program + 2];
      trail[depth] = operation;
      for (; effect < 0 && heap[~effect] !== 0; effect = ~heap[~effect]) {
        trail[depth + 1] = effect;
        this.run(program, depth + 2);
      }
      trail[depth + 1] = effect;
      depth += 2;
    }
    if (program < 0) this.emit(~program, depth);
  }

  private emit(event: number, depth: number): void {
    if (this.count === this.events.length) this.grow();
    const { trail, words, targets, source, at } = this;
    const to = this.count * words;
    this.events[this.count++] = event;
    for (let w = 0; w < words; w++) targets[to + w] = source[at + w];
    for (let i = 0; i < depth; i += 2) {
      if (trail[i + 1] >= 0) this.assign(to, trail[i], trail[i + 1]);
      else this.patch(to, ~trail[i + 1]);
    }
  }

  /** Sets a field of the successor that starts at `to`. */
  assign(to: number, field: number, value: number): void {
    const at = to + this.word[field];
    const shift = this.shift[field];
    this.targets[at] = (this.targets[at] & ~(this.mask[field] << shift)) | (value << shift);
  }

  private patch(to: number, patch: number): void {
    const clearing = this.heap[patch + 1];
    if (clearing !== 0) this.assignAll(to, this.heap[clearing]);
    this.assignAll(to, patch + 2);
  }

  private assignAll(to: number, list: number): void {
    const { heap } = this;
    for (let i = list + 1, end = i + 2 * heap[list]; i < end; i += 2) this.assign(to, heap[i], heap[i + 1]);
  }

  private grow(): void {
    const { events, targets } = this;
    (this.events = new Int32Array(events.length * 2)).set(events);
    (this.targets = new Int32Array(targets.length * 2)).set(targets);
  }
}
