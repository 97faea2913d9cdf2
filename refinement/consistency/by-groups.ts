/**
 * Searches the runs in which only two or three processors read and write, at two addresses. The others respond, but do
 * nothing that they could have done at the start. A bug that needs no more then
 * costs about as much to find in a large system as in a small one. It proves nothing.
 */
import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { actorOf } from '../samples/swarm.js';
import { currentAccount } from '../scheduler/account.js';
import { Declined, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { searchUnambiguous } from './by-executions.js';
import { type ConsistencyAnswer, opened, type Protocol } from './protocol.js';

const ADDRESSES = 2;

const FOUND = path('refuters: a failure among a few processors');

/** The first two, the last two, and the same with three, for as far as those are not all. */
function groupsAmong(count: number): number[][] {
  const all = Array.from({ length: count }, (_, processor) => processor);
  return [2, 3].filter((size) => size < count).flatMap((size) => [all.slice(0, size), all.slice(-size)]);
}

export function* bySmallGroups(protocol: Protocol, resources: Resources): Task<ConsistencyAnswer> {
  const { processors, accesses } = protocol.memory;
  const account = currentAccount();
  const groups = groupsAmong(processors.length);
  const { process } = opened(protocol.subject, [...accesses.keys()]);
  for (const [searched, group] of groups.entries()) {
    account.progress = `${searched} of ${plural(groups.length, 'group')} searched`;
    const others = new Set(processors.filter((_, i) => !group.includes(i)));
    const trial = yield* searchUnambiguous(
      protocol,
      resources,
      [...accesses.values()].filter(
        ({ processor, address }) => group.includes(processor) && address < ADDRESSES,
      ),
      [...(yield* retrying(() => initialsOf(process)))].filter((event) => others.has(actorOf(event)!)),
    );
    if (trial.kind === 'declined') return trial;
    if (trial.kind === 'fails') {
      FOUND.taken++;
      return { ...trial, refutation: { ...trial.refutation, mayBeLong: true } };
    }
  }
  if (groups.length > 0) account.progress = `none of ${plural(groups.length, 'group')} shows a failure`;
  return new Declined('they hold no failure');
}
