/** What an invariant asked of the offers that break it, which may be far too many to read. */
import { collecting } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import { compareEvents, eventName, eventValue } from '../../csp/semantics/events.js';
import type { Data } from '../../csp/values/dots.js';
import type { Topic } from '../../csp/values/probed-set.js';
import { ExplicitSet, type SetValue } from '../../csp/values/sets.js';
import type { Ledger } from '../scheduler/ledger.js';
import type { Invariant } from '../lts/invariant.js';
import { briefBestEffort, bestEffort } from './best-effort.js';
import type { Counterexample } from './result.js';

const MOST_ABSENT = 100;
/** How many events of one topic are looked at, since it may have no end. */
const MOST_TRIED = 1000;
const MOST_TRIALS = 200;

/** Drops ever smaller stretches while the rest is still enough, and tells of each success. */
function narrow(all: number[], isEnough: (some: number[]) => boolean, hear: (some: number[]) => void): void {
  let kept = all;
  let trials = 0;
  for (let size = all.length; size > 0; size = size > 1 ? Math.ceil(size / 2) : 0)
    for (let from = 0; from < kept.length && trials++ < MOST_TRIALS;) {
      const fewer = kept.toSpliced(from, size);
      if (isEnough(fewer)) hear((kept = fewer));
      else from += size;
    }
}

function findAbsent(topics: readonly Topic[], offered: readonly Data[], into: Set<string>): void {
  for (const topic of topics) {
    // To list a channel is to ask for what it has, and not for each event that it lacks.
    if (offered.some(topic.covers)) continue;
    let tried = 0;
    for (const event of topic.named() as Iterable<Data>) {
      poll();
      if (into.size === MOST_ABSENT) return;
      if (tried++ === MOST_TRIED) break;
      if (topic.covers(event)) into.add(event.show());
    }
  }
}

export function inquiryOf(
  invariant: Invariant,
  holdsOf: (offers: SetValue) => boolean,
  offered: readonly number[],
  ledger: Ledger,
): Pick<Counterexample, 'asked' | 'absent'> {
  const topics = bestEffort(ledger, () => invariant.topicsFor(offered));
  if (!topics) return {};
  const asked = offered.filter((event) => topics.some(({ covers }) => covers(eventValue(event))));
  asked.sort(compareEvents);
  const breaks = (events: number[]): boolean =>
    collecting([], () => !holdsOf(ExplicitSet.of(events.map(eventValue)))) ?? false;
  let enough = asked;
  briefBestEffort(ledger, () => narrow(asked, breaks, (fewer) => (enough = fewer)));
  const absent = new Set<string>();
  briefBestEffort(ledger, () => findAbsent(topics, asked.map(eventValue), absent));
  return { asked: [...new Set([...enough, ...asked])].map(eventName), absent: [...absent] };
}
