/** The figures of a check, in words that the terminal and the workbench share. */
import { countOf, plural, showBytes, showCount } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import type { Progress } from '../../refinement/scheduler/ledger.js';

export function showProgress({ states, depth, engine, seconds, memory, compression }: Progress): string {
  if (compression)
    return `${compression.stage} ${plural(compression.states, 'state')} for ${compression.name}, ${showBytes(memory)}`;
  if (engine === 'symbolic') return `at least ${countOf(states, 'state')} in diagrams, ${showBytes(memory)}`;
  return `${showCount(states)} states, ${showCount(states / seconds)}/s, depth ${showCount(depth)}, ${showBytes(memory)}`;
}

export function showFigures({ process, engine, states, exactStates, transitions, seconds }: Result): string {
  const time = `${seconds.toFixed(2)} s`;
  // A plain condition has no search to measure.
  if (process === '') return time;
  const figures = [countOf(states, 'state', exactStates), countOf(transitions, 'transition'), time];
  return [...figures, ...(engine === 'symbolic' ? [engine] : [])].join(', ');
}
