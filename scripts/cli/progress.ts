import type { Progress } from '../../refinement/scheduler/ledger.js';
import { showProgress } from '../report/figures.js';

/** Shows progress on one line of standard error, if that is a terminal. */
export function printProgress(what: string, progress: Progress): void {
  if (!process.stderr.isTTY) return;
  const line = `${showProgress(progress)}: ${what}`.replace(/\p{Cc}/gu, ' ');
  process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}
