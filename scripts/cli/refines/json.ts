/** FDR's `json`, which is one object for each file, and `framed_json`, which is one for each assertion. */
import type { Printed } from '../checking.js';
import { print } from '../terminal.js';
import { HIDDEN, NO_EVENT } from './behaviours.js';
import { type FdrResult, located, type Writer } from './results.js';

/** The fields of a behaviour that hold events. */
const EVENTS = new Set(['trace', 'revealed_trace', 'error_event', 'acceptance', 'acceptances', 'initials']);

type Nested<T> = T | Nested<T>[];

function printResultOf({ expression, file, line, value = '', error }: Printed): unknown {
  const errors = error ? [located(error, { file, line })] : [];
  return { print_statement: expression, location: `${file}:${line}:1`, result: value, errors };
}

export function jsonWriter(file: string, isFramed: boolean, emit = print): Writer {
  const errors: string[] = [];
  const warnings: string[] = [];
  const prints: unknown[] = [];
  const results: unknown[] = [];
  const numbers = new Map([NO_EVENT, HIDDEN, '✓'].map((name, number) => [name, number]));
  let hasEmitted = false;

  const numbered = (events: Nested<string>): Nested<number> => {
    if (Array.isArray(events)) return events.map(numbered);
    if (!numbers.has(events)) numbers.set(events, numbers.size);
    return numbers.get(events)!;
  };
  const withNumbers = (result: FdrResult): unknown =>
    JSON.parse(JSON.stringify(result, (key, value) => (EVENTS.has(key) ? numbered(value) : value)));
  const flush = (): void => {
    hasEmitted = true;
    emit(
      JSON.stringify({
        file_name: file,
        copyright_notice: 'cspmc, under the MIT licence. This is not FDR.',
        errors: errors.splice(0),
        warnings: warnings.splice(0),
        print_statement_results: prints.splice(0),
        results: results.splice(0),
        event_map: { ...[...numbers.keys()] },
      }),
    );
  };

  return {
    error: (diagnostic) => errors.push(located(diagnostic, { file })),
    warning: (diagnostic) => warnings.push(located(diagnostic, { file })),
    printed: (statement) => prints.push(printResultOf(statement)),
    result(result) {
      results.push(withNumbers(result));
      if (isFramed) flush();
    },
    end: () => hasEmitted || flush(),
  };
}
