/**
 * One worker's share of a breadth-first search. Each state has an owner, chosen by its hash, and a ply is a
 * series of rounds in which workers expand their own states and swap the successors.
 *
 * Whatever is reported is the least of its kind, so that it does not depend on who owns what.
 */
import { path } from '../../csp/base/tuning.js';
import { Halt } from '../budget/halt.js';
import { IntList } from '../lts/int-list.js';
import { compareStates } from '../lts/state-index.js';
import { fieldValue, repack } from '../network/layout.js';
import { breakEven, Specialised } from '../network/specialised.js';
import type { Stepper } from '../network/stepper.js';
import type { CompiledNetwork } from '../network/tables.js';
import type { WorkerShare } from '../scheduler/task.js';
import { Antichains } from './antichains.js';
import { type OfferReport, Offers } from './offers.js';
import { NO_FAULT, Product, type Goal } from './product.js';
import { Moves, type ValueClasses } from './recurrence.js';
import { Router } from './sharing/router.js';
import type { Transport } from './sharing/transport.js';
import { StateStore } from './store.js';

export interface PartitionSetup {
  readonly compiled: CompiledNetwork;
  readonly goal: Goal;
  /** The fields that may have values with no row. */
  readonly open: readonly number[];
  /** How many values each field has. */
  readonly counts: readonly number[];
  /** The coordinator's `STATES_PER_ROW`. */
  readonly statesPerRow: number;
  readonly maxStates: number;
  readonly maxMemory: number;
}

/** A state, with a number that ranks it or an event that leaves it. */
export interface TaggedState {
  readonly state: Int32Array;
  readonly tag: number;
}

export interface PlyReport {
  readonly states: number;
  readonly transitions: number;
  /** The rows that the new ply lacks, each as value * fields + field. */
  readonly missing: number[];
  /** The least state of the expanded ply that has a fault, tagged with the kind of fault. */
  readonly fault?: TaggedState;
  readonly overflowed: boolean;
  /** The events that this worker has seen for the first time. */
  readonly events: number[];
  /** What the states that were expanded offer, if that was asked. */
  readonly offers?: OfferReport;
}

const MORE = 1;
const FAULT = 2;
const HALT = 4;
const CROWDED = 8;
const BATCH = 512;
const ROUND = 1 << 17;
const PLIES_BETWEEN_LOOKS = 16;

const SPECIALISED = path('search: specialised successor code');

export class Partition {
  /** Why this worker could not go on. */
  halt?: Pick<Halt, 'reason' | 'limit'>;
  private store!: StateStore;
  /** Ply i runs from starts[i] to starts[i + 1] in the log. */
  private starts: number[] = [];
  private setup!: PartitionSetup;
  private product!: Product;
  private router!: Router;
  private antichains?: Antichains;
  private specialised!: Specialised;
  private performed!: IntList;
  /** For each value of each field, the latest ply whose report has it as missing. */
  private readonly listed: IntList[] = [];
  private discarding = false;
  private sent = 0;
  /** How many states have been expanded, or are about to be, since the tables last changed. */
  private streak = 0;
  private rows = 0;

  constructor(
    public transport: Transport,
    /** Hears the new states and transitions of the ply so far, and may throw a `Halt`. */
    private readonly look?: (states: number, transitions: number) => void,
  ) {}

  /** Starts a search. `depth` plies have passed if the coordinator has been searching alone. */
  begin(setup: PartitionSetup, depth: number): void {
    this.halt = undefined;
    this.discarding = false;
    this.sent = 0;
    this.performed = new IntList();
    const { layout } = setup.compiled;
    this.store = new StateStore(layout.words, setup.maxMemory, this.transport.peers);
    this.router = new Router(this.transport, this.store, layout, setup.goal);
    this.antichains = setup.goal.inclusion !== 0 ? new Antichains(layout.words) : undefined;
    this.specialised = new Specialised();
    this.adopt(setup);
    if (this.transport.rank === 0) this.store.log.push(new Int32Array(layout.words), 1);
    this.starts = [0];
    for (let ply = 0; ply <= depth; ply++) this.endPly();
  }

  /** Takes newer tables with the same layout. */
  adopt(setup: PartitionSetup): void {
    if (setup.compiled !== this.setup?.compiled || setup.goal !== this.setup.goal)
      this.product = new Product(setup.compiled, setup.goal);
    this.product.stepper.specialised = undefined;
    this.streak = 0;
    this.rows = setup.counts.reduce((sum, count) => sum + count, 0);
    this.setup = setup;
  }

  /** Moves every state to a new layout, and so to a new owner. */
  redistribute(setup: PartitionSetup): void {
    const from = this.setup.compiled.layout;
    const { log } = this.store;
    const starts = this.starts;
    const { sent } = this;
    this.store.close();
    this.begin(setup, 0);
    this.sent = sent;
    for (let ply = 1; ply < starts.length - 1; ply++) {
      const stretches = log.stretches(starts[ply], starts[ply + 1]);
      this.rounds(() => {
        const value = stretches.shift();
        if (value) this.router.route(repack(from, setup.compiled.layout, value), value.length / from.words);
        return value ? MORE : 0;
      });
      log.discardBefore(starts[ply + 1]);
      this.endPly();
    }
  }

  /** Expands the newest ply. If `ignored` is given, it notes the offers too: see `Offers`. */
  advance(ignored?: Uint8Array): PlyReport {
    const { product, store } = this;
    const { stepper } = product;
    const { words } = stepper;
    const before = store.log.size;
    const last = this.starts[this.starts.length - 1];
    let next = this.starts[this.starts.length - 2];
    if (!stepper.specialised) this.specialise(last - next);
    let transitions = 0;
    const events: number[] = [];
    let fault: TaggedState | undefined;
    const offers = ignored && this.attempt(() => new Offers(ignored));
    this.rounds(() => {
      for (const limit = transitions + ROUND; next < last && transitions < limit;) {
        const states = store.log.chunkOf(next);
        let at = store.log.offsetOf(next);
        stepper.count = 0;
        for (; next < last && at < states.length && stepper.count < BATCH; next++, at += words) {
          const first = stepper.count;
          const kind = product.expand(states, at);
          offers?.add(stepper, first, states, at);
          if (kind !== NO_FAULT) fault = least(fault, states, at, words, kind);
        }
        transitions += stepper.count;
        this.noteEvents(stepper, events);
        this.discarding ||= fault !== undefined || store.log.size > this.setup.maxStates;
        if (!this.discarding) this.router.route(stepper.targets, stepper.count);
      }
      if (transitions >= BATCH || this.starts.length % PLIES_BETWEEN_LOOKS === 0)
        this.look?.(store.log.size - before, transitions);
      return (next < last ? MORE : 0) | (fault ? FAULT : 0);
    });
    this.endPly();
    const missing = this.discarding ? [] : this.missingRows();
    return {
      states: store.log.size - before,
      transitions,
      missing,
      fault,
      overflowed: this.discarding,
      events,
      offers: offers && this.attempt(() => offers.report()),
    };
  }

  /** What the states of a ply offer. */
  survey(ply: number, ignored: Uint8Array): OfferReport | undefined {
    const { stepper } = this.product;
    return this.attempt(() => {
      const offers = new Offers(ignored);
      for (const states of this.stretches(ply)) {
        for (let at = 0; at < states.length; at += stepper.words) {
          stepper.count = 0;
          this.product.expand(states, at);
          offers.add(stepper, 0, states, at);
        }
        this.look?.(0, 0);
      }
      return offers.report();
    });
  }

  /** A state of a ply that leads to a given one, tagged with the event. */
  predecessor(ply: number, target: Int32Array): TaggedState | undefined {
    const { stepper } = this.product;
    const { words } = stepper;
    let found: TaggedState | undefined;
    this.specialise(this.starts[ply + 1]);
    for (const states of this.stretches(ply)) {
      for (let at = 0; at < states.length; at += words) {
        stepper.count = 0;
        this.product.expand(states, at);
        const { targets, events, count } = stepper;
        for (let i = 0; i < count; i++) {
          if (compareStates(targets, i * words, target, 0, words) === 0)
            found = least(found, states, at, words, events[i]);
        }
      }
    }
    return found;
  }

  /** A state of a ply that has a given value in a field. */
  holder(ply: number, field: number, value: number): TaggedState | undefined {
    const { layout } = this.setup.compiled;
    let found: TaggedState | undefined;
    for (const states of this.stretches(ply)) {
      for (let at = 0; at < states.length; at += layout.words) {
        if (fieldValue(layout, states, at, field) === value)
          found = least(found, states, at, layout.words, 0);
      }
    }
    return found;
  }

  /** The moves of the hidden steps that leave some plies. */
  hiddenMoves(first: number, last: number): Int32Array | undefined {
    return this.attempt(() =>
      new Moves(this.setup.compiled.layout).from(this.product, this.reread(first, last)),
    );
  }

  /** The states, up to a ply, that have a hidden step which may lie on a cycle. */
  suspects(last: number, classes: ValueClasses): Int32Array | undefined {
    return this.attempt(() =>
      new Moves(this.setup.compiled.layout).suspects(this.product, this.reread(0, last), classes),
    );
  }

  statesOf(ply: number): Int32Array[] {
    return this.stretches(ply).map((states) => states.slice());
  }

  /** The quicker form of the tables, if it repays expanding so many states. */
  specialisedFor(states: number): Specialised | undefined {
    this.specialise(states);
    return this.product.stepper.specialised;
  }

  end(): WorkerShare {
    this.antichains = undefined;
    this.store.close(true);
    return { states: this.store.log.size, bytes: this.sent };
  }

  private specialise(width: number): void {
    if (this.product.stepper.specialised || this.setup.goal.independence) return;
    this.streak += width;
    if (this.streak >= breakEven(this.rows, this.setup.statesPerRow)) this.specialiseNow();
  }

  private specialiseNow(): void {
    const { compiled, counts } = this.setup;
    const { stepper } = this.product;
    this.attempt(() => {
      this.specialised.update(compiled, counts);
      stepper.specialised = this.specialised;
      if (this.specialised.code) SPECIALISED.taken++;
    });
  }

  private stretches(ply: number): Int32Array[] {
    return this.store.log.stretches(this.starts[ply], this.starts[ply + 1]);
  }

  /** The states of some plies, which are to be expanded again. */
  private *reread(first: number, last: number): Generator<Int32Array> {
    const from = this.starts[first];
    const to = this.starts[last + 1];
    this.specialise(to - from);
    for (const states of this.store.log.stretches(from, to)) {
      this.look?.(0, 0);
      yield states;
    }
  }

  private endPly(): void {
    const { log } = this.store;
    const { antichains, setup } = this;
    if (antichains && !this.discarding)
      this.attempt(() => antichains.sift(log, this.starts.at(-1)!, setup.compiled, setup.goal));
    this.starts.push(log.size);
  }

  private noteEvents({ events, count }: Stepper, firsts: number[]): void {
    const { performed } = this;
    for (let i = 0, { data } = performed; i < count; i++) {
      const event = events[i];
      if (event < data.length && data[event] !== 0) continue;
      performed.reserve(Math.max(0, event + 1 - performed.length));
      (data = performed.data)[event] = firsts.push(event);
    }
  }

  /** Alternates work and exchange until nobody has more. A worker that halts still takes part in the exchange. */
  private rounds(work: () => number): void {
    const { store } = this;
    const receive = (states: Int32Array): void => {
      if (!this.discarding) this.attempt(() => store.insert(states, 0, states.length / store.words));
    };
    for (let flags = MORE; (flags & (MORE | HALT)) === MORE;) {
      const own = (this.attempt(work) ?? HALT) | (store.isCrowded ? CROWDED : 0);
      for (const { length } of this.router.outboxes) this.sent += 4 * length;
      flags = this.transport.swap(this.router.outboxes, own, receive, store.words);
      if (flags & (FAULT | HALT)) this.discarding = true;
      if (flags & CROWDED && !this.discarding) this.attempt(() => store.growIfNearlyCrowded());
    }
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return this.halt === undefined ? work() : undefined;
    } catch (error) {
      const { reason, limit } = Halt.from(error);
      this.halt = { reason, limit };
      return undefined;
    }
  }

  private missingRows(): number[] {
    const { compiled, open } = this.setup;
    const missing: number[] = [];
    const { log } = this.store;
    for (let next = this.starts[this.starts.length - 2]; open.length > 0 && next < log.size;) {
      const states = log.chunkOf(next);
      const from = log.offsetOf(next);
      const to = Math.min(states.length, from + (log.size - next) * log.words);
      for (let i = 0; i < open.length; i++) this.addMissing(compiled, states, from, to, open[i], missing);
      next += (to - from) / log.words;
    }
    return missing;
  }

  private addMissing(
    { heap, directories, layout }: CompiledNetwork,
    states: Int32Array,
    from: number,
    to: number,
    field: number,
    into: number[],
  ): void {
    const directory = directories[field];
    const shift = layout.shift[field];
    const mask = layout.mask[field];
    const { words } = layout;
    const listed = (this.listed[field] ??= new IntList());
    const ply = this.starts.length;
    for (let at = from + layout.word[field]; at < to; at += words) {
      const value = (states[at] >>> shift) & mask;
      if (heap[directory + value] !== 0) continue;
      listed.extendTo(value + 1);
      if (listed.data[value] !== ply) into.push(value * directories.length + field);
      listed.data[value] = ply;
    }
  }
}

export function least(
  best: TaggedState | undefined,
  states: Int32Array,
  at: number,
  words: number,
  tag: number,
): TaggedState {
  if (best && (best.tag - tag || compareStates(best.state, 0, states, at, words)) <= 0) return best;
  return { state: states.slice(at, at + words), tag };
}
