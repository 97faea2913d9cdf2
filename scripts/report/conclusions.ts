/** What is wrong at the end of a counterexample, in words that the terminal and the workbench share. */
import { grouped } from '../../csp/base/diagnostic.js';
import type { Counterexample } from '../../refinement/checks/result.js';

export function some(items: readonly string[], most: number, separator = ', '): string {
  return [...items.slice(0, most), ...(items.length > most ? [`... ${items.length - most} more`] : [])].join(
    separator,
  );
}

/** Gives the first word a capital, unless it is an event or some other piece of a script. */
export function capitalised(text: string): string {
  return text.replace(/^[a-z](?=[a-z]*(?:[ ,]|$))/, (letter) => letter.toUpperCase());
}

const MOST_LISTED = 24;

const set = (events: readonly string[]): string => `{${some(events, MOST_LISTED)}}`;
const just = (events: readonly string[]): string => (events.length === 0 ? 'nothing' : `only ${set(events)}`);

/** The heading of a counterexample that is an execution. */
export function breachOf({ model = 'SC' }: Counterexample): string {
  const quality = {
    SC: 'sequentially consistent',
    TSO: 'allowed by TSO',
    PSO: 'allowed by PSO',
    coherence: 'coherent',
    linearizable: model,
  };
  return `This execution is not ${quality[model]}`;
}

/** The events that lead up to what is wrong. */
export function stemOf({ kind, trace }: Counterexample): string[] {
  return kind === 'trace' || kind === 'revival' ? trace.slice(0, -1) : trace;
}

/** In the finer models, a row for each event of the stem, with what was offered just before it. */
export function offerRows(counterexample: Counterexample): string[][] | undefined {
  const { offers } = counterexample;
  const stem = stemOf(counterexample);
  if (!offers || stem.length === 0) return undefined;
  return [['offered', 'did'], ...stem.map((event, i) => [offers[i] ? set(offers[i]) : 'unstable', event])];
}

/** If the offers are too many to list, what the predicate asked about must not be among those left out. */
function brokenInvariant(offered: string[], asked: string[] = [], absent: string[] = []): string {
  if (offered.length <= MOST_LISTED || asked.length + absent.length === 0)
    return `the invariant is false of the events on offer, ${set(offered)}.`;
  const parts = [
    ...(asked.length > 0 ? [`${set(asked)}, which ${asked.length > 1 ? 'are' : 'is'} among them`] : []),
    ...(absent.length > 0
      ? [`${set(absent)}, which ${absent.length > 1 ? 'are' : 'is'} not among them`]
      : []),
  ];
  return `the invariant is false of the ${grouped(offered.length)} events on offer. It asked about ${parts.join(', and about ')}.`;
}

/** The end of a sentence that starts "After the trace ...". For an execution it is a sentence of its own. */
export function conclusionOf({
  kind,
  trace,
  allowed = [],
  offered = [],
  asked,
  absent,
  required = [],
  event,
  loop = [],
  allowedBy,
}: Counterexample): string {
  switch (kind) {
    case 'trace':
      return `the implementation can do ${trace.at(-1)}, but the specification allows ${just(allowed)}.`;
    case 'revival':
      return `the implementation may offer just ${set(offered)} and then do ${trace.at(-1)}, but where the specification offers no more than that, it can do ${just(allowed)}.`;
    case 'deadlock':
      return trace.at(-1) === '✓' ? 'the process has terminated.' : 'the process can do nothing more.';
    case 'refusal': {
      const demand =
        required.length === 0
          ? 'the specification is never stable there'
          : `it must offer all of ${some(required.map(set), 8, ' or ')}`;
      return `the implementation may offer ${just(offered)}, but ${demand}.`;
    }
    case 'divergence':
      return `the process can repeat these hidden steps for ever: ${some(loop, 100)}.`;
    case 'nondeterminism':
      return `the process can do ${event}, but may also refuse it and offer ${just(offered)}.`;
    case 'missing-trace':
      return `the process cannot do ${event}: it can do ${just(offered)}.`;
    case 'predicate':
      return 'the predicate is false.';
    case 'invariant':
      return brokenInvariant(offered, asked, absent);
    case 'lasso':
      return `the process ${loop.length === 0 ? 'can do nothing more' : `can repeat ${some(loop, 100)} for ever`}, and that run breaks the formula.`;
    case 'prefix':
      return 'the formula is broken, whatever happens next.';
    case 'execution':
      if (!allowedBy) return 'It is too long to be tried against the weaker models.';
      return allowedBy.length === 0
        ? 'None of the weaker models allows it either.'
        : `These weaker models allow it: ${allowedBy.join(', ')}.`;
  }
}
