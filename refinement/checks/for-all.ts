/** A claim for every size of some constants: a proof by `parameterised/`, beside a search for a size that fails. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { definitionsBehind } from '../../csp/generic/genericity.js';
import type { Program } from '../../csp/program/program.js';
import { type Size, sizesIn } from '../../csp/syntax/settings.js';
import type { Assertion } from '../../csp/syntax/tree.js';
import { Cases } from '../parameterised/cases.js';
import { isProvable } from '../parameterised/claims.js';
import { overSizes, type SizeVector } from '../parameterised/sizes.js';
import { currentAccount } from '../scheduler/account.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, fails, holds, type Task, totalOf } from '../scheduler/task.js';
import { SHARES } from '../scheduler/weights.js';
import type { Resources } from '../strategy/resources.js';
import type { ClaimAnswer, Proof, Remarks } from './context.js';
import { listed, proofNotes, showSizes, showSpan } from './for-all-notes.js';
import type { ForAll } from './result.js';

/** The check of an assertion at the sizes of a program. */
export type PlainCheck = (program: Program, resources: Resources, remarks: Remarks) => Task<ClaimAnswer>;

/** These sizes are checked plainly even where a proof covers them, which also shows whether the pass is vacuous. */
const ALWAYS_CHECKED = [1, 2];

export class EverySize {
  private readonly names: string[];
  private readonly cases: Cases;
  /** By size, the proof there, and a way to let its remarks through. */
  private readonly passed = new Map<string, { sizes: SizeVector; proof: Proof; release(): void }>();
  private failing?: SizeVector;
  private method?: ForAll['method'];

  constructor(
    private readonly assertion: Assertion,
    private readonly program: Program,
    private readonly resources: Resources,
    private readonly checkPlainly: PlainCheck,
  ) {
    this.names = assertion.forAll!.map(({ name }) => name);
    this.cases = new Cases(assertion, program, resources.ledger.budget);
  }

  get report(): ForAll {
    const { names, failing, method } = this;
    const named = (sizes: SizeVector): Record<string, number> =>
      Object.fromEntries(names.map((name, i) => [name, sizes[i]]));
    return {
      constants: names,
      ...(method && { method }),
      sizes: this.passedSizes.map(named),
      ...(failing && { size: named(failing) }),
    };
  }

  private get passedSizes(): SizeVector[] {
    const order = (a: SizeVector, b: SizeVector): number =>
      a.map((each, i) => each - b[i]).find(Boolean) ?? 0;
    return Array.from(this.passed.values(), ({ sizes }) => sizes).sort(order);
  }

  /** The integer constants that the assertion depends on, and does not range over. */
  private get otherSizes(): Size[] {
    return sizesIn(definitionsBehind(this.assertion, this.program)).filter(
      ({ name }) => !this.names.includes(name),
    );
  }

  *run(remarks: Remarks): Task<ClaimAnswer> {
    const { assertion, names } = this;
    let answer: ClaimAnswer | undefined;
    try {
      answer = yield* portfolio<ClaimAnswer>(
        isProvable(assertion) && { share: SHARES.everySize, start: () => this.prove(remarks) },
        { name: 'one size after another', share: SHARES.failingSize, start: () => this.search(remarks) },
      );
      return answer.kind === 'declined'
        ? new Declined(
            `no size was found to fail, and there is no proof for every ${listed(names)}`,
            answer.halt,
          )
        : answer;
    } finally {
      if (!this.failing && answer?.kind !== 'holds') this.explainDoubt(remarks);
    }
  }

  private search(remarks: Remarks): Task<ClaimAnswer> {
    const { names } = this;
    const account = currentAccount();
    account.progress = 'none was settled';
    const check = (sizes: SizeVector): Task<ClaimAnswer | undefined> => this.checkAt(sizes, remarks);
    const describe = (): string => `it passes at ${showSpan(names, this.passedSizes)}`;
    return overSizes(
      names.length,
      (sizes) => showSizes(names, sizes),
      function* (sizes) {
        const answer = yield* check(sizes);
        if (!answer) account.progress = describe();
        return answer ?? new Declined('this size passes');
      },
    );
  }

  private *prove(remarks: Remarks): Task<ClaimAnswer> {
    const { cases, names, assertion } = this;
    if (!(yield* cases.cover())) return new Declined('there is no proof');
    const usual = ALWAYS_CHECKED.map((size) => names.map(() => size));
    for (const sizes of [...usual, ...cases.uncovered]) {
      const answer = yield* this.checkAt(sizes, remarks);
      if (answer?.kind === 'declined')
        cases.obstacles.push(
          new Declined(`${showSizes(names, sizes)} must be checked alone, and ${answer.reason}`),
        );
      if (answer) return answer;
    }
    const [{ proof }] = cases.proved;
    const sample = this.passed.get(usual.at(-1)!.join())!;
    this.method = proof.method;
    return holds(
      {
        witness: proof.witness,
        notes: proofNotes(assertion, cases.proved, this.passedSizes, this.otherSizes),
        review: () => (sample.release(), sample.proof.review?.()),
      },
      totalOf(cases.proved.map((each) => each.proof.statistics)),
    );
  }

  /** It answers nothing if the size passes. */
  private *checkAt(sizes: SizeVector, remarks: Remarks): Task<ClaimAnswer | undefined> {
    const { assertion, names, resources, passed } = this;
    if (passed.has(sizes.join())) return undefined;
    const place = showSizes(names, sizes);
    // What a size has to say waits until it is known to be the one that matters.
    let held: (() => void)[] | undefined = [];
    const say = (remark: () => void): void => void (held ? held.push(remark) : remark());
    const own: Remarks = {
      note: (text) => say(() => this.failing === sizes && remarks.note(text)),
      warn: (warning) => say(() => remarks.warn(warning)),
      vacuous: (text) => say(() => remarks.vacuous(`at ${place}, ${text}`)),
    };
    const release = (): void => {
      const waiting = held;
      held = undefined;
      waiting?.forEach((remark) => remark());
    };
    const refute = (): void => {
      if (this.failing) return;
      this.failing = sizes;
      const settings = names.map((name, i) => `--set ${name}=${sizes[i]}`).join(' ');
      remarks.note(`The claim is false at ${place}, as ${settings} shows.`);
      release();
      resources.ledger.refute();
    };
    const program = this.program.resized(
      new Map(assertion.forAll!.map(({ binding }, i) => [binding!, sizes[i]])),
    );
    let answer: ClaimAnswer;
    try {
      answer = yield* this.checkPlainly(
        program,
        { ...resources, ledger: resources.ledger.forPart(refute) },
        own,
      );
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.failing ??= sizes;
      throw Object.assign(new ScriptError(error.code, `at ${place}, ${error.message}`, error.at), {
        trace: error.trace,
      });
    }
    if (answer.kind === 'declined') return answer;
    if (answer.kind === 'fails') {
      refute();
      // Another size is known to fail, and its counterexample is the one that is reported.
      return this.failing === sizes
        ? fails(answer.refutation, answer.statistics)
        : new Declined('another size fails');
    }
    if (Math.min(...sizes) > 1) this.cases.favour(answer.evidence.witness);
    passed.set(sizes.join(), { sizes, proof: answer.evidence, release });
    return undefined;
  }

  private explainDoubt({ note, warn }: Remarks): void {
    if (!isProvable(this.assertion))
      note(
        'Only trace refinement and the memory claims can be proved for every size. For any other, :[for all] looks for a size that fails.',
      );
    for (const obstacle of this.cases.obstacles.slice(0, 3)) {
      if (obstacle instanceof Declined) note(`A proof for every size stopped, since ${obstacle.reason}.`);
      else if (obstacle.code === 'not-generic')
        warn(new ScriptError(obstacle.code, obstacle.message, obstacle.at ?? this.assertion.at));
      else
        warn(
          new ScriptError(
            'not-generic',
            `at some size this may be a fault: ${obstacle.message}`,
            obstacle.at ?? this.assertion.at,
          ),
        );
    }
  }
}
