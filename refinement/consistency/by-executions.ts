/** Searches among some of the executions. They prove consistency only if those turn out to be all. */
import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import type { Access } from '../executions/memory-interface.js';
import { currentAccount } from '../scheduler/account.js';
import { Declined, holds, type Task } from '../scheduler/task.js';
import type { Resources } from '../strategy/resources.js';
import { unambiguous, viewsForUnambiguous } from './confinement.js';
import { Histories } from './histories.js';
import { type ConsistencyAnswer, performsIn, type Protocol, type Trial } from './protocol.js';
import { windowsFor } from './window-specifications.js';

const MAX_UNAMBIGUOUS_VIEWS = 5;
const MAX_UNAMBIGUOUS_OPEN = 3;
const MAX_HISTORIES = 1_000_000;
const LONGEST_HISTORY = 24;
/** A process with at most so many histories of each length, such as a recorded run, is followed further. */
const NARROW = 200;
const LONGEST_NARROW_HISTORY = 384;

const EXHAUSTED = path('exhaustion: every execution tested');

/** Searches the unambiguous executions that use only some accesses, and none of the events of `blocked`. */
export function* searchUnambiguous(
  protocol: Protocol,
  resources: Resources,
  accesses: readonly Access[],
  blocked?: readonly number[],
): Task<Trial> {
  const { memory } = protocol;
  const addresses = new Set(accesses.filter(({ kind }) => kind !== 'fence').map(({ address }) => address));
  const views = Math.min(MAX_UNAMBIGUOUS_VIEWS, viewsForUnambiguous(addresses.size, memory));
  const confine = unambiguous(memory, accesses, blocked);
  // Each further open request makes the specification far larger, and so does the loss of open writes.
  for (let tries = 1; ; tries++) {
    const open = Math.min(tries, MAX_UNAMBIGUOUS_OPEN);
    const windows = windowsFor(protocol, { views, buffer: views, open, loses: tries > open }, accesses);
    const trial = yield* protocol.against(windows, resources, confine);
    if (trial.kind !== 'too strict' || !memory.hasRequests || tries > open) return trial;
  }
}

export function* byUnambiguousExecutions(protocol: Protocol, resources: Resources): Task<ConsistencyAnswer> {
  const { memory } = protocol;
  if (viewsForUnambiguous(memory.addresses.length, memory) > MAX_UNAMBIGUOUS_VIEWS)
    return new Declined('there are too many addresses and values');
  const trial = yield* searchUnambiguous(protocol, resources, [...memory.accesses.values()]);
  if (trial.kind === 'fails' || trial.kind === 'declined') return trial;
  if (trial.kind === 'holds') currentAccount().progress = 'they are all consistent';
  return new Declined('they hold no failure');
}

export function* byShortExecutions(protocol: Protocol, resources: Resources): Task<ConsistencyAnswer> {
  const { memory, model } = protocol;
  const account = currentAccount();
  for (let length = 1; ; length = length < LONGEST_HISTORY ? length + 1 : 2 * length) {
    const histories = new Histories(memory, model, length);
    const trial = yield* protocol.against(histories, resources);
    if (trial.kind === 'fails' || trial.kind === 'declined') return trial;
    if (trial.kind === 'too strict') throw new Error('two exact tests of an execution disagree');
    if (!histories.isCut) {
      EXHAUSTED.taken++;
      const lines = ['the exact test of every execution, since there are only so many'];
      return holds(
        { witness: { kind: 'every execution' }, lines, performs: performsIn(trial.evidence) },
        trial.statistics,
      );
    }
    account.progress = `every execution of up to ${plural(length, memory.hasRequests ? 'event' : 'operation')} is consistent`;
    const longest = histories.size <= NARROW * length ? LONGEST_NARROW_HISTORY : LONGEST_HISTORY;
    if (length >= longest || histories.size * memory.accesses.size > MAX_HISTORIES)
      return new Declined('there are too many longer executions');
  }
}
