/**
 * Puts the executions of random runs to the exact test. Most runs have a few processors at a few addresses, as litmus tests
 * do, so a larger system hides no more. It proves nothing.
 */
import { plural } from '../../csp/base/diagnostic.js';
import { charge } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import type { Process } from '../../csp/semantics/process.js';
import { type Access, isStore, type MemoryInterface } from '../executions/memory-interface.js';
import type { Random } from '../samples/random.js';
import { statisticsOf } from '../samples/random-runs.js';
import { Swarm } from '../samples/swarm.js';
import { Walker } from '../samples/walker.js';
import { currentAccount } from '../scheduler/account.js';
import { Declined, fails, type Fails, type Task } from '../scheduler/task.js';
import { retrying, stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { type ForbiddenExecution, historyOf, opened } from './protocol.js';

/** What a run may have, each chosen evenly from its list. */
const PROCESSORS = [2, 2, 2, 3, 3, 4];
const ADDRESSES = [1, 2, 2, 2, 3];
const STEPS = [30, 60, 120, 240];
/** The bias of a write. A low one lets the caches fill first. */
const WRITES = [0.03, 0.2, 1];
/** A repeated value hides most faults, since a read then has other writes to explain it. */
const REPEATS_VALUES = [false, false, false, false, true];
/** A factor on the bias of a read that shows something new, and of a write to an address that another processor can read. */
const TELLING = 30;
/** The exact test of a longer history would take too long. */
const MOST_ACCESSES = 24;

/** It stops once the last two thirds of its runs, and so many more, have shown no new history. */
const LEAST_RUNS = 200;
const MOST_REMEMBERED = 100_000;

const FOUND = path('refuters: a failure on a random run');

/** What one run may do, and what it has done. */
class Scenario {
  readonly events: number[] = [];
  readonly processors: Set<number>;
  readonly steps: number;
  private readonly addresses: Set<number>;
  private readonly writes: number;
  private readonly repeatsValues: boolean;
  /** The cells that have been written, as address * values + value. */
  private readonly written = new Set<number>();
  /** The reads and fences that have been done, and those that have been done since their processor last learnt or wrote anything. */
  private readonly done = new Set<Access>();
  private readonly stale = new Set<Access>();

  constructor(
    private readonly memory: MemoryInterface,
    private readonly walker: Walker,
    random: Random,
  ) {
    this.processors = random.subset(random.among(PROCESSORS), memory.processors.length);
    // A fence has no address.
    this.addresses = random.subset(random.among(ADDRESSES), memory.addresses.length).add(-1);
    this.steps = random.among(STEPS);
    this.writes = random.among(WRITES);
    this.repeatsValues = random.among(REPEATS_VALUES);
  }

  readonly biasOf = (event: number, successor: number): number => {
    const access = this.memory.accesses.get(event);
    if (!access) return Number(!this.walker.staysPut(successor));
    if (!this.processors.has(access.processor) || !this.addresses.has(access.address)) return 0;
    if (isStore(access)) {
      const isFresh = access.value !== this.memory.initial && !this.written.has(this.cellOf(access));
      if (!isFresh && !this.repeatsValues) return 0;
      return access.phase ? 1 : this.writes * (this.isContested(access) ? TELLING : 1);
    }
    if (!this.walker.staysPut(successor)) return 1;
    // A read that changes no state costs the run nothing, so it is done as soon as it would show something.
    return this.written.size === 0 || this.stale.has(access) ? 0 : TELLING;
  };

  record(access: Access): void {
    const { done, stale } = this;
    this.events.push(access.event);
    if (isStore(access)) this.written.add(this.cellOf(access));
    if (isStore(access) || (!done.has(access) && access.value !== this.memory.initial))
      for (const each of stale) if (each.processor === access.processor) stale.delete(each);
    done.add(access);
    stale.add(access);
  }

  private isContested({ processor, address }: Access): boolean {
    const { events, count } = this.walker.successors;
    for (let i = 0; i < count; i++) {
      const other = this.memory.accesses.get(events[i]);
      if (
        other?.kind === 'read' &&
        other.address === address &&
        other.processor !== processor &&
        this.processors.has(other.processor)
      )
        return true;
    }
    return false;
  }

  private cellOf({ address, value }: Access): number {
    return address * this.memory.values.length + value;
  }
}

/** Looks for a run whose accesses fail a test. The run that it answers has all but the accesses hidden. */
export function* byRandomRuns(
  subject: Process,
  memory: MemoryInterface,
  isAllowed: (accesses: readonly number[]) => boolean,
): Task<Fails<ForbiddenExecution> | Declined> {
  const account = currentAccount();
  const { process, shown } = opened(subject, [...memory.accesses.keys()]);
  const walker = yield* retrying(() => new Walker({ process }));
  const swarm = new Swarm(walker);
  const isForbidden = (events: readonly number[]): boolean => {
    charge(COSTS.operation * events.length);
    return !isAllowed(events);
  };
  let runs = 0;
  let latestNovelty = 0;
  const tested = new Set<string>();
  const isFound = yield* stepping(() => {
    swarm.restart(runs);
    const scenario = new Scenario(memory, walker, swarm.random);
    swarm.cast = new Set(
      [...swarm.starters.values()].filter((actor) => {
        const processor = memory.processors.indexOf(actor);
        return processor < 0 || scenario.processors.has(processor);
      }),
    );
    while (walker.strides.length < scenario.steps && scenario.events.length < MOST_ACCESSES) {
      const event = swarm.step(scenario.biasOf);
      if (event === undefined) break;
      if (memory.accesses.has(event)) scenario.record(memory.accesses.get(event)!);
    }
    const history = scenario.events.join();
    if (!tested.has(history)) {
      if (isForbidden(scenario.events)) return true;
      if (tested.size === MOST_REMEMBERED) tested.clear();
      tested.add(history);
      latestNovelty = runs;
    }
    account.progress = `${plural(++runs, 'execution')}, all consistent`;
    return runs > LEAST_RUNS + 2 * latestNovelty ? false : undefined;
  });
  if (!isFound) return new Declined('the runs only repeat themselves');
  FOUND.taken++;
  walker.shrink(() => {
    const events = walker.strides.map(({ event }) => event);
    return (
      memory.accesses.has(events.at(-1)!) && isForbidden(events.filter((event) => memory.accesses.has(event)))
    );
  });
  const run = shown(walker.run);
  return fails({ run, history: historyOf(memory, run), mayBeLong: true }, statisticsOf(walker));
}
