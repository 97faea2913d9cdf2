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
import { actorOf, Swarm } from '../samples/swarm.js';
import { Walker } from '../samples/walker.js';
import { currentAccount } from '../scheduler/account.js';
import { fails, type Fails, type Task } from '../scheduler/task.js';
import { retrying, stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { type ForbiddenExecution, historyOf, shownRun } from './protocol.js';

/** What a run may have, each chosen evenly from its list. */
const PROCESSORS = [2, 2, 2, 3, 3, 4];
const ADDRESSES = [1, 2, 2, 2, 3];
const OPERATIONS = [5, 7, 10, 14];
/** The bias of a step whose first field names another processor. It is never 0, since the group may need its replies. */
const OUTSIDERS = [0.0001, 0.001, 0.03, 1];
/** A repeated value hides most faults, since a read then has other writes to explain it. */
const REPEATS_VALUES = [false, false, false, true];
/** A run ends after so many steps with no access. */
const MOST_IDLE_STEPS = 50;

const FOUND = path('refuters: a failure on a random run');

/** What one run may do, and what it has done. */
class Scenario {
  readonly events: number[] = [];
  readonly length: number;
  private readonly processors: Set<number>;
  private readonly addresses: Set<number>;
  private readonly outsiders: number;
  private readonly repeatsValues: boolean;
  /** The cells that have been written, as address * values + value. */
  private readonly written = new Set<number>();
  /** By processor. */
  private readonly latest: Access[] = [];

  constructor(
    private readonly memory: MemoryInterface,
    random: Random,
  ) {
    this.processors = random.subset(random.among(PROCESSORS), memory.processors.length);
    this.addresses = random.subset(random.among(ADDRESSES), memory.addresses.length).add(-1);
    this.length = random.among(OPERATIONS) * (memory.hasRequests ? 2 : 1);
    this.outsiders = random.among(OUTSIDERS);
    this.repeatsValues = random.among(REPEATS_VALUES);
  }

  /** `actor` is the processor that the first field of the event names, or -1. */
  biasOf(access: Access | undefined, actor: number): number {
    if (!access) return actor < 0 || this.processors.has(actor) ? 1 : this.outsiders;
    if (!this.processors.has(access.processor) || !this.addresses.has(access.address)) return 0;
    // To do the same again at once shows nothing new.
    if (!access.phase && !isStore(access) && this.latest[access.processor] === access) return 0;
    if (!isStore(access) || this.repeatsValues) return 1;
    return Number(access.value !== this.memory.initial && !this.written.has(this.cellOf(access)));
  }

  record(access: Access): void {
    this.events.push(access.event);
    this.latest[access.processor] = access;
    if (isStore(access)) this.written.add(this.cellOf(access));
  }

  private cellOf({ address, value }: Access): number {
    return address * this.memory.values.length + value;
  }
}

/** It goes on until it finds a run whose accesses fail a test. That run has all but the accesses hidden. */
export function* byRandomRuns(
  subject: Process,
  memory: MemoryInterface,
  isAllowed: (accesses: readonly number[]) => boolean,
): Task<Fails<ForbiddenExecution>> {
  const account = currentAccount();
  const walker = yield* retrying(() => new Walker({ process: subject }));
  const swarm = new Swarm(walker);
  const actors: number[] = [];
  const isForbidden = (events: readonly number[]): boolean => {
    charge(COSTS.operation * events.length);
    return !isAllowed(events);
  };
  let runs = 0;
  yield* stepping(() => {
    swarm.restart(runs);
    const scenario = new Scenario(memory, swarm.random);
    const biasOf = (event: number): number =>
      scenario.biasOf(
        memory.accesses.get(event),
        (actors[event] ??= memory.processors.indexOf(actorOf(event)!)),
      );
    for (let idle = 0; scenario.events.length < scenario.length && idle < MOST_IDLE_STEPS; idle++) {
      const event = swarm.step(biasOf);
      if (event === undefined) break;
      if (!memory.accesses.has(event)) continue;
      scenario.record(memory.accesses.get(event)!);
      idle = 0;
    }
    if (isForbidden(scenario.events)) return true;
    account.progress = `${plural(++runs, 'execution')}, all consistent`;
    return undefined;
  });
  FOUND.taken++;
  walker.shrink(() => {
    const events = walker.strides.map(({ event }) => event);
    return (
      memory.accesses.has(events.at(-1)!) && isForbidden(events.filter((event) => memory.accesses.has(event)))
    );
  });
  const run = shownRun(walker.run, [...memory.accesses.keys()]);
  return fails({ run, history: historyOf(memory, run), mayBeLong: true }, statisticsOf(walker));
}
