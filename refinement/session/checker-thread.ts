/** The entry point of the thread in which a script is evaluated and checked. */
import { availableParallelism } from 'node:os';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Budget } from '../search/budget.js';
import type { Team } from '../search/link.js';
import { rankTeam } from '../search/ranks.js';
import type { Resources } from '../search/strategy.js';
import { threadTeam } from '../search/threads.js';
import { Checker } from './checker.js';
import type { Reply, Request } from './protocol.js';

const { cancelled } = workerData as { cancelled: Int32Array };
const checker = new Checker();
const reply = (message: Reply, transfer?: MessagePort[]): void => parentPort!.postMessage(message, transfer);
let ranks: Team | undefined;
const teams = new Map<number, Team>();

function teamOf(size: number): Team | undefined {
  if (size > 1 && !teams.has(size))
    teams.set(
      size,
      threadTeam(size, (seat) => reply({ seat }, seat.ports)),
    );
  return teams.get(size);
}

parentPort!.on('message', ({ method, args, options, leadsRanks }: Request) => {
  const { workers = availableParallelism(), reductions = true } = options;
  const isCancelled = (): boolean => Atomics.load(cancelled, 0) !== 0;
  const budget = new Budget(options, isCancelled, (progress) => reply({ progress }));
  const call = checker[method] as (resources: Resources, ...args: unknown[]) => unknown;
  const answer = call.call(
    checker,
    { budget, reductions, team: leadsRanks ? (ranks ??= rankTeam()) : teamOf(workers) },
    ...args,
  );
  reply({ answer, spent: budget.cutOff });
});
