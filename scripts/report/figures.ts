/** The figures of a check, in words that the terminal and the workbench share. */
import { grouped, plural, showBytes } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import type { Progress } from '../../refinement/lts/budget/budget.js';

/** In full while it is exact, and then to three figures. Digits may give a count that no number can hold. */
function count(n: number, digits?: string): string {
  if (n <= Number.MAX_SAFE_INTEGER) return grouped(Math.round(n));
  if (!digits && n >= Number.MAX_VALUE) return 'over 10^308';
  const [mantissa, exponent] = (digits ? Number(`0.${digits}`) : n).toExponential(2).split('e');
  return `${mantissa} × 10^${Number(exponent) + (digits?.length ?? 0)}`;
}

function counted(n: number, noun: string, digits?: string): string {
  return `${count(n, digits)} ${noun}${n === 1 ? '' : 's'}`;
}

export function showProgress({ states, depth, engine, seconds, memory, compression }: Progress): string {
  if (compression)
    return `${compression.stage} ${plural(compression.states, 'state')} for ${compression.name}, ${showBytes(memory)}`;
  if (engine === 'symbolic') return `at least ${counted(states, 'state')} in diagrams, ${showBytes(memory)}`;
  return `${count(states)} states, ${count(states / seconds)}/s, depth ${count(depth)}, ${showBytes(memory)}`;
}

export function showFigures({ process, engine, states, exactStates, transitions, seconds }: Result): string {
  const time = `${seconds.toFixed(2)} s`;
  // A plain condition has no search to measure.
  if (process === '') return time;
  const figures = [counted(states, 'state', exactStates), counted(transitions, 'transition'), time];
  return [...figures, ...(engine === 'symbolic' ? [engine] : [])].join(', ');
}
