import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { CspError } from '../../csp/base/diagnostic.js';

const MOST_SECONDS = 60;

/** Lays out DOT as SVG, in a thread so that it can be stopped. */
export async function layOut(dot: string, signal: AbortSignal): Promise<string> {
  const thread = new Worker(new URL('./layout-thread.js', import.meta.url), {
    workerData: dot,
    resourceLimits: { codeRangeSizeMb: 64 },
    execArgv: [],
  });
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const timer = setTimeout(stop, MOST_SECONDS * 1000);
  signal.addEventListener('abort', stop);
  try {
    return (await once(thread, 'message', { signal: stopper.signal }))[0] as string;
  } catch (error) {
    if (!stopper.signal.aborted) throw error;
    const message = signal.aborted ? 'interrupted' : `the graph could not be laid out in ${MOST_SECONDS} s`;
    throw new CspError({ code: 'inconclusive', message });
  } finally {
    clearTimeout(timer);
    await thread.terminate();
  }
}
