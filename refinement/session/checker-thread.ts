/** The entry point of the thread in which a script is evaluated and checked. */
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Budget, defaultWorkers } from '../search/budget.js';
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
  // A team that had no room to start may have it this time.
  if (teams.get(size)?.threshold === Infinity) teams.delete(size);
  if (size > 1 && !teams.has(size))
    teams.set(
      size,
      threadTeam(size, (seat) => reply({ seat }, seat.ports)),
    );
  return teams.get(size);
}

parentPort!.on('message', ({ method, args, options, leadsRanks, spentMs }: Request) => {
  const { workers = defaultWorkers(), reductions = true } = options;
  const isCancelled = (): boolean => Atomics.load(cancelled, 0) !== 0;
  const budget = new Budget(options, isCancelled, (progress) => reply({ progress }), spentMs);
  const call = checker[method] as (resources: Resources, ...args: unknown[]) => unknown;
  const answer = call.call(
    checker,
    { budget, reductions, team: leadsRanks ? (ranks ??= rankTeam()) : teamOf(workers) },
    ...args,
  );
  reply({ answer, spent: budget.cutOff, overflowed: budget.overflowed });
});
