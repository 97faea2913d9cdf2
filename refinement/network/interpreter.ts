/** Runs the programs of the tables on packed states. It allocates nothing once warm. */
import { ABSENT, FORK, LEADS, PATCH, lookUp, unwrittenRow, type CompiledNetwork } from './tables.js';

/** One path through the program of a lead. */
export interface ProgramPath {
  readonly leader: number;
  readonly entry: number;
  readonly event: number;
  readonly partners: readonly (readonly [field: number, event: number])[];
}

export class Interpreter {
  /** Successors pile up here, `count` of them, until the caller sets `count` back. */
  targets: Int32Array;
  events = new Int32Array(1024);
  count = 0;
  /** For each leader, where the successors that it led from the latest state end. */
  readonly ends: Int32Array;

  readonly words: number;
  private readonly heap: Int32Array;
  private readonly word: Int32Array;
  private readonly shift: Int32Array;
  private readonly mask: Int32Array;
  private readonly directories: Int32Array;
  private readonly leaders: Int32Array;
  /** The (field, effect) pairs of the synchronisation being tried. Most attempts fail, so nothing is copied yet. */
  private readonly trail: Int32Array;
  /** The row of each field of the state at hand. */
  private readonly rows: Int32Array;
  private readonly previous: Int32Array;
  private source: Int32Array;
  private at = 0;

  constructor(readonly compiled: CompiledNetwork) {
    ({ heap: this.heap, directories: this.directories, leaders: this.leaders } = compiled);
    ({ words: this.words, word: this.word, shift: this.shift, mask: this.mask } = compiled.layout);
    this.source = this.targets = new Int32Array(this.events.length * this.words);
    this.previous = new Int32Array(this.words);
    this.rows = new Int32Array(this.word.length);
    this.ends = new Int32Array(this.leaders.length);
    this.trail = new Int32Array(4 * this.word.length + 2);
  }

  /** Adds what the programs give for a state, whose rows must all be written. */
  protected interpret(source: Int32Array, at: number): void {
    const { heap, leaders, rows, words, word, shift, mask, directories, ends, trail } = this;
    for (let field = 0; field < rows.length; field++) {
      const value = (source[at + word[field]] >>> shift[field]) & mask[field];
      rows[field] = heap[directories[field] + value] || unwrittenRow(field);
    }
    let { count, targets, events } = this;
    for (let i = 0; i < leaders.length; i++) {
      const field = leaders[i];
      const row = rows[field];
      for (let lead = row + LEADS, end = lead + 2 * heap[row]; lead < end; lead += 2) {
        const entry = heap[lead];
        if ((heap[entry + 2] & ~heap[rows[heap[entry + 1]] + 2]) !== 0) continue;
        const start = heap[entry];
        // Most programs are a straight line of plain moves. Those are run here, and anything else is left to `run`.
        let program = start;
        let effect = heap[lead + 1];
        let depth = 0;
        trail[0] = field;
        trail[1] = effect;
        for (; program > 0 && effect >= 0 && heap[program] >= 0; program = heap[program + 2]) {
          depth += 2;
          trail[depth] = heap[program];
          trail[depth + 1] = effect = lookUp(heap, rows[heap[program]], heap[program + 1]);
        }
        if (effect === ABSENT || program === 0) continue;
        if (effect < 0 || program > 0 || count === events.length) {
          this.source = source;
          this.at = at;
          this.count = count;
          this.run(start, 2);
          ({ count, targets, events } = this);
          continue;
        }
        const to = count * words;
        events[count++] = ~program;
        targets[to] = source[at];
        for (let w = 1; w < words; w++) targets[to + w] = source[at + w];
        for (; depth >= 0; depth -= 2) {
          const moved = trail[depth];
          const cell = to + word[moved];
          targets[cell] =
            (targets[cell] & ~(mask[moved] << shift[moved])) | (trail[depth + 1] << shift[moved]);
        }
      }
      ends[i] = count;
    }
    this.count = count;
  }

  /** Adds the successors that one path gives, in a state where all of its parties are ready for it. */
  protected follow(path: ProgramPath, source: Int32Array, at: number): void {
    const { heap, trail } = this;
    this.source = source;
    this.at = at;
    const row = this.rowOf(path.leader);
    for (let lead = row + LEADS, end = lead + 2 * heap[row]; lead < end; lead += 2) {
      if (heap[lead] !== path.entry) continue;
      trail[0] = path.leader;
      trail[1] = heap[lead + 1];
      this.movePartners(path, 0);
    }
  }

  private movePartners(path: ProgramPath, first: number): void {
    const { heap, trail } = this;
    const { partners } = path;
    for (let i = first; i < partners.length; i++) {
      const field = partners[i][0];
      let effect = lookUp(heap, this.rowOf(field), partners[i][1]);
      trail[2 * i + 2] = field;
      for (; effect < 0 && heap[~effect] !== 0; effect = ~heap[~effect]) {
        trail[2 * i + 3] = effect;
        this.movePartners(path, i + 1);
      }
      trail[2 * i + 3] = effect;
    }
    this.emit(path.event, 2 * partners.length + 2);
  }

  private rowOf(field: number): number {
    const value = (this.source[this.at + this.word[field]] >>> this.shift[field]) & this.mask[field];
    return this.heap[this.directories[field] + value];
  }

  /**
   * Makes the first successor that the hidden leads of some fields give, unless there is none or a row is missing.
   * If the state `isSuccessor` of the last call, only the rows that its step changed are looked up again.
   */
  firstHiddenStep(source: Int32Array, at: number, fields: Int32Array, isSuccessor: boolean): boolean {
    const { heap, rows, word, shift, mask, directories, trail, previous } = this;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i];
      const bits = source[at + word[field]];
      if (isSuccessor && bits === previous[word[field]]) continue;
      rows[field] = heap[directories[field] + ((bits >>> shift[field]) & mask[field])];
      if (rows[field] === 0) return false;
    }
    for (let w = 0; w < previous.length; w++) previous[w] = source[at + w];
    this.source = source;
    this.at = at;
    this.count = 0;
    for (let i = 0; i < fields.length; i++) {
      const list = heap[rows[fields[i]] - 1];
      for (let lead = list + 1, end = lead + 2 * heap[list]; lead < end; lead += 2) {
        const entry = heap[lead];
        if ((heap[entry + 2] & ~heap[rows[heap[entry + 1]] + 2]) !== 0) continue;
        trail[0] = fields[i];
        trail[1] = heap[lead + 1];
        this.run(heap[entry], 2);
        if (this.count > 0) return true;
      }
    }
    return false;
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
        operation === PATCH ? ~heap[program + 1] : lookUp(heap, this.rows[operation], heap[program + 1]);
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

  patch(to: number, patch: number): void {
    const clearing = this.heap[patch + 1];
    if (clearing !== 0) this.assignAll(to, this.heap[clearing]);
    this.assignAll(to, patch + 2);
  }

  private assignAll(to: number, list: number): void {
    const { heap } = this;
    for (let i = list + 1, end = i + 2 * heap[list]; i < end; i += 2) this.assign(to, heap[i], heap[i + 1]);
  }

  protected grow(): void {
    const { events, targets } = this;
    (this.events = new Int32Array(events.length * 2)).set(events);
    (this.targets = new Int32Array(targets.length * 2)).set(targets);
  }
}
