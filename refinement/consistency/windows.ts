/**
 * View windows (Bingham, Condon and Hu, "Toward a decidable notion of sequential consistency", 2003).
 *
 * A window sums up a serial order under construction by a few cuts through it, the *views*, and gives each
 * processor a pointer to one. For each address a view has a value and two tags: LAST if it was written since the
 * view before, and OVERLAID if a later read relies on this value, so that no write may go here.
 *
 * A window is a list: each processor's pointer, then the cells of each view.
 */
import { charge, poll } from '../../csp/base/interrupts.js';
import { memoised } from '../../csp/base/memoised.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import { COSTS } from '../scheduler/weights.js';
import type { MemoryMachine } from './subsets.js';

const OVERLAID = 1;
const LAST = 2;
const VALUE_SHIFT = 2;
/** The most covered windows to list. They are exponentially many in the processors, and missing some only costs pruning. */
const MOST_COVERED = 500;

export class Windows implements MemoryMachine {
  private readonly index = new ListIndex();
  private readonly scratch = new IntList();
  private readonly pointers: number;
  private readonly width: number;
  private readonly covered: Int32Array[] = [];
  private readonly successors = new Map<number, number[]>();

  constructor(
    { processors, addresses, initial }: MemoryInterface,
    private readonly maxViews: number,
  ) {
    this.pointers = processors.length;
    this.width = addresses.length;
    this.number([...processors.map(() => 0), ...addresses.map(() => (initial << VALUE_SHIFT) | LAST)]);
  }

  /** The windows that can follow one by an operation. Only the acting processor's pointer need move. */
  after(id: number, access: Access): number[] {
    if (access.kind === 'fence') return [id];
    const key = id * 2 ** 25 + access.event;
    let found = this.successors.get(key);
    if (!found) {
      const window = [...this.index.at(id)];
      found = [];
      for (let view = window[access.processor]; view < this.viewsOf(window); view++) {
        for (const next of this.perform(window, view, access)) found.push(this.number(next));
      }
      this.successors.set(key, found);
    }
    return found;
  }

  /** The other windows that one can become by moving pointers and deleting views. It can do all that they can. */
  covers(id: number): Int32Array {
    if (!this.covered[id]) {
      const found = new Set(this.stepsFrom(id));
      for (const other of found)
        if (found.size < MOST_COVERED) for (const next of this.stepsFrom(other)) found.add(next);
      charge(COSTS.machineVisit * found.size);
      this.covered[id] = sortedSet(found);
    }
    return this.covered[id];
  }

  private readonly stepsFrom = memoised((id: number): number[] => {
    poll();
    const window = [...this.index.at(id)];
    const last = this.viewsOf(window) - 1;
    const hops = window
      .slice(0, this.pointers)
      .flatMap((view, p) => (view < last ? [this.trimmed(window.with(p, view + 1))] : []));
    return [...hops, ...this.deletions(window)].map((next) => this.number(next));
  });

  private perform(window: number[], view: number, access: Access): number[][] {
    if (access.kind === 'write') return this.write(window, view, access);
    const next = this.read(window, view, access);
    if (!next) return [];
    return access.kind === 'read' ? [this.trimmed(next)] : this.write(next, view, access);
  }

  private read(
    window: number[],
    view: number,
    { processor, address, value, old = value }: Access,
  ): number[] | undefined {
    if (window[this.cell(view, address)] >> VALUE_SHIFT !== old) return undefined;
    const next = window.with(processor, view);
    for (let earlier = view; !(next[this.cell(earlier, address)] & LAST);)
      next[this.cell(--earlier, address)] |= OVERLAID;
    return next;
  }

  private write(window: number[], view: number, { kind, processor, address, value }: Access): number[][] {
    if (window[this.cell(view, address)] & OVERLAID) return [];
    const copy = window.slice(this.cell(view, 0), this.cell(view + 1, 0)).map((cell) => cell & ~LAST);
    const next = window.toSpliced(
      this.cell(view + 1, 0),
      0,
      ...copy.with(address, (value << VALUE_SHIFT) | LAST),
    );
    // No write may come between the halves of an atomic operation.
    if (kind === 'atomic') next[this.cell(view, address)] |= OVERLAID;
    // The paper resets the later pointers here, which is unsound.
    for (let p = 0; p < this.pointers; p++)
      next[p] = p === processor ? view + 1 : next[p] + Number(next[p] > view);
    for (
      let cell = this.cell(view + 2, address);
      cell < next.length && !(next[cell] & LAST);
      cell += this.width
    )
      next[cell] = value << VALUE_SHIFT;
    const trimmed = this.trimmed(next);
    return this.viewsOf(trimmed) > this.maxViews ? this.deletions(trimmed) : [trimmed];
  }

  private deletions(window: number[]): number[][] {
    return Array.from({ length: this.viewsOf(window) - 1 }, (_, view) =>
      this.trimmed(this.without(window, view)),
    );
  }

  private without(window: number[], view: number): number[] {
    const next = window.toSpliced(this.cell(view, 0), this.width);
    for (let cell = this.cell(view, 0); cell < this.cell(view + 1, 0); cell++)
      next[cell] |= window[cell] & LAST;
    for (let p = 0; p < this.pointers; p++) if (next[p] > view) next[p]--;
    return next;
  }

  /** A window without the views to the left of every pointer, which are of no more use. */
  private trimmed(window: number[]): number[] {
    return window.slice(0, this.pointers).includes(0) ? window : this.trimmed(this.without(window, 0));
  }

  private cell(view: number, address: number): number {
    return this.pointers + view * this.width + address;
  }

  private viewsOf(window: number[]): number {
    return (window.length - this.pointers) / this.width;
  }

  private number(window: number[]): number {
    charge(COSTS.machineVisit + window.length);
    this.scratch.length = 0;
    for (const cell of window) this.scratch.push(cell);
    return this.index.add(this.scratch.data, window.length);
  }
}
