/** A loaded script, as programs and front ends use it. */
import { Observable } from 'rxjs';
import { CspError, type Diagnostic } from '../../csp/base/diagnostic.js';
import { simulate, type Simulation } from '../../csp/simulation/simulation.js';
import type { DetailLevel } from '../checks/detail.js';
import { type Judgement, refutedBefore } from '../checks/judge.js';
import type { AssertionInfo, Result } from '../checks/result.js';
import type { Coverage } from '../coverage/report.js';
import type { Limits, Progress } from '../lts/budget/budget.js';
import type { Answer, Loaded, LoadRequest } from './checker.js';
import type { SearchOptions } from './protocol.js';
import { type CallOptions, Session, Stopped } from './session.js';

export interface LoadOptions {
  /** The script itself. The file is then not read, and only names the script and places its includes. */
  readonly text?: string;
  /** Replacements for top-level definitions: `{ N: '3' }`. */
  readonly set?: Readonly<Record<string, string>>;
  /** Assertions to check in place of the script's own. */
  readonly assert?: readonly string[];
}

export interface CheckOptions extends SearchOptions {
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
  /** If there are any, nothing can be checked or evaluated. */
  readonly errors: readonly Diagnostic[];
  /** Text that is accepted, but may not mean what its author thinks. */
  readonly warnings: readonly Diagnostic[];
  readonly assertions: readonly AssertionInfo[];
  /** Each subscription checks the assertions in turn. */
  check(options?: CheckOptions): Observable<CheckEvent>;
  /** The value of an expression, in CSPm syntax. */
  evaluate(expression: string, limits?: Limits): Promise<string>;
  /** Starts to step through a process. The limits apply to each call. */
  simulate(process: string, limits?: Limits): Promise<Simulation>;
  /** Frees the script's memory. An idle script does not keep a program running. */
  close(): Promise<void>;
}

/** A process may be infinite though its check ends, so without a timeout coverage has the longer of these two. */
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
export async function valueOf<T>(pending: Promise<Answer<T>>): Promise<T> {
  const answer = await pending.catch((error: unknown): Answer<T> => {
    if (error instanceof Stopped) return { halt: error.message };
    return { error: failureOf(error) };
  });
  if ('value' in answer) return answer.value;
  throw new CspError('error' in answer ? answer.error : { code: 'inconclusive', message: answer.halt });
}

/** Waits for a check. If its thread had to be stopped, the last progress report stands for its figures. */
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
    const { engine = 'explicit', states = 0, transitions = 0, seconds = 0 } = error.progress ?? {};
    if (error.progress?.refuted)
      return { ...refutedBefore(error.message, negated), engine, states, transitions, seconds };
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

  private constructor(
    readonly file: string,
    readonly session: Session,
    readonly loaded: Loaded,
  ) {
    ({ errors: this.errors, warnings: this.warnings, assertions: this.assertions } = loaded);
  }

  static async load(
    file: string,
    { text, ...rest }: LoadOptions & Omit<LoadRequest, 'file'>,
    options?: CallOptions,
    session = new Session(),
  ): Promise<LoadedScript> {
    const texts = text === undefined ? rest.texts : { [file]: text };
    try {
      return new LoadedScript(file, session, await session.load({ ...rest, file, texts }, options));
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      return LoadedScript.unreadable(
        file,
        { code: 'limit', message: `the script could not be read: ${error.message}` },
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

  check(
    { only = this.assertions, signal, ...options }: CheckOptions = {},
    level?: DetailLevel,
  ): Observable<CheckEvent> {
    return new Observable((subscriber) => {
      const stopper = new AbortController();
      const stop = (): void => stopper.abort();
      const run = async (): Promise<void> => {
        this.requireSound();
        for (const assertion of only) {
          if (subscriber.closed) return;
          subscriber.next({ type: 'start', assertion });
          const onProgress = (progress: Progress): void =>
            subscriber.next({ type: 'progress', assertion, progress });
          subscriber.next({
            type: 'result',
            result: await this.checkOne(assertion, { ...options, signal: stopper.signal, onProgress }, level),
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

  async evaluate(expression: string, limits?: CallOptions): Promise<string> {
    this.requireSound();
    return valueOf(this.session.call('evaluate', [expression], limits));
  }

  async simulate(process: string, limits?: CallOptions): Promise<Simulation> {
    this.requireSound();
    return simulate(process, (request) => valueOf(this.session.call('simulate', [process, request], limits)));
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
    level?: DetailLevel,
  ): Promise<Result> {
    const index = this.assertions.indexOf(assertion);
    if (index < 0) throw new TypeError("`only` takes members of the script's `assertions`");
    const pending = options.signal?.aborted
      ? Promise.reject(new Stopped('interrupted'))
      : this.session.call('check', [index, level], options);
    const result = { ...assertion, ...(await judgementOf(pending, this.loaded.negated[index])) };
    return coverage ? { ...result, coverage: await this.cover(index, result.seconds, options) } : result;
  }

  /** It is a call of its own, with budgets of its own, so nothing that happens to it can touch the verdict. */
  private async cover(index: number, seconds: number, options: CallOptions): Promise<Coverage> {
    const { timeout = Math.ceil(Math.max(COVERAGE_SECONDS, COVERAGE_FACTOR * seconds)) } = options;
    try {
      if (options.signal?.aborted) throw new Stopped('interrupted');
      return await this.session.call('coverage', [index], { ...options, timeout });
    } catch (error) {
      const partial = error instanceof Stopped ? error.message : failureOf(error).message;
      const listed = await this.session.call('prefixes', [index]).catch(() => ({ prefixes: [] }));
      return { ...listed, partial };
    }
  }
}
