/** A loaded script, as programs and front ends use it. */
import { Observable } from 'rxjs';
import { CspError, diagnose, type Diagnostic } from '../../csp/base/diagnostic.js';
import { simulate, type Simulation } from '../../csp/simulation/simulation.js';
import type { DetailLevel } from '../checks/detail.js';
import { type Judgement, provedBefore, refutedBefore } from '../checks/judge.js';
import type { AssertionInfo, Result } from '../checks/result.js';
import { type Coverage, coverageOf, type CoveredPrefix, type Marks } from '../coverage/report.js';
import { interruption } from '../budget/halt.js';
import type { Limits } from '../budget/budget.js';
import type { Progress } from '../scheduler/ledger.js';
import type { CallAnswer, Loaded, LoadRequest } from './checker.js';
import { requireText, understood } from './options.js';
import { type CallOptions, type SearchOptions, Stopped } from './protocol.js';
import { unread } from './unread.js';
import { Session } from './session.js';

export interface LoadOptions {
  /** The script itself. The file is then not read, and only names the script and places its includes. */
  readonly text?: string;
  /** Replacements for top-level definitions: `{ N: 3, Ids: '{1, 2}' }`. A string is CSPm. */
  readonly set?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** Assertions to check in place of the script's own. */
  readonly assert?: readonly string[];
}

export interface Budgets extends Omit<Limits, 'maxMemory'> {
  /**
   * The memory budget for the whole process: bytes, or a size such as `'512M'`. The default is most of what the machine has
   * free.
   */
  readonly maxMemory?: number | string;
}

export interface CheckOptions extends Budgets, Omit<SearchOptions, keyof Limits> {
  /** Which of the script's assertions to check. The default is all. */
  readonly only?: readonly AssertionInfo[];
  /** After each verdict, finds which prefixes the assertion's runs take. */
  readonly coverage?: boolean;
  /** Aborting ends each unfinished assertion as inconclusive. Unsubscribing ends the work with no result. */
  readonly signal?: AbortSignal;
}

export type CheckEvent =
  | { readonly type: 'start'; readonly assertion: AssertionInfo }
  | { readonly type: 'progress'; readonly assertion: AssertionInfo; readonly progress: Progress }
  | { readonly type: 'result'; readonly result: Result };

export interface Script {
  readonly file: string;
  /** The faults in the script. If there are any, nothing can be checked or evaluated. */
  readonly errors: readonly Diagnostic[];
  /** Text that is accepted, but may not mean what its author thinks. */
  readonly warnings: readonly Diagnostic[];
  readonly assertions: readonly AssertionInfo[];
  /** Each subscription checks the assertions in turn. */
  check(options?: CheckOptions): Observable<CheckEvent>;
  /** The value of an expression, in CSPm syntax. */
  evaluate(expression: string, limits?: Budgets): Promise<string>;
  /** Starts to step through a process. The limits apply to each call. */
  simulate(process: string, limits?: Budgets): Promise<Simulation>;
  /** Ends the work in hand as inconclusive, and frees the script's memory. An idle script does not keep a program running. */
  close(): Promise<void>;
}

/**
 * The default time for coverage is the longer of these seconds and `COVERAGE_FACTOR` times the check's. A process may be
 * infinite though its check ends.
 */
const COVERAGE_SECONDS = 30;
const COVERAGE_FACTOR = 10;

/** Why a checker's thread gave no answer. The session starts a fresh thread for the next call. */
function failureOf(error: unknown): Diagnostic {
  if (error instanceof CspError) return error.diagnostic;
  const message = error instanceof Error ? error.message : String(error);
  const stack = process.env.CSPMC_DEBUG && error instanceof Error ? `\n${error.stack}` : '';
  return { code: 'internal-error', message: `internal error: ${message}${stack}` };
}

/** Waits for a checker's answer, and throws a `CspError` if it has no value. */
export async function valueOf<T>(pending: Promise<CallAnswer<T>>): Promise<T> {
  const answer = await pending.catch((error: unknown): CallAnswer<T> => {
    if (error instanceof Stopped) return { halt: error.message };
    return { error: failureOf(error) };
  });
  if ('value' in answer) return answer.value;
  throw new CspError('error' in answer ? answer.error : { code: 'inconclusive', message: answer.halt });
}

/** Waits for a check. If its thread had to be stopped, the last progress report stands for its counts. */
export async function judgementOf(pending: Promise<Judgement>, negated?: boolean): Promise<Judgement> {
  try {
    return await pending;
  } catch (error) {
    if (!(error instanceof Stopped)) {
      const failure = failureOf(error);
      return {
        verdict: 'error',
        reason: failure.message,
        error: failure,
        engine: 'explicit',
        states: 0,
        transitions: 0,
        seconds: 0,
      };
    }
    const { engine = 'explicit', states = 0, transitions = 0 } = error.progress ?? {};
    const { seconds } = error;
    if (error.progress?.refuted)
      return { ...refutedBefore(error.message, negated), engine, states, transitions, seconds };
    if (error.progress?.proved)
      return { ...provedBefore(error.message, negated), engine, states, transitions, seconds };
    const { message: reason, notes = [] } = error;
    return {
      verdict: 'inconclusive',
      reason,
      engine,
      states,
      transitions,
      seconds,
      ...(notes.length > 0 && { notes }),
    };
  }
}

export class LoadedScript implements Script {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly assertions: readonly AssertionInfo[];
  /** The script's own prefixes, which the coverage of every result shares. */
  private prefixes?: readonly CoveredPrefix[];

  private constructor(
    readonly file: string,
    readonly session: Session,
    readonly loaded: Loaded,
  ) {
    ({ errors: this.errors, warnings: this.warnings, assertions: this.assertions } = loaded);
  }

  static async load(
    file: string,
    { text, ...rest }: Pick<LoadOptions, 'text'> & Omit<LoadRequest, 'file'>,
    options?: CallOptions,
    session = new Session(),
  ): Promise<LoadedScript> {
    const texts = text === undefined ? rest.texts : { [file]: text };
    try {
      return new LoadedScript(file, session, await session.load({ ...rest, file, texts }, options));
    } catch (error) {
      if (error instanceof CspError) return LoadedScript.unreadable(file, error.diagnostic, session);
      if (!(error instanceof Stopped)) throw error;
      return LoadedScript.unreadable(
        file,
        diagnose(unread({ reason: error.message, limit: error.limit })),
        session,
      );
    }
  }

  static unreadable(file: string, error: Diagnostic, session: Session): LoadedScript {
    return new LoadedScript(file, session, {
      errors: [error],
      warnings: [],
      assertions: [],
      negated: [],
      prints: [],
      texts: {},
    });
  }

  check(given?: CheckOptions, level?: DetailLevel): Observable<CheckEvent> {
    return new Observable((subscriber) => {
      const { only = this.assertions, signal, ...options } = understood<CheckOptions & SearchOptions>(given);
      const { closing } = this.session;
      const stopper = new AbortController();
      const stop = (): void => stopper.abort();
      const run = async (): Promise<void> => {
        this.requireSound();
        for (const assertion of only) {
          if (subscriber.closed) return;
          // Each assertion still gets its result, lest a stream that was cut short be taken for one that all passed.
          if (!closing.aborted) subscriber.next({ type: 'start', assertion });
          const onProgress = (progress: Progress): void =>
            subscriber.next({ type: 'progress', assertion, progress });
          subscriber.next({
            type: 'result',
            result: await this.checkOne(
              assertion,
              { ...options, signal: stopper.signal, onProgress },
              closing,
              level,
            ),
          });
        }
      };
      if (signal?.aborted) stop();
      signal?.addEventListener('abort', stop);
      run().then(
        () => subscriber.complete(),
        (error: unknown) => subscriber.error(error),
      );
      return () => {
        signal?.removeEventListener('abort', stop);
        stop();
      };
    });
  }

  async evaluate(expression: string, limits?: Budgets & Pick<CallOptions, 'signal'>): Promise<string> {
    requireText('expression', expression);
    this.requireSound();
    return valueOf(this.session.call('evaluate', [expression], understood(limits)));
  }

  async simulate(process: string, limits?: Budgets & Pick<CallOptions, 'signal'>): Promise<Simulation> {
    requireText('process', process);
    this.requireSound();
    return simulate(process, (request) =>
      valueOf(this.session.call('simulate', [process, request], understood(limits))),
    );
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /** Throws the script's first error, if it has one. */
  requireSound(): void {
    if (this.errors.length > 0) throw new CspError(this.errors[0]);
  }

  private async checkOne(
    assertion: AssertionInfo,
    { coverage, ...options }: CallOptions & Pick<CheckOptions, 'coverage'>,
    closing: AbortSignal,
    level?: DetailLevel,
  ): Promise<Result> {
    const index = this.assertions.indexOf(assertion);
    if (index < 0) throw new TypeError("`only` takes members of the script's `assertions`");
    const pending =
      options.signal?.aborted || closing.aborted
        ? Promise.reject(new Stopped(interruption()))
        : this.session.call('check', [index, level], options);
    const result = { ...assertion, ...(await judgementOf(pending, this.loaded.negated[index])) };
    return coverage
      ? { ...result, coverage: await this.cover(index, result.seconds, options, closing) }
      : result;
  }

  /** Finds an assertion's coverage in a call of its own, with budgets of its own, so that nothing in it can touch the verdict. */
  private async cover(
    index: number,
    seconds: number,
    options: CallOptions,
    closing: AbortSignal,
  ): Promise<Coverage> {
    const { timeout = Math.ceil(Math.max(COVERAGE_SECONDS, COVERAGE_FACTOR * seconds)) } = options;
    const call: Session['call'] = (...args) =>
      closing.aborted ? Promise.reject(new Stopped(interruption())) : this.session.call(...args);
    const reasonOf = (error: unknown): string =>
      (error instanceof Stopped ? error : failureOf(error)).message;
    let partial: string | undefined;
    try {
      const prefixes = (this.prefixes ??= await call('prefixes', []));
      const pending: Promise<Marks> = options.signal?.aborted
        ? Promise.reject(new Stopped(interruption()))
        : call('coverage', [index], { ...options, timeout });
      const marks = await pending.catch(async (error: unknown) => {
        partial = reasonOf(error);
        return { ...(await call('unfollowed', [index])), partial };
      });
      return coverageOf(prefixes, marks);
    } catch (error) {
      return { prefixes: [], partial: partial ?? reasonOf(error) };
    }
  }
}
