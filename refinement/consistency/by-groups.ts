/**
 * Searches the runs in which only two or three processors read and write, at two addresses. A bug that needs no more then
 * costs about as much to find in a large system as in a small one. It proves nothing.
 */
import { collecting } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { type Data, extend } from '../../csp/values/dots.js';
import { currentAccount } from '../scheduler/account.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, type Task } from '../scheduler/task.js';
import { SHARES } from '../scheduler/weights.js';
import type { Resources } from '../strategy/resources.js';
import { searchUnambiguous } from './by-executions.js';
import type { ConsistencyAnswer, Protocol } from './protocol.js';

const ADDRESSES = 2;

const FOUND = path('refuters: a failure among a few processors');

/** The first two, the last two, and the same with three, for as far as those are not all. */
function groupsAmong(count: number): number[][] {
  const all = Array.from({ length: count }, (_, processor) => processor);
  return [2, 3].filter((size) => size < count).flatMap((size) => [all.slice(0, size), all.slice(-size)]);
}

export function bySmallGroups(
  protocol: Protocol,
  channels: readonly Data[],
  resources: Resources,
): Task<ConsistencyAnswer> {
  const { processors, accesses } = protocol.memory;
  const account = currentAccount();
  const byProcessor = channels.filter((channel) =>
    processors.every((each) => collecting([], () => extend(channel, each))),
  );
  let searched = 0;

  /** The others may go on with their own steps, or be *frozen*: they then do no event whose first field names them. */
  function* searchGroups(areFrozen: boolean): Task<ConsistencyAnswer> {
    for (const group of groupsAmong(processors.length)) {
      const others = areFrozen ? processors.filter((_, i) => !group.includes(i)) : [];
      const trial = yield* searchUnambiguous(
        protocol,
        resources,
        [...accesses.values()].filter(
          ({ processor, address }) => group.includes(processor) && address < ADDRESSES,
        ),
        byProcessor.flatMap((channel) => others.map((other) => extend(channel, other)!)),
      );
      if (trial.kind === 'declined') return trial;
      if (trial.kind === 'fails') {
        FOUND.taken++;
        return { ...trial, refutation: { ...trial.refutation, mayBeLong: true } };
      }
      account.progress = `${++searched} of ${2 * groupsAmong(processors.length).length} searches found no failure`;
    }
    return new Declined('they hold no failure');
  }
  return portfolio(
    { share: SHARES.frozenOthers, start: () => searchGroups(true) },
    { share: SHARES.silentOthers, start: () => searchGroups(false) },
  );
}
