/** Our results in FDR's terms, from which each format is written. */
import type { Diagnostic } from '../../../csp/base/diagnostic.js';
import type { Detailed } from '../../../refinement/checks/detail.js';
import type { Result } from '../../../refinement/checks/result.js';
import type { Printed } from '../checking.js';
import { type FdrCounterexample, translate } from './behaviours.js';
import type { FdrOptions } from './options.js';

export interface FdrResult {
  readonly assertion_string: string;
  readonly result: 0 | 1;
  readonly is_negated: 0 | 1;
  readonly visited_states: number;
  readonly visited_transitions: number;
  readonly visited_plys: number;
  readonly errors: string[];
  readonly counterexamples: FdrCounterexample[];
}

/** Writes one file's report in one format. */
export interface Writer {
  error(diagnostic: Diagnostic): void;
  warning(diagnostic: Diagnostic): void;
  printed(statement: Printed): void;
  result(result: FdrResult, ours: Result): void;
  end(): void;
}

/** Wrappers look for `FILE:LINE:`, so a diagnostic with no place of its own takes that of what it is about. */
export function located(diagnostic: Diagnostic, about: { file: string; line?: number }): string {
  const { code, message, file, line, column = 1, trace } = diagnostic;
  const place = line === undefined ? `${about.file}:${about.line ?? 1}:1` : `${file}:${line}:${column}`;
  const after = trace?.length ? `, after the trace <${trace.join(', ')}>` : '';
  return `${place}: ${code === 'inconclusive' ? 'inconclusive: ' : ''}${message}${after}`;
}

/** FDR has only two verdicts. So whatever is not a proof is a 0, and says why in its errors. */
export function resultOf(result: Detailed, isNegated: boolean, options: FdrOptions): FdrResult {
  const { verdict, reason = '', error, counterexample } = result;
  const isDecided = verdict === 'pass' || verdict === 'fail';
  return {
    assertion_string: result.assertion,
    result: verdict === 'pass' ? 1 : 0,
    is_negated: isNegated ? 1 : 0,
    visited_states: result.states,
    visited_transitions: result.transitions,
    visited_plys: result.detail?.plies ?? 0,
    errors: isDecided ? [] : [located(error ?? { code: verdict, message: reason }, result)],
    counterexamples: counterexample && !options.brief ? [translate(counterexample, result, options)] : [],
  };
}
