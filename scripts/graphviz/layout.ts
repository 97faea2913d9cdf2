import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CspError } from '../../csp/base/diagnostic.js';
import { addressSpaceLeft } from '../../refinement/budget/machine.js';
import { addressHalt } from '../../refinement/budget/memory.js';

const MOST_SECONDS = 60;
/** Without this flag, WebAssembly reserves 10 GB of address space. It can be given only as a process starts. */
const FRUGAL = '--disable-wasm-trap-handler';

/** Lays out DOT as SVG, in a process of its own, which can be stopped and has an address space to itself. */
export function layOut(dot: string, signal: AbortSignal): Promise<string> {
  const entry = fileURLToPath(new URL('./layout-process.js', import.meta.url));
  const isLimited = addressSpaceLeft() < Infinity;
  const flags = isLimited && process.allowedNodeEnvironmentFlags.has(FRUGAL) ? [FRUGAL] : [];
  const options = { cwd: dirname(entry), signal, timeout: MOST_SECONDS * 1000, maxBuffer: Infinity };
  return new Promise((resolve, reject) => {
    const child = execFile(process.execPath, [...flags, entry], options, (error, svg) => {
      if (!error) return resolve(svg);
      const giveUp = (message: string): void => reject(new CspError({ code: 'inconclusive', message }));
      // Ctrl-C reaches the child too, and may end it first.
      if (signal.aborted || error.signal === 'SIGINT') giveUp('interrupted');
      else if (error.killed) giveUp(`the graph could not be laid out in ${MOST_SECONDS} s`);
      else if (isLimited) giveUp(`the graph could not be laid out, since ${addressHalt().reason}`);
      else if (error.syscall)
        giveUp(`the system would not start a process to lay out the graph (${error.code})`);
      else reject(error);
    });
    // A child that has died says why by its exit.
    child.stdin?.on('error', () => undefined).end(dot);
  });
}
