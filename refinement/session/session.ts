/**
 * Runs a checker in a thread of its own. That keeps the caller responsive, gives the evaluator a deep stack,
 * and lets work be stopped even where it does not look at its budget.
 */
import { Worker } from 'node:worker_threads';
import { defaultMemory, memoryHalt, type Progress } from '../search/budget.js';
import { startThread } from '../search/threads.js';
import type { Checker, LoadRequest } from './checker.js';
import type { Arguments, Method, Reply, SearchOptions } from './protocol.js';

export interface CallOptions extends SearchOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** The thread had to be stopped from outside. */
export class Stopped extends Error {
  constructor(
    reason: string,
    readonly progress?: Progress,
  ) {
    super(reason);
  }
}

/** How long work may run on after it should have stopped. */
const GRACE_MS = 1500;
const MAX_HEAP_MB = 4096;

export class Session {
  private thread?: Worker;
  readonly searchers: Worker[] = [];
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private queue: Promise<unknown> = Promise.resolve();
  /** What a new thread must load before it can stand in for the last. */
  private loaded?: LoadRequest;

  /** Set once a thread has been stopped while it may have been in the middle of talking to other ranks. */
  isOutOfStep = false;

  constructor(private readonly leadsRanks = false) {}

  async load(request: LoadRequest, options: CallOptions = {}): Promise<ReturnType<Checker['load']>> {
    this.loaded = undefined;
    const loaded = await this.call('load', [request], options);
    this.loaded = { ...request, texts: loaded.texts };
    return loaded;
  }

  /** Calls run one at a time, in order. */
  call<M extends Method>(
    method: M,
    args: Arguments<M>,
    options: CallOptions = {},
  ): Promise<ReturnType<Checker[M]>> {
    const answer = this.queue.then(async () => {
      if (!this.thread && this.loaded)
        await this.send('load', [this.loaded], { maxMemory: options.maxMemory });
      return this.send(method, args, options);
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
    await Promise.all([thread, ...this.searchers.splice(0)].map((each) => each?.terminate()));
  }

  private start(maxMemory: number): Worker {
    const maxOldGenerationSizeMb = Math.max(
      512,
      Math.min(MAX_HEAP_MB, maxMemory / 2 ** 20, defaultMemory() / 2 ** 21),
    );
    const resourceLimits = { stackSizeMb: 1024, maxOldGenerationSizeMb, maxYoungGenerationSizeMb: 48 };
    const workerData = { cancelled: this.cancelled };
    return new Worker(new URL('./checker-thread.js', import.meta.url), {
      workerData,
      resourceLimits,
      execArgv: [],
    });
  }

  private send(
    method: Method,
    args: unknown[],
    { signal, onProgress, ...options }: CallOptions,
  ): Promise<unknown> {
    const { maxMemory = defaultMemory(), timeout = Infinity } = options;
    if (this.isOutOfStep)
      return Promise.reject(new Stopped('an earlier check was stopped midway, which ended the MPI job'));
    const thread = (this.thread ??= this.start(maxMemory));
    return new Promise((resolve, reject) => {
      let latest: Progress | undefined;
      let overdue: { reason: string; since: number } | undefined;
      const started = performance.now();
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
        finish(true, () => reject(new Stopped(reason, latest)));
      };
      const hear = (reply: Reply): void => {
        if ('answer' in reply) return finish(reply.spent, () => resolve(reply.answer));
        if ('seat' in reply) return void this.searchers.push(startThread(reply.seat));
        latest = reply.progress;
        onProgress?.(latest);
      };
      const fail = (error: NodeJS.ErrnoException): void =>
        error.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? stop('the evaluator ran out of memory')
          : finish(true, () => reject(error));
      const exited = (): void => stop('interrupted');
      const watchdog = setInterval(() => {
        const now = performance.now();
        if (signal?.aborted) overdue ??= { reason: 'interrupted', since: now };
        if (now - started > timeout * 1000)
          overdue ??= { reason: `the time budget of ${timeout} s ran out`, since: now };
        if (process.memoryUsage.rss() > 1.1 * maxMemory + 2 ** 27) stop(memoryHalt(maxMemory).reason);
        else if (overdue && now - overdue.since > GRACE_MS) stop(overdue.reason);
      }, 200);
      cancel();
      signal?.addEventListener('abort', cancel);
      thread.on('message', hear).on('error', fail).on('exit', exited).ref();
      thread.postMessage({ method, args, options, leadsRanks: this.leadsRanks });
    });
  }
}
