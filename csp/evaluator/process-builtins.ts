/** The values of the predefined functions that give processes. */
import { spend } from '../base/interrupts.js';
import { COMPRESSIONS } from '../names/builtins.js';
import { CHASE, Determinised } from '../semantics/chase.js';
import { TAU, eventName, eventNumber } from '../semantics/events.js';
import { Operation } from '../semantics/operation.js';
import { partiallyPrioritised, prioritised } from '../semantics/priority.js';
import { asProcess, type Process } from '../semantics/process.js';
import {
  buffer,
  chaos,
  delayed,
  exactChaos,
  loop,
  requireDistinct,
  run,
  timedSkip,
} from '../semantics/standard.js';
import { Transformed } from '../semantics/transforms.js';
import { intern } from '../values/intern.js';
import { EMPTY_SET, ExplicitSet, asSet } from '../values/sets.js';
import { asSequence } from '../values/structures.js';
import { asInt, fault, type Lazy, type Value } from '../values/value.js';
import { pairsOf, type Implementation } from './builtins.js';
import { substituteFor, type Observation } from './observation.js';

const eventPairs = (set: Lazy): [number, number][] =>
  pairsOf(asSet(set).members).map(([a, b]) => [eventNumber(a), eventNumber(b)]);

function bufferOf(name: string, args: Lazy[], isExact = false): Process {
  const capacity = asInt(args[0]);
  const signals = args.slice(1, -1).map(eventNumber);
  const pairs = eventPairs(args.at(-1)!);
  if (capacity < 1) throw fault('bad-argument', `${name} needs a capacity of at least 1, not ${capacity}`);
  requireDistinct(name, [...signals, ...pairs.flat()]);
  return buffer({
    name: isExact ? `exact ${name}` : name,
    capacity,
    delivery: new Map(pairs),
    key: args.map(intern),
    isExact,
    overflow: signals.length === 1 ? signals[0] : undefined,
    signals: signals.length === 2 ? { full: signals[0], empty: signals[1] } : undefined,
  });
}

/** In `order`, the first of each pair outranks the second. Tau and tick outrank all that is not `maximal`. */
function orderedPriority([process, ...args]: Lazy[]): Process {
  const [events, order, maximal] = args;
  const refuse = (problem: string): never => {
    throw fault('bad-argument', `prioritisepo: ${problem}`);
  };
  const above = new Map(asSet(events).members.map((event) => [eventNumber(event), new Set<number>()]));
  const tops = asSet(maximal).members.map(eventNumber);
  for (const event of [...eventPairs(order).flat(), ...tops]) {
    if (!above.has(event)) refuse(`${eventName(event)} is not among the prioritised events`);
  }
  for (const [high, low] of eventPairs(order)) above.get(low)!.add(high);
  for (const [event, higher] of above) {
    for (const next of higher) {
      spend(1 + above.get(next)!.size);
      above.get(next)!.forEach((further) => higher.add(further));
    }
    if (higher.has(event)) refuse(`the order has a cycle through ${eventName(event)}`);
    if (tops.includes(event) && higher.size > 0)
      refuse(`${eventName(event)} is said to be maximal, but is outranked`);
  }
  for (const [event, higher] of above) if (!tops.includes(event)) higher.add(TAU);
  return partiallyPrioritised(asProcess(process), above, args.map(intern));
}

const prioritise: Implementation = ([process, levels]) =>
  prioritised(asProcess(process), asSequence(levels).toArray().map(asSet));
const chase: Implementation = ([process]) => new Operation(CHASE, [asProcess(process)]);

const transforms = [...COMPRESSIONS, 'trace_watchdog', 'failure_watchdog'].map(
  (name): [string, Implementation] => [
    name,
    ([process, ...args]) => new Transformed(name, asProcess(process), args.map(intern)),
  ],
);

const PROCESS_FUNCTIONS: Record<string, Implementation> = {
  RUN: ([events]) => run(asSet(events)),
  CHAOS: ([events]) => chaos(asSet(events)),
  BUFFER: (args) => bufferOf('BUFFER', args),
  WEAK_BUFFER: (args) => bufferOf('WEAK_BUFFER', args),
  SIGNAL_BUFFER: (args) => bufferOf('SIGNAL_BUFFER', args),
  loop: ([body]) => loop(asProcess(body)),
  prioritise,
  prioritise_nocache: prioritise,
  prioritisepo: orderedPriority,
  chase,
  chase_nocache: chase,
  deter: ([process]) => new Determinised(asProcess(process)),
  ...Object.fromEntries(transforms),
};

/** For the functions whose usual results are short forms. */
const EXACT_FORMS: Record<string, Implementation> = {
  CHAOS: ([events]) => exactChaos(asSet(events)),
  WEAK_BUFFER: (args) => bufferOf('WEAK_BUFFER', args, true),
};

export function processFunction(name: string, observation: Observation): Implementation {
  if (observation !== 'failures' && name in EXACT_FORMS) return EXACT_FORMS[name];
  return PROCESS_FUNCTIONS[substituteFor(name, observation) ?? name];
}

/** Each takes its section's `tock` first. */
export const TIMED_FUNCTIONS: Record<string, (tock: Value, args: Lazy[]) => Value> = {
  WAIT: (tock, [units]) => delayed(eventNumber(tock), asInt(units), timedSkip(eventNumber(tock))),
  timed_priority: (tock, [process]) => prioritised(asProcess(process), [EMPTY_SET, ExplicitSet.of([tock])]),
};
