/** Runs a check, and turns whatever happens into a verdict. This is the only place that says "pass", and it needs a proof to do so. */
import { diagnose, type Diagnostic, grouped, plural, ScriptError } from '../../csp/base/diagnostic.js';
import { uncounted } from '../../csp/base/interrupts.js';
import type { Span } from '../../csp/syntax/source.js';
import { hearingGrowth } from '../budget/growth.js';
import { Halt } from '../budget/halt.js';
import { guarded, type Guarded } from '../scheduler/guard.js';
import type { Ledger } from '../scheduler/ledger.js';
import { Declined, type Statistics, type Task } from '../scheduler/task.js';
import { complete } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { bestEffort } from './best-effort.js';
import type { ClaimAnswer, Proof, Remarks } from './context.js';
import { Unexplained } from './counterexample.js';
import { growthNotes } from './growth.js';
import { methodsTried } from './methods-tried.js';
import type { AssertionInfo, Counterexample, Result } from './result.js';
import { symmetryNote } from './symmetry.js';

export type Judgement = Omit<Result, keyof AssertionInfo>;

type Ruling = Pick<Result, 'verdict' | 'reason' | 'error' | 'counterexample' | 'notes'>;

function rulingOnProof(negated?: boolean): Ruling {
  return negated
    ? { verdict: 'fail', reason: 'the claim holds, so its negation does not' }
    : { verdict: 'pass' };
}

/** The verdict on a claim that was known to be false when the work was cut short. */
export function refutedBefore(reason: string, negated?: boolean): Ruling {
  return {
    verdict: negated ? 'pass' : 'fail',
    notes: [`The claim is false, but its counterexample could not be finished: ${reason}.`],
  };
}

/** The verdict on a claim that was known to hold when the work was cut short. */
export function provedBefore(reason: string, negated?: boolean): Ruling {
  return {
    ...rulingOnProof(negated),
    notes: [`The claim holds, but the remarks on it could not be finished: ${reason}.`],
  };
}

function rulingOnHalt(halt: Halt, ledger: Ledger, negated?: boolean): Ruling {
  if (halt instanceof Unexplained)
    return { ...refutedBefore(halt.reason, negated), counterexample: halt.counterexample };
  if (ledger.isRefuted) return refutedBefore(halt.reason, negated);
  if (ledger.proof) return provedBefore(halt.reason, negated);
  const growth = halt.limit === 'method' ? [] : growthNotes(ledger, halt.compression, halt);
  return { verdict: 'inconclusive', reason: halt.reason, notes: [...growth, ...methodsTried(ledger.root)] };
}

function sharingOf({ shares, isGathered }: Statistics): string {
  if (!shares) return 'This check cannot be spread, so it ran on rank 0 alone.';
  if (shares.length === 1) return 'This search was too small to spread, so it ran on rank 0 alone.';
  const counts = shares.map(({ states }) => states);
  const least = Math.min(...counts);
  const most = Math.max(...counts);
  const loops = isGathered ? ' The search for hidden loops ran on rank 0 alone.' : '';
  return `Each of ${shares.length} ranks held from ${grouped(least)} to ${plural(most, 'state')}.${loops}`;
}

/** A bug ends only the check that met it. What that check left half done is discarded with its thread. */
function contained<T>(ledger: Ledger, work: () => T): Guarded<T> {
  try {
    const forewarn = (): void =>
      uncounted(() => ledger.forewarn((compression) => growthNotes(ledger, compression)));
    return guarded(ledger, () => hearingGrowth(forewarn, work));
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const cause = (process.env.CSPMC_DEBUG && error.stack) || error.message;
    return { error: new ScriptError('internal-error', `internal error: ${cause}`) };
  }
}

export function judge(
  { negated, at }: { negated?: boolean; at?: Span },
  { ledger, pool }: Resources,
  check: (remarks: Remarks) => Task<ClaimAnswer>,
): { judgement: Judgement; statistics: Statistics } {
  const notes = new Set<string>();
  const warnings: Diagnostic[] = [];
  const remarks: Remarks = {
    note: (text) => notes.add(text),
    warn: (warning) =>
      warnings.some(({ code, message }) => code === warning.code && message === warning.message) ||
      warnings.push(diagnose(warning)),
    vacuous: (text) =>
      negated ||
      warnings.push(diagnose(new ScriptError('vacuous-pass', `this pass may be vacuous: ${text}`, at))),
  };
  let answered: Statistics | undefined;
  const { value, error, halt } = contained(
    ledger,
    (): { proof: Proof } | { counterexample: Counterexample } => {
      const answer = complete(check(remarks));
      if (answer instanceof Declined) throw answer.halt ?? new Halt(answer.reason, 'method');
      answered = answer.statistics;
      if (answer.kind === 'fails') {
        ledger.refute();
        return { counterexample: answer.refutation() };
      }
      if (ledger.isRefuted) throw new Error('one method has proved a claim that another has refuted');
      const proof = answer.evidence;
      ledger.prove(answer.statistics);
      proof.notes?.forEach(remarks.note);
      bestEffort(ledger, () => proof.review?.());
      return { proof };
    },
  );

  let ruling: Ruling;
  if (error) error.at ??= at;
  if (error) ruling = { verdict: 'error', reason: error.message, error: diagnose(error) };
  else if (halt) ruling = rulingOnHalt(halt, ledger, negated);
  else if ('proof' in value!) ruling = rulingOnProof(negated);
  else ruling = { verdict: negated ? 'pass' : 'fail', counterexample: value!.counterexample };

  const statistics = answered ?? ledger.statistics;
  const { engine, states, exactStates, transitions, shares, symmetry } = statistics;
  const witness = value && 'proof' in value ? value.proof.witness : undefined;
  if (symmetry) notes.add(symmetryNote(symmetry));
  if (pool?.isRemote) notes.add(sharingOf(statistics));
  const { notes: own = [], ...verdict } = ruling;
  const all = ruling.verdict === 'inconclusive' ? [...own, ...notes] : [...notes, ...own];
  const judgement = {
    ...verdict,
    engine,
    states,
    ...(engine === 'symbolic' && states > Number.MAX_SAFE_INTEGER && { exactStates: String(exactStates) }),
    transitions,
    seconds: Number(ledger.budget.seconds.toFixed(3)),
    ...(witness && { witness }),
    ...(symmetry && { symmetry }),
    ...(pool?.isRemote && shares && shares.length > 1 && { ranks: shares }),
    ...(all.length > 0 && { notes: all }),
    ...(warnings.length > 0 && { warnings }),
  };
  return { judgement, statistics };
}
