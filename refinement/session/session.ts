/** Makes calls on a checker, one at a time, and gives it a fresh thread whenever the last one will not do. */
import type { Progress } from '../scheduler/ledger.js';
import { Halt, interruption } from '../budget/halt.js';
import { MB, defaultMemory } from '../budget/machine.js';
import { MEMORY_FLOOR, addressHalt, releaseMemory } from '../budget/memory.js';
import type { Checker, LoadRequest, Loaded } from './checker.js';
import {
  type Arguments,
  type CallOptions,
  type CheckerMethod,
  type CallOutcome,
  Stopped,
} from './protocol.js';
import { CheckerThread, DEEP_STACK_MB, USUAL_STACK_MB } from './thread.js';

export { type CallOptions, Stopped } from './protocol.js';

/** The part of a memory budget that earlier calls may hold before they are blamed for its running out. */
const BLAMELESS = 0.02;
/** The part of what a budget leaves free that a call may leave in use, and keep its thread and the caches there. */
const TOLERATED = 0.5;
/** The methods that leave in the thread what the next call needs. */
const PREPARING: readonly CheckerMethod[] = ['load', 'simulate', 'symbols', 'prefixes'];

interface CheckerCall {
  readonly method: CheckerMethod;
  readonly args: unknown[];
  readonly options: CallOptions;
  readonly closing: AbortSignal;
}

type Answered = CallOutcome & { readonly answer: unknown };

/** How one try at a call ended. */
interface Attempt {
  readonly ending: Promise<Answered>;
  readonly ranShort: boolean;
  /** Whether the verdict was known by the end of the try. */
  readonly isSettled: boolean;
}

export class Session {
  private thread?: CheckerThread;
  /** Settles once the threads that were given up have freed their memory. */
  private ended: Promise<unknown> = Promise.resolve();
  private queue: Promise<unknown> = Promise.resolve();
  private closer = new AbortController();
  /** What a new thread must load before it can stand in for the last. */
  private loaded?: LoadRequest;

  /** Set once a thread has been stopped while it may have been in the middle of talking to other ranks. */
  isOutOfStep = false;

  constructor(private readonly leadsRanks = false) {}

  /** A signal that aborts at the next `close`. */
  get closing(): AbortSignal {
    return this.closer.signal;
  }

  load(request: LoadRequest, options: CallOptions = {}): Promise<Loaded> {
    return this.call('load', [request], options);
  }

  /** Calls a method of the checker. Calls run one at a time, in order. */
  call<M extends CheckerMethod>(
    method: M,
    args: Arguments<M>,
    options: CallOptions = {},
  ): Promise<ReturnType<Checker[M]>> {
    const { closing } = this;
    const answer = this.queue.then(async () => {
      if (method === 'load') this.loaded = undefined;
      const { answer, spent } = await this.performWithinBudget({ method, args, options, closing });
      if (method === 'load' && !spent)
        this.loaded = { ...(args[0] as LoadRequest), texts: (answer as Loaded).texts };
      return answer;
    });
    this.queue = answer.catch(() => undefined);
    return answer as Promise<ReturnType<Checker[M]>>;
  }

  /** Frees the thread once the calls made so far have ended. */
  retire(): Promise<void> {
    const retired = this.queue.then(() => this.discard());
    this.queue = retired;
    return retired;
  }

  /** Interrupts the calls made so far, and frees the thread. A later call starts another. */
  close(): Promise<void> {
    this.closer.abort();
    this.closer = new AbortController();
    return this.discard();
  }

  private async discard(): Promise<void> {
    this.ended = Promise.all([this.ended, this.thread?.end()]).then(() => undefined);
    this.thread = undefined;
    await this.ended;
  }

  /**
   * Makes a call. A budget is for one call, so if memory runs out while earlier calls hold some, it starts again without
   * them.
   */
  private async performWithinBudget(call: CheckerCall): Promise<Answered> {
    const { signal, maxMemory = defaultMemory() } = call.options;
    const isBurdened =
      this.thread !== undefined &&
      process.memoryUsage.rss() - this.thread.baseline >
        BLAMELESS * Math.min(maxMemory, this.thread.heapMb * MB);
    const first = await this.attempt(call);
    if (!first.ranShort || !isBurdened || this.isOutOfStep || signal?.aborted) return first.ending;
    await this.discard();
    const second = await this.attempt(call);
    return (first.isSettled && !second.isSettled ? first : second).ending;
  }

  private async attempt(call: CheckerCall): Promise<Attempt> {
    let isSettled = false;
    const onProgress = (progress: Progress): void => {
      isSettled ||= Boolean(progress.refuted ?? progress.proved);
      call.options.onProgress?.(progress);
    };
    const ending = this.perform({ ...call, options: { ...call.options, onProgress } });
    const ranShort = await ending.then(
      (outcome) => outcome.ranShort,
      (error: unknown) => error instanceof Stopped && error.limit === 'memory',
    );
    return { ending, ranShort, isSettled };
  }

  /** Makes a call, and makes it again on a deep stack if it overflows the usual one. */
  private async perform(call: CheckerCall): Promise<Answered> {
    let spentMs = 0;
    let thread: CheckerThread | undefined;
    for (const stackMb of [USUAL_STACK_MB, DEEP_STACK_MB]) {
      if (this.isOutOfStep)
        throw new Stopped(new Halt('an earlier check was stopped midway, which ended the MPI job', 'method'));
      thread = this.thread ?? (await this.restart(stackMb, call));
      const started = performance.now();
      const outcome = await this.send(thread, call, spentMs);
      if (!outcome.overflowed || thread.stackMb === DEEP_STACK_MB) return outcome;
      spentMs = performance.now() - started;
    }
    throw new Stopped(
      new Halt(`this nests too deeply for a stack of ${thread!.stackMb} MB, and ${addressHalt().reason}`),
    );
  }

  /** Starts a thread, and brings it to where the last one was. */
  private async restart(stackMb: number, call: CheckerCall): Promise<CheckerThread> {
    const { maxMemory, signal } = call.options;
    await this.ended;
    if (call.closing.aborted) throw new Stopped(interruption());
    // Earlier answers are garbage in the caller's heap, which counts against the budget too.
    if (this.loaded && maxMemory !== undefined) releaseMemory();
    const thread = (this.thread = new CheckerThread(stackMb, maxMemory));
    if (!this.loaded) return thread;
    const load = {
      ...call,
      method: 'load',
      args: [this.loaded],
      options: { maxMemory, signal },
    } satisfies CheckerCall;
    const { answer, spent, overflowed } = await this.send(thread, load, 0);
    if (overflowed && stackMb < DEEP_STACK_MB) return this.restart(DEEP_STACK_MB, call);
    if (signal?.aborted) throw new Stopped(interruption());
    if (spent) throw new Stopped(answer ? new Halt((answer as Loaded).errors[0].message) : addressHalt());
    return thread;
  }

  private async send(thread: CheckerThread, call: CheckerCall, spentMs: number): Promise<Answered> {
    if (call.closing.aborted) throw new Stopped(interruption());
    const { method, args, options } = call;
    const { maxStates, maxMemory, timeout, workers, reductions, engine } = options;
    const search = { maxStates, maxMemory, timeout, workers, reductions, engine };
    let outcome: CallOutcome;
    try {
      outcome = await thread.send(
        { method, args, options: search, leadsRanks: this.leadsRanks, spentMs },
        options,
      );
    } catch (error) {
      this.isOutOfStep = this.leadsRanks;
      thread.dropAnswer();
      await this.discard();
      throw error;
    }
    const resident = process.memoryUsage.rss();
    const free = Math.max(maxMemory ?? defaultMemory(), MEMORY_FLOOR) - thread.baseline;
    const isBloated = !PREPARING.includes(method) && resident - thread.baseline > TOLERATED * free;
    if (method === 'load') thread.baseline = resident;
    if (outcome.spent || isBloated) await this.discard();
    return { ...outcome, answer: thread.takeAnswer() };
  }
}
