/**
 * Finds which prefixes the runs of an assertion take. A check may stop at a failure, and may compress, merge or leave
 * out states, so this is an exploration of its own, of terms that keep every step.
 */
import type { Implementation } from '../../csp/evaluator/builtins.js';
import type { Evaluator } from '../../csp/evaluator/evaluator.js';
import { builtinsUsedBy, type Observation, observationOf } from '../../csp/evaluator/observation.js';
import { processIn } from '../../csp/evaluator/subjects.js';
import { COMPRESSIONS } from '../../csp/names/builtins.js';
import type { Program } from '../../csp/program/program.js';
import { Operation, Operator, type Firing } from '../../csp/semantics/operation.js';
import { allOthers } from '../../csp/semantics/parallel.js';
import { asProcess, type Process, settle } from '../../csp/semantics/process.js';
import { SteppedChase } from '../../csp/semantics/stepped-chase.js';
import { Transformed } from '../../csp/semantics/transforms.js';
import type { Assertion, Expression } from '../../csp/syntax/tree.js';
import { intern } from '../../csp/values/intern.js';
import { newTag, type Value } from '../../csp/values/value.js';
import { guarded } from '../scheduler/guard.js';
import type { Resources } from '../strategy/resources.js';
import { explore } from './explore.js';
import { headsUsedBy, Prefixes } from './prefixes.js';
import type { Marks } from './report.js';
import { Tally } from './tally.js';

const IN_STEP = newTag();
const WATCHDOGS = ['trace_watchdog', 'failure_watchdog'];

/** Two processes that do every visible event together. Termination takes no prefix, so it is left out. */
class InStep extends Operator {
  readonly tag = IN_STEP;
  override readonly concurrent = true;

  protected rule(operand: number, event: number): readonly Firing[] {
    return operand === 0 ? [{ event, partners: allOthers(2, event) }] : [];
  }

  protected override onTick(): readonly Firing[] {
    return [];
  }

  identity(): Value[] {
    return [];
  }

  format(operands: string[]): string {
    return operands.join(' [| Events |] ');
  }
}

export class CoverageFinder {
  private readonly evaluators = new Map<Observation, Evaluator>();
  /** For each process that has been explored to the end, the keys of the prefixes that it takes. */
  private readonly known = new Map<Process, ReadonlySet<string>>();
  /** The operands of watchdogs, which keep none of their prefixes. */
  private readonly watched = new Set<Process>();
  private listed?: Prefixes;

  constructor(
    private readonly program: Program,
    private readonly file: string,
  ) {}

  get prefixes(): Prefixes {
    return (this.listed ??= new Prefixes(this.file, this.program.declarations));
  }

  find(assertion: Assertion, resources: Resources): Marks {
    const taken = new Set<string>();
    const { value, error, halt } = guarded(resources.ledger, () => this.follow(assertion, taken, resources));
    const partial = halt?.reason ?? (error ? `a run meets an error: ${error.message}` : value);
    return { ...this.prefixes.mark(assertion, taken), ...(partial && { partial }) };
  }

  /** Adds the prefixes that an assertion takes to `taken`, and answers why some runs could not be followed, if they could not. */
  private follow(assertion: Assertion, taken: Set<string>, resources: Resources): string | undefined {
    const { process, claim } = assertion;
    if (!process) return undefined;
    const evaluator = this.evaluatorFor(observationOf(assertion));
    let partial: string | undefined;
    const run = (whole: () => Process, e: Assertion | Expression): boolean => {
      const tally = new Tally(headsUsedBy(e), taken);
      const fault = tally.isComplete ? undefined : explore(whole(), tally, resources);
      if (fault) partial ??= `a run meets an error: ${fault.message}`;
      return !fault;
    };

    const subject = processIn(assertion, process, evaluator);
    const known = this.known.get(subject);
    if (known) known.forEach((key) => taken.add(key));
    else if (run(() => subject, process)) this.known.set(subject, new Set(taken));
    if (claim.kind === 'refinement') {
      const operands = (): Process[] => [subject, processIn(assertion, claim.specification, evaluator)];
      run(() => settle(new Operation(new InStep(), operands())), claim.specification);
    }
    if (WATCHDOGS.some((name) => builtinsUsedBy(assertion).has(name)))
      for (const operand of this.watched) run(() => settle(operand), assertion);
    return partial;
  }

  private evaluatorFor(observation: Observation): Evaluator {
    if (!this.evaluators.has(observation))
      this.evaluators.set(observation, this.program.newEvaluator(observation, { standIns: this.standIns() }));
    return this.evaluators.get(observation)!;
  }

  /** The functions that would lose sight of prefixes, in forms that do not. */
  private standIns(): Map<string, Implementation> {
    const standIns = new Map<string, Implementation>();
    for (const name of COMPRESSIONS) standIns.set(name, ([process]) => asProcess(process));
    for (const name of ['chase', 'chase_nocache', 'deter'])
      standIns.set(name, ([process]) => new SteppedChase(asProcess(process), name === 'deter'));
    for (const name of WATCHDOGS) {
      standIns.set(name, ([process, ...args]) => {
        this.watched.add(intern(process) as Process);
        return new Transformed(name, asProcess(process), args.map(intern));
      });
    }
    return standIns;
  }
}
