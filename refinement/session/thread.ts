/**
 * A checker's thread, seen from outside. It keeps the caller responsive, gives the evaluator a deep stack,
 * and lets work be stopped even where it does not look at its budget.
 */
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { CspError } from '../../csp/base/diagnostic.js';
import { isRefusedThread, startThread } from '../explicit/sharing/threads.js';
import type { Progress } from '../scheduler/ledger.js';
import { isStackOverflow } from '../scheduler/guard.js';
import { Halt, interruption, timeHalt } from '../budget/halt.js';
import { MB, addressSpaceLeft, defaultMemory } from '../budget/machine.js';
import { ADDRESS_MARGIN, MEMORY_FLOOR, addressHalt, memoryHalt } from '../budget/memory.js';
import { type CallOptions, type CallOutcome, type Reply, type Request, Stopped } from './protocol.js';

/** How long work may run on after it should have stopped. */
const GRACE_MS = 1500;
const WATCH_EVERY_MS = 10;
/** How far past its memory budget work may go before it is stopped from outside. */
const OVERDRAFT = 1.04;
const MAX_HEAP_MB = 4096;
/** The stack of a new thread. Windows commits a whole stack at once, so only a call that overflows it gets `DEEP_STACK_MB`. */
export const USUAL_STACK_MB = 32;
export const DEEP_STACK_MB = 1024;
const CODE_RANGE_MB = 64;
/** The address space that a thread needs beside its stack: its code, its first heap and the C library's arenas. */
const THREAD_MAPPED = (CODE_RANGE_MB + 320) * MB + ADDRESS_MARGIN;

/** Whether an error says that the working directory is gone. Node asks for that directory whenever it starts a thread. */
function isHomeless(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.syscall === 'uv_cwd';
}

function refusal(error: unknown): unknown {
  if (isHomeless(error))
    return new CspError({
      code: 'no-directory',
      message: 'the working directory has been deleted: start again from one that exists',
    });
  return isRefusedThread(error)
    ? new Stopped(
        new Halt(
          'the system would not start a thread: it is short of memory, or at its limit of processes',
          'method',
        ),
      )
    : error;
}

export class CheckerThread {
  readonly stackMb: number;
  readonly heapMb: number;
  readonly searchThreads: { terminate(): Promise<number> }[] = [];
  /** The resident bytes of the process when this thread had done nothing but load its script. */
  baseline = process.memoryUsage.rss();
  private readonly worker: Worker;
  /** The port where answers wait unread, so that a large one need not be in memory beside the heap that made it. */
  private readonly answers: MessagePort;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));

  constructor(stackMb: number, maxMemory = defaultMemory()) {
    const roomMb = Math.floor((addressSpaceLeft() - THREAD_MAPPED) / MB);
    if (roomMb < USUAL_STACK_MB) throw new Stopped(addressHalt());
    this.stackMb = Math.min(stackMb, roomMb);
    this.heapMb = Math.max(512, Math.min(MAX_HEAP_MB, maxMemory / MB, defaultMemory() / MB / 2));
    const { port1, port2 } = new MessageChannel();
    this.answers = port1;
    try {
      this.worker = new Worker(new URL('./checker-thread.js', import.meta.url), {
        workerData: { cancelled: this.cancelled, answers: port2 },
        transferList: [port2],
        resourceLimits: {
          stackSizeMb: this.stackMb,
          codeRangeSizeMb: CODE_RANGE_MB,
          maxOldGenerationSizeMb: this.heapMb,
          maxYoungGenerationSizeMb: 48,
        },
        execArgv: [],
      });
    } catch (error) {
      throw refusal(error);
    }
    // A failure to start may come after the call that waited for it has been given up.
    this.worker.on('error', () => undefined);
  }

  /** The answer to the latest request. It can be taken once, even after the thread has ended. */
  takeAnswer(): unknown {
    return receiveMessageOnPort(this.answers)?.message;
  }

  dropAnswer(): void {
    this.answers.close();
  }

  async end(): Promise<void> {
    await Promise.all([this.worker, ...this.searchThreads].map((each) => each.terminate()));
  }

  /** Sends a request and waits for its end. If this throws, the thread may still be at work, and must be ended. */
  send(request: Request, { signal, onProgress }: CallOptions): Promise<CallOutcome> {
    const { worker } = this;
    const { maxMemory = defaultMemory(), timeout = Infinity } = request.options;
    return new Promise((resolve, reject) => {
      let latest: Progress | undefined;
      let notes: string[] | undefined;
      let overdue: { halt: Halt; since: number } | undefined;
      const started = performance.now() - request.spentMs;
      const cancel = (): unknown => Atomics.store(this.cancelled, 0, Number(signal?.aborted ?? false));
      const finish = (settle: () => void): void => {
        clearInterval(watchdog);
        signal?.removeEventListener('abort', cancel);
        worker.off('message', hear).off('error', fail).off('exit', exited).unref();
        settle();
      };
      const stop = (halt: Halt): void =>
        finish(() =>
          reject(new Stopped(halt, latest, notes, Math.round(performance.now() - started) / 1000)),
        );
      const hear = (reply: Reply): void => {
        if ('spent' in reply) return finish(() => resolve(reply));
        if ('endpoint' in reply) {
          const searchThread = startThread(reply.endpoint);
          searchThread?.on('error', (error) => isHomeless(error) && fail(error));
          if (searchThread) this.searchThreads.push(searchThread);
          return;
        }
        latest = reply.progress;
        notes = reply.notes ?? notes;
        onProgress?.(latest);
      };
      const fail = (error: NodeJS.ErrnoException): void => {
        if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') stop(new Halt('the evaluator ran out of memory'));
        else if (isStackOverflow(error) && this.stackMb < DEEP_STACK_MB)
          finish(() => resolve({ spent: true, overflowed: true, ranShort: false }));
        else finish(() => reject(refusal(error)));
      };
      const exited = (): void => stop(interruption());
      cancel();
      worker.postMessage(request);
      const watchdog = setInterval(() => {
        const now = performance.now();
        if (signal?.aborted) overdue ??= { halt: interruption(), since: now };
        if (now - started > timeout * 1000) overdue ??= { halt: timeHalt(timeout), since: now };
        if (process.memoryUsage.rss() > OVERDRAFT * Math.max(maxMemory, MEMORY_FLOOR))
          stop(memoryHalt(maxMemory));
        else if (addressSpaceLeft() < ADDRESS_MARGIN / 2) stop(addressHalt());
        else if (overdue && now - overdue.since > GRACE_MS) stop(overdue.halt);
      }, WATCH_EVERY_MS);
      signal?.addEventListener('abort', cancel);
      worker.on('message', hear).on('error', fail).on('exit', exited).ref();
    });
  }
}
