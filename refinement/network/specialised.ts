/**
 * A quicker form of the tables, for wide searches. Each value of a field has a record with a bit for each
 * synchronisation that it is ready for, so one AND finds those that can happen, and no attempt fails. A move is
 * stored as the bits that it flips. Whatever does not fit this form is left to the general stepper.
 */
import { groupBy } from '../../csp/base/grouping.js';
import { IntList } from '../lts/int-list.js';
import type { Layout } from './layout.js';
import {
  FIRST_MOVE,
  HEADER,
  LAST_MOVE,
  READY,
  successorCode,
  type SyncGroup,
  type SuccessorCode,
} from './successor-code.js';
import { ABSENT, FORK, LEADS, PATCH, lookUp, type CompiledNetwork } from './tables.js';

/** One path through the program of a lead. */
interface ProgramPath {
  readonly leader: number;
  readonly event: number;
  readonly partners: readonly (readonly [field: number, event: number])[];
}

/** Where in a field's records a synchronisation has its bit and its change. */
interface RecordPlace {
  readonly offset: number;
  readonly bit: number;
}

const GROUP_SIZE = 30;
/** Limits past which the code would be too long for V8 to optimise, or the table too large to be quicker. */
const MAX_CODE = 1400;
const MAX_CELLS = 2 ** 24;
const MAX_LINES = 4096;

export class Specialised {
  code?: SuccessorCode;
  table = new Int32Array(0);
  /** The moves that need no partner, as pairs of an event and a change. */
  readonly moves = new IntList();
  /** An upper bound on the number of successors of a state. */
  most = 0;

  /** The field that leads with each entry that has been met. */
  private readonly leaders = new Map<number, number>();
  private lines = new Map<number, ProgramPath[] | undefined>();
  private leading = new Map<ProgramPath, RecordPlace>();
  private following: [event: number, RecordPlace][][] = [];
  private strides = new Map<number, number>();
  /** For each field, how far each value's row has got: 1 if its entries are known, 2 if it has a record. */
  private readonly progress: number[][] = [];
  private capacities: readonly number[] = [];
  private longest: number[] = [];
  private key = '';
  /** Whether the code has proved too long. The tables only grow, so it is no use to try again. */
  private isTooLong = false;
  private layout?: Layout;
  private planned?: SuccessorCode;

  /** Catches up with the tables, whose fields have these numbers of values. */
  update(compiled: CompiledNetwork, counts: readonly number[]): void {
    const { heap, directories, layout } = compiled;
    this.code = undefined;
    if (this.isTooLong || compiled.leaders.length * layout.words > MAX_CODE) return;
    const eachRow = (
      fields: Iterable<number>,
      stage: number,
      visit: (field: number, value: number, row: number) => void,
    ): void => {
      for (const field of fields) {
        const progress = (this.progress[field] ??= []);
        while (progress.length < counts[field]) progress.push(0);
        for (let value = 0; value < counts[field]; value++) {
          if (progress[value] >= stage || heap[directories[field] + value] === 0) continue;
          visit(field, value, heap[directories[field] + value]);
          progress[value] = stage;
        }
      }
    };
    eachRow(compiled.leaders, 1, (field, _, row) => {
      for (let lead = row + LEADS; lead < row + LEADS + 2 * heap[row]; lead += 2)
        this.leaders.set(heap[lead], field);
    });
    if (this.leaders.size > MAX_LINES) return;
    const lines = new Map(
      Array.from(this.leaders, ([entry, leader]) => [entry, linesOf(heap, heap[entry], leader)]),
    );
    const key = JSON.stringify([
      [...lines],
      [...compiled.leaders],
      [...layout.word],
      [...layout.shift],
      [...layout.mask],
    ]);
    if (
      key !== this.key ||
      counts.some((count, field) => count > this.capacities[field] && this.strides.has(field))
    ) {
      this.key = key;
      this.lines = lines;
      this.layout = layout;
      this.planned = this.plan(compiled, counts);
    }
    if (!this.planned) return;
    eachRow(this.strides.keys(), 2, (field, value, row) => this.writeRecord(heap, field, value, row));
    this.most = this.longest.reduce((sum, length) => sum + length, this.leading.size);
    this.code = this.planned;
  }

  private plan({ leaders, layout }: CompiledNetwork, counts: readonly number[]): SuccessorCode | undefined {
    const lines = [...this.lines.values()].flatMap((some) => some ?? []);
    const fieldsOf = ({ leader, partners }: ProgramPath): number[] =>
      [leader, ...partners.map(([field]) => field)].sort((a, b) => a - b);
    const strides = (this.strides = new Map(
      [...leaders, ...lines.flatMap(fieldsOf)].map((field) => [field, HEADER]),
    ));
    this.leading = new Map();
    this.following = counts.map(() => []);
    this.longest = counts.map(() => 0);
    this.moves.length = 0;
    this.capacities = counts.map((count) => 2 * count);
    for (const progress of this.progress)
      progress?.forEach((stage, value) => (progress[value] = Math.min(stage, 1)));

    const cells = counts.map(() => 0);
    const groups: SyncGroup[] = [];
    const joint = lines.filter(({ partners }) => partners.length > 0);
    for (const alike of groupBy(joint, (line) => String(fieldsOf(line))).values()) {
      while (alike.length > 0) {
        const members = alike.splice(0, GROUP_SIZE);
        const fields = fieldsOf(members[0]);
        const offsets = fields.map((field) => strides.get(field)!);
        fields.forEach((field, i) => strides.set(field, offsets[i] + 1 + members.length));
        groups.push({ fields, offsets, events: cells.length });
        members.forEach((line, bit) => {
          cells.push(line.event);
          this.leading.set(line, { offset: offsets[fields.indexOf(line.leader)], bit });
          line.partners.forEach(([field, event]) =>
            this.following[field].push([event, { offset: offsets[fields.indexOf(field)], bit }]),
          );
        });
      }
    }
    let size = cells.length;
    for (const [field, stride] of strides) size = (cells[field] = size) + stride * this.capacities[field];
    const soloists = new Set(
      lines.flatMap(({ leader, partners }) => (partners.length === 0 ? [leader] : [])),
    );
    const codeSize = groups.reduce(
      (sum, { fields }) => sum + 3 * fields.length + layout.words,
      (strides.size + soloists.size) * layout.words,
    );
    this.isTooLong = size > MAX_CELLS || codeSize > MAX_CODE;
    if (this.isTooLong) return undefined;
    (this.table = new Int32Array(size)).set(cells);
    return successorCode({ strides, soloists, groups }, layout);
  }

  /**
   * Writes a row's record. It is not ready if the row changes the network's shape, or has two outcomes for one
   * synchronisation.
   */
  private writeRecord(heap: Int32Array, field: number, value: number, row: number): void {
    const { table, moves } = this;
    const record = table[field] + value * this.strides.get(field)!;
    const shift = this.layout!.shift[field];
    let isPlain = true;
    const join = ({ offset, bit }: RecordPlace, effect: number): void => {
      isPlain &&= effect >= 0 && (table[record + offset] & (1 << bit)) === 0;
      table[record + offset] |= 1 << bit;
      table[record + offset + 1 + bit] = (value ^ effect) << shift;
    };
    table[record + FIRST_MOVE] = moves.length;
    for (let lead = row + LEADS; lead < row + LEADS + 2 * heap[row]; lead += 2) {
      const lines = this.lines.get(heap[lead]);
      const effect = heap[lead + 1];
      isPlain &&= lines !== undefined && effect >= 0;
      for (const line of lines ?? []) {
        if (line.partners.length > 0) join(this.leading.get(line)!, effect);
        else {
          moves.push(line.event);
          moves.push((value ^ effect) << shift);
        }
      }
    }
    table[record + LAST_MOVE] = moves.length;
    this.longest[field] = Math.max(this.longest[field], (moves.length - table[record + FIRST_MOVE]) / 2);
    for (const [event, place] of this.following[field]) {
      const effect = lookUp(heap, row, event);
      if (effect !== ABSENT) join(place, effect);
    }
    table[record + READY] = Number(isPlain);
  }
}

/** The paths through a program, unless one has a patch or there are too many. */
function linesOf(heap: Int32Array, start: number, leader: number): ProgramPath[] | undefined {
  const lines: ProgramPath[] = [];
  const pending: [number, ProgramPath['partners']][] = [[start, []]];
  for (let next; (next = pending.pop());) {
    const [program, partners] = next;
    if (program < 0) lines.push({ leader, event: ~program, partners });
    if (program <= 0) continue;
    const [operation, argument, then, otherwise] = heap.subarray(program, program + 4);
    if (operation === PATCH || lines.length > GROUP_SIZE * GROUP_SIZE) return undefined;
    if (operation === FORK) pending.push([then, partners], [otherwise, partners]);
    else pending.push([then, [...partners, [operation, argument]]]);
  }
  return lines;
}
