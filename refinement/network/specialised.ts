/**
 * A quicker form of the tables, for wide searches. Each value of a field has a record with a bit for each
 * synchronisation that it is ready for, so one AND finds those that can happen, and no attempt fails. A move is
 * stored as the bits that it flips. A synchronisation with a move that does not fit this form is left to the interpreter, and so is
 * a whole state if one of its leads does not.
 */
import { groupBy } from '../../csp/base/grouping.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { spareMemory } from '../budget/memory.js';
import { IntList } from '../lts/int-list.js';
import type { ProgramPath } from './interpreter.js';
import type { Layout } from './layout.js';
import {
  type CodeOutline,
  FIRST_MOVE,
  HEADER,
  LAST_MOVE,
  READY,
  successorCode,
  type SyncGroup,
  type SuccessorCode,
} from './successor-code.js';
import { successorLoop } from './successor-loop.js';
import { ABSENT, FORK, LEADS, lookUp, type CompiledNetwork } from './tables.js';

/** A synchronisation, with its fields in order. */
interface Line extends ProgramPath {
  readonly fields: readonly number[];
  /** The fields as a key. */
  readonly parties: string;
}

/** Where in a field's records a synchronisation has its bit and its change. */
interface RecordPlace {
  readonly offset: number;
  readonly bit: number;
  readonly parties: string;
}

/** A group of synchronisations that may need the interpreter, and the cell in which the code says which do. */
interface DeferredGroup {
  readonly cell: number;
  readonly lines: readonly ProgramPath[];
}

const GROUP_SIZE = 30;
/** Limits past which the plan would be too large to be quicker. */
const MAX_CELLS = 2 ** 24;
const MAX_ENTRIES = 16_384;
const MAX_PARTS = 500_000;
/** Every group is tested in every state. So beyond a few, they must not outnumber by much the leads that the interpreter would try. */
const FEW_GROUPS = 150;
const GROUPS_PER_LEAD = 3;
/** The fixed cost of compiling specialised code, in rows. */
const SPARE_ROWS = 5000;

export const STATES_PER_ROW = threshold('search: states for each specialised row', 0.5, [0, 0.0005]);

/** Generated code is slow until V8 has optimised it, which takes longer the larger it is. So it waits for a plan that lasts. */
const STATES_BEFORE_CODE = threshold('search: states before successor code is generated', 20_000, [0, 3]);
const CODE_PER_WAIT = 200;
const MAX_CODE = 4000;
const GENERATED = path('tables: generated successor code');

/** How many states must be expanded with the same tables, if they are to repay specialising so many rows. */
export function breakEven(rows: number, statesPerRow: number): number {
  return (SPARE_ROWS + rows) * statesPerRow;
}

export class Specialised {
  code?: SuccessorCode;
  table = new Int32Array(0);
  /** The moves that need no partner, as pairs of an event and a change. */
  readonly moves = new IntList();
  /** An upper bound on the number of successors of a state. */
  most = 0;
  deferred: DeferredGroup[] = [];

  /** The field that leads with each entry that has been met. */
  private readonly leaders = new Map<number, number>();
  private readonly lines = new Map<number, Line[] | undefined>();
  private leading = new Map<ProgramPath, RecordPlace>();
  private following: [event: number, RecordPlace][][] = [];
  private strides = new Map<number, number>();
  /** For each field, how far each value's row has got: 1 if its entries are known, 2 if it has a record. */
  private readonly progress: number[][] = [];
  private capacities: readonly number[] = [];
  private longest: number[] = [];
  private key = '';
  /** The parties to the synchronisations that have had a move with a patch, or with two outcomes. */
  private readonly irregular = new Set<string>();
  /** Whether a plan has proved too large. The tables only grow, so it is no use to try again. */
  private isTooLarge = false;
  /** For each field that leads, how many of its rows have been met, and how many leads they have. */
  private readonly tallies = new Map<number, { rows: number; leads: number }>();
  /** The program that each entry had when its lines were listed. */
  private readonly programs = new Map<number, number>();
  private layout?: Layout;
  private planned?: SuccessorCode;

  /** Catches up with the tables, whose fields have these numbers of values. */
  update(compiled: CompiledNetwork, counts: readonly number[]): void {
    const { heap, directories, layout } = compiled;
    this.code = undefined;
    if (this.isTooLarge) return;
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
      const { rows, leads } = this.tallies.get(field) ?? { rows: 0, leads: 0 };
      this.tallies.set(field, { rows: rows + 1, leads: leads + heap[row] });
      for (let lead = row + LEADS; lead < row + LEADS + 2 * heap[row]; lead += 2)
        this.leaders.set(heap[lead], field);
    });
    if (this.leaders.size > MAX_ENTRIES) return;
    const hasNewLines = this.listLines(heap);
    if (this.isTooLarge) return;
    const key = [this.irregular.size, compiled.leaders, layout.word, layout.shift, layout.mask].join(' ');
    if (
      hasNewLines ||
      key !== this.key ||
      counts.some((count, field) => count > this.capacities[field] && this.strides.has(field))
    ) {
      this.key = key;
      this.layout = layout;
      this.planned = this.plan(compiled, counts);
    }
    if (!this.planned) return;
    const irregulars = this.irregular.size;
    eachRow(this.strides.keys(), 2, (field, value, row) => this.writeRecord(heap, field, value, row));
    if (this.irregular.size > irregulars) return this.update(compiled, counts);
    this.most = this.longest.reduce((sum, length) => sum + length, this.leading.size);
    this.code = this.planned;
  }

  /** Lists the lines of each entry whose program is new, and answers whether there was one. */
  private listLines(heap: Int32Array): boolean {
    let isChanged = false;
    let parts = 0;
    for (const [entry, leader] of this.leaders) {
      if (this.programs.get(entry) !== heap[entry]) {
        this.programs.set(entry, heap[entry]);
        this.lines.set(entry, linesOf(heap, entry, leader));
        isChanged = true;
      }
      for (const { fields } of this.lines.get(entry) ?? []) parts += fields.length;
      if ((this.isTooLarge = parts > MAX_PARTS)) break;
    }
    return isChanged;
  }

  private plan({ leaders, layout }: CompiledNetwork, counts: readonly number[]): SuccessorCode | undefined {
    const lines = [...this.lines.values()].flatMap((some) => some ?? []);
    const strides = (this.strides = new Map(
      [...leaders, ...lines.flatMap(({ fields }) => fields)].map((field) => [field, HEADER]),
    ));
    this.leading = new Map();
    this.following = counts.map(() => []);
    this.longest = counts.map(() => 0);
    this.moves.length = 0;
    this.deferred = [];
    this.capacities = counts.map((count) => 2 * count);
    for (const progress of this.progress)
      progress?.forEach((stage, value) => (progress[value] = Math.min(stage, 1)));

    const cells = counts.map(() => 0);
    const groups: SyncGroup[] = [];
    const joint = lines.filter(({ partners }) => partners.length > 0);
    for (const [parties, alike] of groupBy(joint, ({ parties }) => parties)) {
      const isIrregular = this.irregular.has(parties);
      while (alike.length > 0) {
        const members = alike.splice(0, GROUP_SIZE);
        const [{ fields }] = members;
        const offsets = new Map(fields.map((field) => [field, strides.get(field)! + Number(isIrregular)]));
        for (const [field, offset] of offsets) strides.set(field, offset + 1 + members.length);
        const deferred = isIrregular ? cells.push(0) - 1 : 0;
        if (isIrregular) this.deferred.push({ cell: deferred, lines: members });
        groups.push({ fields, offsets: [...offsets.values()], events: cells.length, deferred });
        members.forEach((line, bit) => {
          const placeIn = (field: number): RecordPlace => ({ offset: offsets.get(field)!, bit, parties });
          cells.push(line.event);
          this.leading.set(line, placeIn(line.leader));
          for (const [field, event] of line.partners) this.following[field].push([event, placeIn(field)]);
        });
      }
    }
    let size = cells.length;
    for (const [field, stride] of strides) size = (cells[field] = size) + stride * this.capacities[field];
    const soloists = new Set(
      lines.flatMap(({ leader, partners }) => (partners.length === 0 ? [leader] : [])),
    );
    const tried = [...this.tallies.values()].reduce(
      (sum, { rows, leads }) => sum + leads / rows,
      counts.length,
    );
    this.isTooLarge =
      groups.length > FEW_GROUPS + GROUPS_PER_LEAD * tried || size > Math.min(MAX_CELLS, spareMemory() / 16);
    if (this.isTooLarge) return undefined;
    (this.table = new Int32Array(size)).set(cells);
    return this.codeFor({ strides, soloists, groups }, layout);
  }

  /** A loop over the records, which gives way to generated code once it has run for long enough. */
  private codeFor(outline: CodeOutline, layout: Layout): SuccessorCode {
    const size = outline.groups.reduce(
      (sum, { fields }) => sum + 3 * fields.length + layout.words,
      (outline.strides.size + outline.soloists.size) * layout.words,
    );
    const loop = successorLoop(outline, layout);
    if (size > MAX_CODE) return loop;
    let wait = STATES_BEFORE_CODE.value * (1 + Math.floor(size / CODE_PER_WAIT));
    return (states, at, targets, events, count, table, moves) => {
      if (wait-- === 0) {
        GENERATED.taken++;
        this.code = this.planned = successorCode(outline, layout);
      }
      return loop(states, at, targets, events, count, table, moves);
    };
  }

  /** Writes a row's record. It is not ready if a lead changes the network's shape by its program, or with no partner. */
  private writeRecord(heap: Int32Array, field: number, value: number, row: number): void {
    const { table, moves } = this;
    const record = table[field] + value * this.strides.get(field)!;
    const shift = this.layout!.shift[field];
    let isPlain = true;
    const join = ({ offset, bit, parties }: RecordPlace, effect: number): void => {
      if (effect < 0 || (table[record + offset] & (1 << bit)) !== 0) {
        // If the parties were not known to be irregular, the record has no cell for this mark, and `update` writes all again.
        this.irregular.add(parties);
        table[record + offset - 1] |= 1 << bit;
      }
      table[record + offset] |= 1 << bit;
      table[record + offset + 1 + bit] = (value ^ effect) << shift;
    };
    table[record + FIRST_MOVE] = moves.length;
    for (let lead = row + LEADS; lead < row + LEADS + 2 * heap[row]; lead += 2) {
      const lines = this.lines.get(heap[lead]);
      const effect = heap[lead + 1];
      isPlain &&= lines !== undefined;
      for (const line of lines ?? []) {
        if (line.partners.length > 0) join(this.leading.get(line)!, effect);
        else {
          isPlain &&= effect >= 0;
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
function linesOf(heap: Int32Array, entry: number, leader: number): Line[] | undefined {
  const lines: Line[] = [];
  const pending: [number, Line['partners']][] = [[heap[entry], []]];
  for (let next; (next = pending.pop());) {
    let [program] = next;
    const partners = [...next[1]];
    for (; program > 0 && heap[program] >= 0; program = heap[program + 2])
      partners.push([heap[program], heap[program + 1]]);
    if (program < 0) {
      const fields = [leader, ...partners.map(([field]) => field)].sort((a, b) => a - b);
      lines.push({ leader, entry, event: ~program, partners, fields, parties: String(fields) });
    } else if (program > 0) {
      if (heap[program] !== FORK || lines.length > GROUP_SIZE * GROUP_SIZE) return undefined;
      pending.push([heap[program + 2], partners], [heap[program + 3], partners]);
    }
  }
  return lines;
}
