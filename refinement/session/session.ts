/**
 * Runs a checker in a thread of its own. That keeps the caller responsive, gives the evaluator a deep stack,
 * and lets work be stopped even where it does not look at its budget.
 */
import { Worker } from 'node:worker_threads';
import type { Progress } from '../lts/budget/budget.js';
import { isStackOverflow } from '../lts/budget/guard.js';
import { MB, addressSpaceLeft, defaultMemory } from '../lts/budget/machine.js';
import { ADDRESS_MARGIN, MEMORY_FLOOR, addressHalt, memoryHalt } from '../lts/budget/memory.js';
import { isRefusedThread, startThread } from '../explicit/sharing/threads.js';
import type { Checker, LoadRequest, Loaded } from './checker.js';
import type { Arguments, Method, Outcome, Reply, SearchOptions } from './protocol.js';

export interface CallOptions extends SearchOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** The thread had to be stopped from outside. */
export class Stopped extends Error {
  constructor(
    reason: string,
    readonly progress?: Progress,
    /** What the thread last said had grown. */
    readonly notes?: string[],
  ) {
    super(reason);
  }
}

/** How long work may run on after it should have stopped. */
const GRACE_MS = 1500;
const WATCH_EVERY_MS = 10;
/** How far past its memory budget work may go before it is stopped from outside. */
const OVERDRAFT = 1.04;
const MAX_HEAP_MB = 4096;
/** Windows commits a whole stack at once, so only a call that overflows the first is given the second. */
const USUAL_STACK_MB = 32;
const DEEP_STACK_MB = 1024;
const CODE_RANGE_MB = 64;
/** The address space that a thread needs beside its stack: its code, its first heap and the C library's arenas. */
const THREAD_MAPPED = (CODE_RANGE_MB + 320) * MB + ADDRESS_MARGIN;

function refusal(error: unknown): unknown {
  return isRefusedThread(error)
    ? new Stopped('the system would not start a thread: it is short of memory, or at its limit of processes')
    : error;
}

export class Session {
  private thread?: Worker;
  /** The stack of the latest thread. */
  private stackMb = 0;
  readonly searchThreads: { terminate(): Promise<number> }[] = [];
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private queue: Promise<unknown> = Promise.resolve();
  /** What a new thread must load before it can stand in for the last. */
  private loaded?: LoadRequest;

  /** Set once a thread has been stopped while it may have been in the middle of talking to other ranks. */
  isOutOfStep = false;

  constructor(private readonly leadsRanks = false) {}

  load(request: LoadRequest, options: CallOptions = {}): Promise<Loaded> {
    return this.call('load', [request], options);
  }

  /** Calls run one at a time, in order. */
  call<M extends Method>(
    method: M,
    args: Arguments<M>,
    options: CallOptions = {},
  ): Promise<ReturnType<Checker[M]>> {
    const answer = this.queue.then(async () => {
      if (method === 'load') this.loaded = undefined;
      const { answer, spent } = await this.perform(method, args, options);
      if (method === 'load' && !spent)
        this.loaded = { ...(args[0] as LoadRequest), texts: (answer as Loaded).texts };
      return answer;
    });
    this.queue = answer.catch(() => undefined);
    return answer as Promise<ReturnType<Checker[M]>>;
  }

  /** Closes once the calls made so far have ended. */
  retire(): Promise<void> {
    return this.queue.then(() => this.close());
  }

  async close(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await Promise.all([thread, ...this.searchThreads.splice(0)].map((each) => each?.terminate()));
  }

  /** Makes a call, and makes it again on a deep stack if it overflows the usual one. */
  private async perform(method: Method, args: unknown[], options: CallOptions): Promise<Outcome> {
    let spentMs = 0;
    for (const stackMb of [USUAL_STACK_MB, DEEP_STACK_MB]) {
      if (this.isOutOfStep) throw new Stopped('an earlier check was stopped midway, which ended the MPI job');
      const thread = this.thread ?? (await this.restart(stackMb, options));
      const started = performance.now();
      const outcome = await this.send(thread, method, args, options, spentMs);
      if (!outcome.overflowed || this.stackMb === DEEP_STACK_MB) return outcome;
      spentMs = performance.now() - started;
    }
    throw new Stopped(`this nests too deeply for a stack of ${this.stackMb} MB, and ${addressHalt().reason}`);
  }

  /** Starts a thread, and brings it to where the last one was. */
  private async restart(stackMb: number, options: CallOptions): Promise<Worker> {
    const { maxMemory = defaultMemory() } = options;
    const thread = (this.thread = this.start(stackMb, maxMemory));
    if (!this.loaded) return thread;
    const { answer, spent, overflowed } = await this.send(thread, 'load', [this.loaded], { maxMemory }, 0);
    if (overflowed && stackMb < DEEP_STACK_MB) return this.restart(DEEP_STACK_MB, options);
    if (spent) throw new Stopped((answer as Loaded | undefined)?.errors[0].message ?? addressHalt().reason);
    return thread;
  }

  private start(stackMb: number, maxMemory: number): Worker {
    const roomMb = Math.floor((addressSpaceLeft() - THREAD_MAPPED) / MB);
    if (roomMb < USUAL_STACK_MB) throw new Stopped(addressHalt().reason);
    this.stackMb = Math.min(stackMb, roomMb);
    const resourceLimits = {
      stackSizeMb: this.stackMb,
      codeRangeSizeMb: CODE_RANGE_MB,
      maxOldGenerationSizeMb: Math.max(512, Math.min(MAX_HEAP_MB, maxMemory / MB, defaultMemory() / MB / 2)),
      maxYoungGenerationSizeMb: 48,
    };
    try {
      return new Worker(new URL('./checker-thread.js', import.meta.url), {
        workerData: { cancelled: this.cancelled },
        resourceLimits,
        execArgv: [],
      });
    } catch (error) {
      throw refusal(error);
    }
  }

  private send(
    thread: Worker,
    method: Method,
    args: unknown[],
    { signal, onProgress, ...options }: CallOptions,
    spentMs: number,
  ): Promise<Outcome> {
    const { maxMemory = defaultMemory(), timeout = Infinity } = options;
    return new Promise((resolve, reject) => {
      let latest: Progress | undefined;
      let notes: string[] | undefined;
      let overdue: { reason: string; since: number } | undefined;
      const started = performance.now() - spentMs;
      const cancel = (): unknown => Atomics.store(this.cancelled, 0, Number(signal?.aborted ?? false));
      const finish = (spent: boolean, settle: () => void): void => {
        clearInterval(watchdog);
        signal?.removeEventListener('abort', cancel);
        thread.off('message', hear).off('error', fail).off('exit', exited).unref();
        if (spent && this.thread === thread) void this.close().then(settle);
        else settle();
      };
      const stop = (reason: string): void => {
        this.isOutOfStep = this.leadsRanks;
        finish(true, () => reject(new Stopped(reason, latest, notes)));
      };
      const hear = (reply: Reply): void => {
        if ('answer' in reply) return finish(reply.spent, () => resolve(reply));
        if ('endpoint' in reply) {
          const searchThread = startThread(reply.endpoint);
          if (searchThread) this.searchThreads.push(searchThread);
          return;
        }
        latest = reply.progress;
        notes = reply.notes ?? notes;
        onProgress?.(latest);
      };
      const fail = (error: NodeJS.ErrnoException): void => {
        if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') stop('the evaluator ran out of memory');
        else if (isStackOverflow(error) && this.stackMb < DEEP_STACK_MB)
          finish(true, () => resolve({ answer: undefined, spent: true, overflowed: true }));
        else {
          this.isOutOfStep = this.leadsRanks;
          finish(true, () => reject(refusal(error)));
        }
      };
      const exited = (): void => stop('interrupted');
      const watchdog = setInterval(() => {
        const now = performance.now();
        if (signal?.aborted) overdue ??= { reason: 'interrupted', since: now };
        if (now - started > timeout * 1000)
          overdue ??= { reason: `the time budget of ${timeout} s ran out`, since: now };
        if (process.memoryUsage.rss() > OVERDRAFT * Math.max(maxMemory, MEMORY_FLOOR))
          stop(memoryHalt(maxMemory).reason);
        else if (addressSpaceLeft() < ADDRESS_MARGIN / 2) stop(addressHalt().reason);
        else if (overdue && now - overdue.since > GRACE_MS) stop(overdue.reason);
      }, WATCH_EVERY_MS);
      cancel();
      signal?.addEventListener('abort', cancel);
      thread.on('message', hear).on('error', fail).on('exit', exited).ref();
      thread.postMessage({ method, args, options, leadsRanks: this.leadsRanks, spentMs });
    });
  }
}
