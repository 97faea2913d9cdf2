/** Warns of a refinement or an invariant that holds for a reason which its author is unlikely to have meant. */
import { groupBy } from '../../csp/base/grouping.js';
import { eventValue, FIRST_VISIBLE } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Invariant } from '../lts/invariant.js';
import type { Specification } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { briefBestEffort, bestEffort } from './best-effort.js';
import type { Context, Remarks } from './context.js';
import { hidingOf, listEvents, sampleOf } from './hidden.js';

/** Whether a process ever does one of some events. Nothing if the search cannot tell. */
type Performs = (test: (event: number) => boolean) => boolean | undefined;

/** How far into a specification to look for what it demands. */
const NEAREST_STATES = 64;

const isVisible = (event: number): boolean => event >= FIRST_VISIBLE;

/** Warns of a refinement that may be vacuous. `source` is the process that the specification was made from, if any. */
export function warnIfVacuous(
  { specification, source }: { specification: Specification; source?: Process },
  { process, performs }: { process: Process; performs: Performs },
  { ledger, vacuous }: Resources & Remarks,
): void {
  const never = (test: (event: number) => boolean): boolean =>
    bestEffort(ledger, () => performs(test)) === false;
  const first = briefBestEffort(ledger, () => specification.demands(0));
  if (first?.chaotic) return vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  if (!first || ![...first.next.keys()].some(isVisible)) return;
  if (never(isVisible)) return vacuous('the implementation performs no visible event');
  const hidden = briefBestEffort(ledger, () => {
    const hides = source && hidingOf(process);
    if (!hides) return undefined;
    // To hide a part of a channel is a usual way to narrow a general specification, as Casper's scripts do.
    const channels = groupBy(constrainedBy(source), (event) => eventValue(event).head);
    return new Set([...channels.values()].filter((events) => events.every(hides)).flat());
  });
  if (hidden?.size && never((event) => hidden.has(event)))
    vacuous(`the specification constrains ${listEvents(hidden)}, which the implementation hides`);
}

/** The events that a specification allows after some traces and not after others. RUN and CHAOS name many, and constrain none. */
function constrainedBy(specification: Process): number[] {
  // The check's own form has been worked out as far as its engine went, and must not be left half written.
  const form = new NormalForm(new ProcessLts(specification), 'T');
  const counts = new Map<number, number>();
  let live = 0;
  for (let state = 0; state < Math.min(form.size, NEAREST_STATES); state++) {
    const events = [...form.demands(state).next.keys()].filter(isVisible);
    for (const event of events) counts.set(event, (counts.get(event) ?? 0) + 1);
    // A state that has stopped or terminated singles out no event.
    if (events.length > 0) live++;
  }
  return [...counts.keys()].filter((event) => counts.get(event)! < live);
}

/** Warns of an invariant that asks about hidden events. One that is merely never enabled may be just what the predicate says. */
export function warnIfBlind(invariant: Invariant, performed: ReadonlySet<number>, context: Context): void {
  const hidden = briefBestEffort(context.ledger, () => {
    const hides = hidingOf(context.subject);
    if (!hides) return [];
    return invariant.topics.flatMap(({ named }) => {
      const events = sampleOf(named());
      return events.every((event) => hides(event) && !performed.has(event)) ? events : [];
    });
  });
  if (hidden?.length)
    context.vacuous(`the predicate asks about ${listEvents(hidden)}, which the process hides`);
}
