import { diagnose, type Diagnostic, grouped, plural, ScriptError } from '../../csp/base/diagnostic.js';
import type { Span } from '../../csp/syntax/source.js';
import type { Witness } from '../consistency/witness.js';
import type { Budget } from '../lts/budget/budget.js';
import { hearingGrowth } from '../lts/budget/growth.js';
import { guarded, type Guarded } from '../lts/budget/guard.js';
import { Unsettled } from '../lts/budget/halt.js';
import type { Resources } from '../strategy/resources.js';
import type { Remarks } from './context.js';
import { Unexplained } from './counterexample.js';
import { growthNotes } from './growth.js';
import type { AssertionInfo, Counterexample, Result } from './result.js';

export type Judgement = Omit<Result, keyof AssertionInfo>;

function verdictOf(
  { halt, error, value }: Guarded<Counterexample | undefined>,
  negated?: boolean,
): Pick<Result, 'verdict' | 'reason' | 'error' | 'counterexample'> {
  if (halt) return { verdict: 'inconclusive', reason: halt.reason };
  if (error) return { verdict: 'error', reason: error.message, error: diagnose(error) };
  if (value) return { verdict: negated ? 'pass' : 'fail', counterexample: value };
  return negated
    ? { verdict: 'fail', reason: 'the claim holds, so its negation does not' }
    : { verdict: 'pass' };
}

/** The verdict on a claim that was known to be false when the work was cut short. */
export function refutedBefore(reason: string, negated?: boolean): Pick<Result, 'verdict' | 'notes'> {
  return {
    verdict: negated ? 'pass' : 'fail',
    notes: [`The claim is false, but its counterexample could not be finished: ${reason}.`],
  };
}

function sharingOf({ shares, gathered }: Budget): string {
  if (!shares) return 'This check cannot be spread, so it ran on rank 0 alone.';
  if (shares.length === 1) return 'This search was too small to spread, so it ran on rank 0 alone.';
  const counts = shares.map(({ states }) => states);
  const least = Math.min(...counts);
  const most = Math.max(...counts);
  const loops = gathered ? ' The search for hidden loops ran on rank 0 alone.' : '';
  return `Each of ${shares.length} ranks held from ${grouped(least)} to ${plural(most, 'state')}.${loops}`;
}

function isInexact({ engine, states }: Budget): boolean {
  return engine === 'symbolic' && states > Number.MAX_SAFE_INTEGER;
}

/** A bug ends only the check that met it. What that check left half done is discarded with its thread. */
function contained<T>(budget: Budget, work: () => T): Guarded<T> {
  try {
    const forewarn = (): void => budget.forewarn((compression) => growthNotes(budget, compression));
    return guarded(budget, () => hearingGrowth(forewarn, work));
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const cause = (process.env.CSPMC_DEBUG && error.stack) || error.message;
    return { error: new ScriptError('internal-error', `internal error: ${cause}`) };
  }
}

/** Runs a check, and turns whatever happens into a verdict. This is the only place that says "pass". */
export function judge(
  { negated, at }: { negated?: boolean; at?: Span },
  { budget, pool }: Resources,
  work: (remarks: Remarks) => Counterexample | undefined,
): Judgement {
  const notes: string[] = [];
  const warnings: Diagnostic[] = [];
  let witness: Witness | undefined;
  const outcome = contained(budget, () =>
    work({
      witness: (found) => (witness = found),
      note: (text) => notes.includes(text) || notes.push(text),
      vacuous: (text) =>
        negated ||
        warnings.push(diagnose(new ScriptError('vacuous-pass', `this pass may be vacuous: ${text}`, at))),
    }),
  );
  if (outcome.error) outcome.error.at ??= at;
  const ranks = pool?.isRemote && budget.shares?.length !== 1 ? budget.shares : undefined;
  if (pool?.isRemote) notes.push(sharingOf(budget));
  const { halt } = outcome;
  const outline = halt instanceof Unexplained ? halt.counterexample : undefined;
  const late = halt && (outline || budget.isRefuted) ? refutedBefore(halt.reason, negated) : undefined;
  notes.push(...(late?.notes ?? []));
  if (halt && !late && !(halt instanceof Unsettled))
    notes.unshift(...growthNotes(budget, halt.compression, halt));
  return {
    ...(late
      ? { verdict: late.verdict, ...(outline && { counterexample: outline }) }
      : verdictOf(outcome, negated)),
    engine: budget.engine,
    states: budget.states,
    ...(isInexact(budget) && { exactStates: String(budget.exactStates) }),
    transitions: budget.transitions,
    seconds: Number(budget.seconds.toFixed(3)),
    ...(witness && { witness }),
    ...(ranks && { ranks }),
    ...(notes.length > 0 && { notes }),
    ...(warnings.length > 0 && { warnings }),
  };
}
