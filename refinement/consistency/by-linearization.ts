/**
 * Linearizability, one address at a time. If each processor waits for its replies, then the order in which operations take
 * effect keeps program order. So it also proves sequential consistency, and every weaker model (Herlihy and Wing, 1990).
 */
import { path } from '../../csp/base/tuning.js';
import { TICK } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { Conjunction } from '../lts/conjunction.js';
import { type Exhaustion, forbiddenRun } from '../lts/question.js';
import type { MonitorEvent, Specification } from '../lts/specification.js';
import { currentAccount } from '../scheduler/account.js';
import {
  type Answer,
  Declined,
  fails,
  holds,
  type Statistics,
  type Task,
  totalOf,
} from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import { againstLinearizable, lazily } from './linearizable.js';
import {
  type ConsistencyAnswer,
  type ForbiddenExecution,
  historyOf,
  performsIn,
  type Protocol,
  showing,
} from './protocol.js';

const PROVED = path('linearization: consistency proved from it');

/** It declines if a processor can have more than `mostOpen` requests open at one address, and no run with fewer fails. */
export function* searchLinearizable(
  process: Process,
  memory: MemoryInterface,
  mostOpen: number,
  resources: Resources,
): Task<Answer<Exhaustion, ForbiddenExecution>> {
  const performed = new Set<number>();
  const searches: Statistics[] = [];
  for (const address of memory.addresses.keys()) {
    for (let open = 1; open <= mostOpen; open++) {
      const { answer, specification } = yield* againstLinearizable(
        memory,
        address,
        open,
        function* (specification) {
          return { answer: yield* search({ process, specification }, resources), specification };
        },
      );
      if (answer.kind === 'declined') return answer;
      if (answer.kind === 'holds') {
        for (const event of answer.evidence.performed) performed.add(event);
        searches.push(answer.statistics);
        break;
      }
      const run = forbiddenRun(answer.refutation, specification);
      const history = historyOf(memory, run);
      if (!lazily(memory, address, Infinity).accepts(run.events))
        return fails({ run, history, mayBeLong: answer.refutation.mayBeLong }, answer.statistics);
    }
  }
  if (searches.length === memory.addresses.length) return holds({ performed }, totalOf(searches));
  return new Declined(
    `a processor can have more than ${mostOpen} requests open at one address, and no execution with fewer was found to break the claim`,
  );
}

/** The traces in which no processor does anything between a request and the next reply. */
function blocking({ processors, accesses }: MemoryInterface): Specification {
  const all = [...accesses.values()];
  const monitors = processors.map((_, processor): Specification => {
    const own = all.filter((access) => access.processor === processor);
    const states = [
      own.filter(({ phase }) => phase !== 'reply'),
      own.filter(({ phase }) => phase === 'reply'),
    ].map((allowed) => ({
      next: new Map(allowed.map(({ event, phase }) => [event, Number(phase === 'request')])),
    }));
    return { demands: (state) => states[state] };
  });
  const parts = new Map<number, MonitorEvent[]>(
    all.map(({ event, processor }) => [event, [{ monitor: processor, event }]]),
  );
  return new Conjunction({ monitors, parts: parts.set(TICK, []) });
}

export function* byLinearization(protocol: Protocol, resources: Resources): Task<ConsistencyAnswer> {
  const { subject, memory } = protocol;
  const account = currentAccount();
  const process = showing(subject, [...memory.accesses.keys()]);
  const declined = (reason: string): Declined => new Declined((account.progress = reason));
  const blocks = yield* search({ process, specification: blocking(memory) }, resources);
  if (blocks.kind !== 'holds') return blocks.kind === 'fails' ? declined('the ports do not block') : blocks;
  const answer = yield* searchLinearizable(process, memory, 1, resources);
  if (answer.kind === 'declined') return answer;
  if (answer.kind === 'fails') {
    const { run, mayBeLong } = answer.refutation;
    const trial = yield* retrying(() => protocol.judge(run, answer.statistics, mayBeLong));
    return trial.kind === 'fails' ? trial : declined('the memory is not linearizable');
  }
  PROVED.taken++;
  const lines = ['linearizability, with ports that block'];
  return holds(
    { witness: { kind: 'linearization' }, lines, performs: performsIn(answer.evidence) },
    answer.statistics,
  );
}
