/** The figures of a check, in words that the terminal and the workbench share. */
import { plural, showBytes } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import type { Progress } from '../../refinement/lts/budget/budget.js';

const count = (n: number): string => Math.round(n).toLocaleString('en-US');

export function showProgress({ states, depth, seconds, memory, compression }: Progress): string {
  if (compression)
    return `${compression.stage} ${plural(compression.states, 'state')} for ${compression.name}, ${showBytes(memory)}`;
  return `${count(states)} states, ${count(states / seconds)}/s, depth ${count(depth)}, ${showBytes(memory)}`;
}

export function showFigures({ states, transitions, seconds }: Result): string {
  return `${plural(states, 'state')}, ${plural(transitions, 'transition')}, ${seconds.toFixed(2)} s`;
}
