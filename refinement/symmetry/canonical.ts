/**
 * Chooses the state that stands for an orbit, with nothing but the tables. Each identity gets a colour that no permutation
 * changes, and swaps sort the identities by colour. Ties are split by who holds whom, and then by singling one out (McKay,
 * "Practical graph isomorphism", 1981), with no backtracking. Whatever is chosen is in the orbit, so a poor choice costs only states.
 *
 *     group    the counts of fields, swaps and identities, then these lists:
 *              each field's index; each swap's left identity; each field's image under each swap; each field's records
 *     record   a value's image under each swap, then the role that each identity has in it
 */
import { path } from '../../csp/base/tuning.js';
import { fieldValue } from '../network/layout.js';
import type { CompiledNetwork } from '../network/tables.js';
import { mix } from './automata.js';

const GROUP_HEADER = 3;

/** Where each list of a group starts. */
export function listsOf(
  heap: Int32Array,
  group: number,
): Record<'fields' | 'lefts' | 'counterparts' | 'records', number> {
  const fields = group + GROUP_HEADER;
  const lefts = fields + heap[group];
  const counterparts = lefts + heap[group + 1];
  return { fields, lefts, counterparts, records: counterparts + heap[group] * heap[group + 1] };
}

const REFINED = path('symmetry: a tie split by who holds whom');
const SINGLED_OUT = path('symmetry: a tie split by choice');

export class Canonical {
  /** If given, it hears each swap that is made. */
  word: number[] | undefined = undefined;
  private readonly heap: Int32Array;
  private readonly fields: Int32Array;
  private readonly lefts: Int32Array;
  private readonly counterparts: Int32Array;
  private readonly records: number;
  private readonly stride: number;
  /** For each field, where its records start, its value, and room for its next value. */
  private readonly starts: Int32Array;
  private values: Int32Array;
  private spare: Int32Array;
  private readonly colours: Int32Array;
  private readonly refined: Int32Array;

  constructor(
    private readonly compiled: CompiledNetwork,
    group: number,
  ) {
    const heap = (this.heap = compiled.heap);
    const [fields, swaps, identities] = heap.subarray(group, group + GROUP_HEADER);
    const lists = listsOf(heap, group);
    this.fields = heap.slice(lists.fields, lists.lefts);
    this.lefts = heap.slice(lists.lefts, lists.counterparts);
    this.counterparts = heap.subarray(lists.counterparts, lists.records);
    this.records = lists.records;
    this.stride = swaps + identities;
    this.starts = new Int32Array(fields);
    this.values = new Int32Array(fields);
    this.spare = new Int32Array(fields);
    this.colours = new Int32Array(identities);
    this.refined = new Int32Array(identities);
  }

  /** Replaces a state with the one that stands for it. */
  reduce(states: Int32Array, at: number): void {
    this.read(states, at);
    this.colour();
    let isMoved = this.sort();
    // Each round splits a tie, unless two hashes collide.
    for (let rounds = 2 * this.colours.length, tie; rounds > 0 && (tie = this.firstTie()) >= 0; rounds--) {
      isMoved = true;
      if (this.refine()) REFINED.taken++;
      else this.singleOut(tie);
      this.sort();
    }
    if (isMoved) this.write(states, at);
  }

  /** Makes some swaps in a state, in turn. */
  permute(states: Int32Array, at: number, word: readonly number[]): void {
    this.read(states, at);
    for (const swap of word) this.swap(swap);
    this.write(states, at);
  }

  private read(states: Int32Array, at: number): void {
    const { fields, values, starts, heap, records } = this;
    const { layout } = this.compiled;
    for (let f = 0; f < fields.length; f++) {
      values[f] = fieldValue(layout, states, at, fields[f]);
      starts[f] = heap[records + f];
    }
  }

  private write(states: Int32Array, at: number): void {
    const { fields, values } = this;
    const { word, shift, mask } = this.compiled.layout;
    for (let f = 0; f < fields.length; f++) {
      const field = fields[f];
      const w = at + word[field];
      states[w] = (states[w] & ~(mask[field] << shift[field])) | (values[f] << shift[field]);
    }
  }

  private colour(): void {
    const { colours, values, starts, heap, stride } = this;
    const swaps = this.lefts.length;
    for (let i = 0; i < colours.length; i++) colours[i] = 0;
    for (let f = 0; f < values.length; f++) {
      const roles = starts[f] + Math.imul(values[f], stride) + swaps;
      for (let i = 0; i < colours.length; i++) colours[i] += heap[roles + i];
    }
  }

  /** Gives each identity the colours of those that share a field with it, and answers whether that has split a tie. */
  private refine(): boolean {
    const { colours, refined, values, starts, heap, stride, lefts } = this;
    for (let i = 0; i < colours.length; i++) refined[i] = colours[i];
    for (let f = 0; f < values.length; f++) {
      const roles = starts[f] + Math.imul(values[f], stride) + lefts.length;
      let sum = 0;
      for (let i = 0; i < colours.length; i++) sum = (sum + Math.imul(heap[roles + i], colours[i])) | 0;
      sum = mix(sum, 1) | 1;
      for (let i = 0; i < colours.length; i++) refined[i] += Math.imul(heap[roles + i], sum);
    }
    let isSplit = false;
    for (let s = 0; s < lefts.length; s++)
      isSplit ||= colours[lefts[s]] === colours[lefts[s] + 1] && refined[lefts[s]] !== refined[lefts[s] + 1];
    if (isSplit) for (let i = 0; i < colours.length; i++) colours[i] = refined[i];
    return isSplit;
  }

  /** Gives a colour of its own to the first of some tied identities, once no swap of a tie makes the state less. */
  private singleOut(tie: number): void {
    const { colours, lefts } = this;
    SINGLED_OUT.taken++;
    for (let s = 0; s < lefts.length; s++) {
      if (colours[lefts[s]] !== colours[lefts[s] + 1] || this.compare(s) >= 0) continue;
      this.swap(s);
      s = -1;
    }
    while (tie > 0 && lefts[tie - 1] + 1 === lefts[tie] && colours[lefts[tie - 1]] === colours[lefts[tie]])
      tie--;
    colours[lefts[tie]] = mix(colours[lefts[tie]], 2);
  }

  private sort(): boolean {
    const { colours, lefts } = this;
    let isMoved = false;
    for (let s = 0; s < lefts.length;) {
      const left = lefts[s];
      const colour = colours[left];
      if (colour <= colours[left + 1]) {
        s++;
        continue;
      }
      colours[left] = colours[left + 1];
      colours[left + 1] = colour;
      this.swap(s);
      isMoved = true;
      if (s > 0) s--;
    }
    return isMoved;
  }

  /** The first swap of two identities of one colour that would change the state, or -1. */
  private firstTie(): number {
    const { colours, lefts } = this;
    for (let s = 0; s < lefts.length; s++)
      if (colours[lefts[s]] === colours[lefts[s] + 1] && this.compare(s) !== 0) return s;
    return -1;
  }

  /** Negative, zero or positive, as a swap would make the state less, leave it alone or make it greater. */
  private compare(swap: number): number {
    const { values, starts, heap, stride, counterparts } = this;
    for (let f = 0, at = swap * values.length; f < values.length; f++) {
      const source = counterparts[at + f];
      const difference = heap[starts[source] + Math.imul(values[source], stride) + swap] - values[f];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private swap(swap: number): void {
    const { values, spare, starts, heap, stride, counterparts } = this;
    for (let f = 0, at = swap * values.length; f < values.length; f++)
      spare[counterparts[at + f]] = heap[starts[f] + Math.imul(values[f], stride) + swap];
    this.values = spare;
    this.spare = values;
    this.word?.push(swap);
  }
}
