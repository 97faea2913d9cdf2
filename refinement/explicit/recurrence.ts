/**
 * Rules out most hidden steps as parts of a cycle, one field at a time. A *move* is what some hidden step does to one field. A
 * cycle brings each field back, so each of its moves stays within a strongly connected class of that field's values. Under
 * symmetry a value shares its class with its images, and then the same holds of a cycle among orbits.
 */
import { stronglyConnected } from '../../csp/base/strong-components.js';
import { TAU } from '../../csp/semantics/events.js';
import { IntList } from '../lts/int-list.js';
import { StateIndex } from '../lts/state-index.js';
import { fieldValue, type Layout } from '../network/layout.js';
import type { Product } from './product.js';

/** A move is a field, a value and the next value. */
const MOVE = 3;

/** The class of value v of field f is at `starts[f] + v`. */
export interface ValueClasses {
  readonly starts: Int32Array;
  readonly classes: Int32Array;
}

/** A value of one field and a value of another, which a swap makes of it. */
export type ValueImage = readonly [field: number, value: number, imageField: number, image: number];

/** Reads the moves of hidden steps from packed states. */
export class Moves {
  /** For each bit of a state, its field. */
  private readonly owners: Int32Array;
  /** The moves of the step that was last read. */
  private readonly moves: Int32Array;

  constructor(private readonly layout: Layout) {
    this.owners = new Int32Array(32 * layout.words);
    this.moves = new Int32Array(MOVE * layout.mask.length);
    layout.mask.forEach((mask, field) => {
      const first = 32 * layout.word[field] + layout.shift[field];
      this.owners.fill(field, first, first + 32 - Math.clz32(mask));
    });
  }

  /** All the moves that leave some states. */
  from(product: Product, stretches: Iterable<Int32Array>): Int32Array {
    const found = new StateIndex(MOVE);
    this.forEachHiddenStep(product, stretches, (states, at, targets, to) => {
      for (let i = this.read(states, at, targets, to); i > 0; i -= MOVE) found.add(this.moves, i - MOVE);
      return false;
    });
    return found.states.data.slice(0, MOVE * found.size);
  }

  /** Those of some states that have a hidden step which may lie on a cycle. */
  suspects(product: Product, stretches: Iterable<Int32Array>, classes: ValueClasses): Int32Array {
    const found = new IntList();
    this.forEachHiddenStep(product, stretches, (states, at, targets, to) => {
      if (!this.mayRecur(classes, states, at, targets, to)) return false;
      for (let w = 0; w < this.layout.words; w++) found.push(states[at + w]);
      return true;
    });
    return found.data.slice(0, found.length);
  }

  mayRecur(
    { starts, classes }: ValueClasses,
    states: Int32Array,
    at: number,
    targets: Int32Array,
    to: number,
  ): boolean {
    const { moves } = this;
    for (let i = this.read(states, at, targets, to) - MOVE; i >= 0; i -= MOVE) {
      const start = starts[moves[i]];
      if (classes[start + moves[i + 1]] !== classes[start + moves[i + 2]]) return false;
    }
    return true;
  }

  /** Fills `moves`, and answers how much of it is used. */
  private read(states: Int32Array, at: number, targets: Int32Array, to: number): number {
    const { layout, moves, owners } = this;
    let used = 0;
    for (let w = 0; w < layout.words; w++) {
      for (let changed = states[at + w] ^ targets[to + w]; changed !== 0;) {
        const field = owners[32 * w + 31 - Math.clz32(changed)];
        changed &= ~(layout.mask[field] << layout.shift[field]);
        moves[used++] = field;
        moves[used++] = fieldValue(layout, states, at, field);
        moves[used++] = fieldValue(layout, targets, to, field);
      }
    }
    return used;
  }

  /** A visit answers true to skip the other steps of that state. */
  private forEachHiddenStep(
    product: Product,
    stretches: Iterable<Int32Array>,
    visit: (states: Int32Array, at: number, targets: Int32Array, to: number) => boolean,
  ): void {
    const { stepper } = product;
    const { words } = stepper;
    for (const states of stretches) {
      for (let at = 0; at < states.length; at += words) {
        if (product.isChaotic(states, at)) continue;
        stepper.count = 0;
        stepper.expand(states, at);
        const { events, targets, count } = stepper;
        for (let i = 0; i < count; i++) if (events[i] === TAU && visit(states, at, targets, i * words)) break;
      }
    }
  }
}

/** The moves of a search so far. */
export class MoveGraph {
  /** How many plies have been read. */
  plies = 0;
  private readonly moves = new StateIndex(MOVE);

  add(moves: Int32Array): void {
    this.moves.addAll(moves);
  }

  /** The classes of fields that have so many values. */
  classes(counts: readonly number[], images: Iterable<ValueImage>): ValueClasses {
    let size = 0;
    const starts = Int32Array.from(counts, (count) => (size += count) - count);
    const edges = new IntList();
    const link = (from: number, to: number): void => {
      edges.push(from);
      edges.push(to);
    };
    const { data } = this.moves.states;
    for (let at = 0; at < MOVE * this.moves.size; at += MOVE)
      link(starts[data[at]] + data[at + 1], starts[data[at]] + data[at + 2]);
    for (const [field, value, imageField, image] of images) {
      link(starts[field] + value, starts[imageField] + image);
      link(starts[imageField] + image, starts[field] + value);
    }
    const firsts = new Int32Array(size + 1);
    const targets = new Int32Array(edges.length / 2);
    for (let at = 0; at < edges.length; at += 2) firsts[edges.data[at]]++;
    for (let vertex = 0; vertex < size; vertex++) firsts[vertex + 1] += firsts[vertex];
    for (let at = 0; at < edges.length; at += 2) targets[--firsts[edges.data[at]]] = edges.data[at + 1];
    return { starts, classes: stronglyConnected(firsts, (edge) => targets[edge]).of };
  }
}
