/**
 * The compiled form of a network: one array of integers that a search can run with no evaluator at hand.
 *
 * A state is a vector of *fields*. Each value of a field has a *row*, written when the search first meets it:
 *
 *     row      lead count, hash mask, event bits, (entry, effect) for each lead, (event + 1, effect) for each cell
 *     effect   the field's next value if not negative; otherwise ~address of a patch
 *     patch    address of another patch to try or 0, address of a clearing or 0, count, (field, value)...
 *     clearing address of: count, (field, value)...
 *     entry    address of: a program or 0 for none, a field, the event bit that its row must have or 0
 *     program  ~event or ~label to emit it, or the address of: field to move | PATCH | FORK, argument, program, alternative
 *
 * A *lead* is a transition that starts a synchronisation, and its program finds the partners by looking in
 * their hash cells. Most attempts fail, and the event bits show that without a look. docs/architecture.md has the reasons.
 */
import { collecting } from '../../csp/base/diagnostic.js';
import { IntList } from '../lts/int-list.js';
import { type FieldSize, fieldValue, fits, type Layout, planLayout } from './layout.js';

/** Where the leads start in a row. */
export const LEADS = 3;
export const PATCH = -1;
export const FORK = -2;

export const NO_LEADS = new IntList();

/** What a thread needs in order to compute successors. */
export interface CompiledNetwork {
  readonly heap: Int32Array;
  readonly layout: Layout;
  /** For each field, the address of its rows' addresses, where 0 means not yet written. */
  readonly directories: Int32Array;
  /** The fields that have leads. */
  readonly leaders: Int32Array;
  /** How many ranks the priorities have in all, and how deeply they nest. */
  readonly ranks: number;
  readonly stages: number;
  readonly chases: readonly CompiledChase[];
}

/** A chase whose operand is a network. The cell before each row beneath it has the address of its hidden leads. */
export interface CompiledChase {
  /** The field that has this value while the chase is in force. */
  readonly field: number;
  readonly value: number;
  /** The fields beneath the chase, in the order of the term. */
  readonly fields: readonly number[];
  /** The patch for when the chase would never end. */
  readonly divergence: number;
}

export abstract class Field implements FieldSize {
  readonly index: number;
  count = 0;
  directory = 0;
  leads = false;
  private capacity = 0;
  /** How many of the field's rows are written. */
  written = 0;

  constructor(protected readonly tables: Tables) {
    this.index = tables.fields.push(this) - 1;
    tables.changed = true;
  }

  /** Works out the row for a value and answers its address. A row that is written ahead may never be reached. */
  protected abstract makeRow(value: number, isAhead: boolean): number;

  get growing(): boolean {
    return this.written < this.count;
  }

  hasRow(value: number): boolean {
    return this.tables.heap.data[this.directory + value] !== 0;
  }

  fill(value: number, isAhead = false): void {
    if (this.hasRow(value)) return;
    const row = this.makeRow(value, isAhead);
    this.tables.heap.data[this.directory + value] = row;
    if (++this.written === this.count) this.tables.changed = true;
  }

  /** Writes a row that may never be needed. If that fails, the fault comes up again when the search gets there. */
  fillAhead(value: number): boolean {
    return collecting([], () => (this.fill(value, true), true)) ?? false;
  }

  protected growTo(count: number): void {
    const { tables } = this;
    if (count <= this.count) return;
    if (count > this.capacity) {
      const directory = tables.heap.reserve((this.capacity = 2 * count));
      tables.heap.data.copyWithin(directory, this.directory, this.directory + this.count);
      this.directory = directory;
      tables.changed = true;
    }
    tables.changed ||= !this.growing || count - 1 > tables.layout.mask[this.index];
    this.count = count;
  }
}

export class Tables {
  readonly heap = new IntList(true);
  readonly fields: Field[] = [];
  layout = planLayout([]);
  ranks = 0;
  stages = 0;
  chases: readonly CompiledChase[] = [];
  /** Whether the compiled network is out of date. */
  changed = true;
  private current?: CompiledNetwork;
  /** The fields that have values with no row. */
  private open: Field[] = [];

  constructor() {
    this.heap.push(0);
  }

  /** Writes a row. `leads` and `cells` are flat lists of pairs. At least half of its hash cells stay empty. */
  writeRow(leads: IntList, cells: readonly number[], bits: number): number {
    return this.write(leads, cells, cells.length, bits, Math.max(0, cells.length - 1));
  }

  /** Writes a row with no leads, in which a look-up seldom fails, so that few cells need stay empty. */
  writeDenseRow({ data, length }: IntList): number {
    return this.write(NO_LEADS, data, length, 0, (length >> 1) + (length >> 4));
  }

  /** Writes a row with more hash cells than `room`, and answers its address. */
  private write(
    leads: IntList,
    cells: ArrayLike<number>,
    length: number,
    bits: number,
    room: number,
  ): number {
    const size = 1 << (32 - Math.clz32(room));
    const row = this.heap.reserve(LEADS + leads.length + 2 * size);
    const { data } = this.heap;
    data[row] = leads.length / 2;
    data[row + 1] = size - 1;
    data[row + 2] = bits;
    for (let i = 0; i < leads.length; i++) data[row + LEADS + i] = leads.data[i];
    const table = row + LEADS + leads.length;
    for (let i = 0; i < length; i += 2) {
      let cell = cellOf(cells[i], size - 1);
      while (data[table + 2 * cell] !== 0) cell = (cell + 1) & (size - 1);
      data[table + 2 * cell] = cells[i] + 1;
      data[table + 2 * cell + 1] = cells[i + 1];
    }
    return row;
  }

  /** The tables as they now stand. If its layout is a new object, stored states must be repacked. */
  compiled(): CompiledNetwork {
    if (this.changed || this.current!.heap !== this.heap.data) {
      const { fields } = this;
      if (!fits(this.layout, fields)) this.layout = planLayout(fields);
      const directories = Int32Array.from(fields, (field) => field.directory);
      const leaders = Int32Array.from(
        fields.filter((field) => field.leads),
        (field) => field.index,
      );
      const { layout, ranks, stages, chases } = this;
      this.current = { heap: this.heap.data, layout, directories, leaders, ranks, stages, chases };
      this.open = fields.filter((field) => field.growing);
      this.changed = false;
    }
    return this.current!;
  }

  /** The fields whose rows may be missing, as of the latest call of `compiled`. */
  openFields(): readonly Field[] {
    return this.open;
  }

  /** Writes the rows that one state needs. */
  fillFor(states: Int32Array, at: number): void {
    for (const field of this.open) field.fill(fieldValue(this.layout, states, at, field.index));
  }
}

/** Throws for a missing row. It would otherwise read as one with no transitions, which could turn a failure into a pass. */
export function unwrittenRow(field: number): never {
  throw new Error(`a row of field ${field} was read before it was written`);
}

function cellOf(event: number, mask: number): number {
  return (Math.imul(event, 0x9e3779b1) >>> 10) & mask;
}

export const ABSENT = -0x80000000;

/** The effect that a row gives an event, or ABSENT. */
export function lookUp(heap: Int32Array, row: number, event: number): number {
  const mask = heap[row + 1];
  const table = row + LEADS + 2 * heap[row];
  for (let cell = cellOf(event, mask); ; cell = (cell + 1) & mask) {
    const key = heap[table + 2 * cell];
    if (key === event + 1) return heap[table + 2 * cell + 1];
    if (key === 0) return ABSENT;
  }
}
