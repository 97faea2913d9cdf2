/** FDR's `plain` format, whose `Result:` lines wrappers look for. */
import { grouped } from '../../../csp/base/diagnostic.js';
import { complainOf } from '../diagnostics.js';
import { print, printable } from '../terminal.js';
import { type Behaviour, type FdrCounterexample, NO_EVENT } from './behaviours.js';
import type { FdrOptions } from './options.js';
import type { Writer } from './results.js';

const BEHAVIOURS = { trace: 'Trace', min_acceptance: 'Failure', loop: 'Divergence' };

const under = (heading: string, lines: string[]): string[] => [
  heading,
  ...lines.map((line) => `    ${line}`),
];
const set = (events: string[]): string => `{${events.join(', ')}}`;
const sequence = (events: string[]): string => `<${events.filter((name) => name !== NO_EVENT).join(', ')}>`;

function showMachine(behaviour: Behaviour, name = behaviour.machine_name): string[] {
  const { type, trace, revealed_trace, error_event, acceptance, loop_start, child_behaviours } = behaviour;
  const events = revealed_trace ?? trace;
  return under(`${name} (${BEHAVIOURS[type]} Behaviour):`, [
    `Trace: ${sequence(events)}`,
    ...(acceptance ? [`Min Acceptance: ${set(acceptance)}`] : []),
    ...(error_event ? [`Error Event: ${error_event}`] : []),
    ...(type === 'loop' ? [`Repeats: ${sequence(events.slice(loop_start))}`] : []),
    ...(child_behaviours ?? []).flatMap((child) => showMachine(child)),
  ]);
}

function showSpecification({ trace, initials = [], acceptances }: Behaviour): string[] {
  return under('Specification Debug:', [
    `Trace: ${sequence(trace)}`,
    `Available Events: ${set(initials)}`,
    ...(acceptances ? [`Min Acceptances: ${set(acceptances.map(set))}`] : []),
  ]);
}

function showCounterexample(counterexample: FdrCounterexample, process: string): string[] {
  const { type, implementation_behaviour, specification_behaviour: specification } = counterexample;
  return under(`Counterexample (${type[0].toUpperCase()}${type.slice(1)} Counterexample)`, [
    ...(specification ? showSpecification(specification) : []),
    ...under(
      `${specification ? 'Implementation' : 'Machine'} Debug:`,
      showMachine(implementation_behaviour, process),
    ),
  ]);
}

export function plainWriter({ quiet }: FdrOptions): Writer {
  const show = (heading: string, lines: string[]): void => print(printable(under(heading, lines).join('\n')));
  return {
    error: (diagnostic) => complainOf([diagnostic]),
    warning: (diagnostic) => complainOf([diagnostic], 'warning'),
    printed({ expression, value, error }) {
      if (error) complainOf([error]);
      else show(`${expression}:`, [value!]);
    },
    result(result, { process, notes = [] }) {
      show(`${result.assertion_string}:`, [
        ...(quiet ? [] : under('Log:', notes)),
        `Result: ${result.result ? 'Passed' : 'Failed'}`,
        ...result.errors.map((error) => `Error: ${error}`),
        `Visited States: ${grouped(result.visited_states)}`,
        `Visited Transitions: ${grouped(result.visited_transitions)}`,
        `Visited Plys: ${grouped(result.visited_plys)}`,
        ...result.counterexamples.flatMap((each) => showCounterexample(each, process)),
      ]);
    },
    end: () => undefined,
  };
}
