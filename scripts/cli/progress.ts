import { showBytes, type Progress } from '../../refinement/search/budget.js';

const count = (n: number): string => Math.round(n).toLocaleString('en-US');

/** Shows progress on one line of standard error, if that is a terminal. */
export function showProgress(what: string, { states, depth, seconds, memory }: Progress): void {
  if (!process.stderr.isTTY) return;
  const line = `${count(states)} states, ${count(states / seconds)}/s, depth ${count(depth)}, ${showBytes(memory)}: ${what}`;
  process.stderr.write(
    `\r${line.replace(/\p{Cc}/gu, ' ').slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`,
  );
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}
