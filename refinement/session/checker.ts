/** Everything that can be asked about one script. It runs in a thread of its own, and answers in plain data. */
import { collecting, diagnose, type Diagnostic, located } from '../../csp/base/diagnostic.js';
import { Program } from '../../csp/program/program.js';
import { type Symbols, symbolsOf } from '../../csp/program/symbols.js';
import { describe } from '../../csp/semantics/process.js';
import { supplyTransforms } from '../../csp/semantics/transforms.js';
import type { SimulationReply, SimulationRequest } from '../../csp/simulation/protocol.js';
import { Simulator } from '../../csp/simulation/simulator.js';
import { type Fence, readText, requireInside } from '../../csp/syntax/files.js';
import { quote } from '../../csp/syntax/quote.js';
import { lineOf, Source } from '../../csp/syntax/source.js';
import type { Assertion, Expression, Model } from '../../csp/syntax/tree.js';
import { show } from '../../csp/values/value.js';
import { check, infoOf } from '../checks/check.js';
import { type Detailed, type DetailLevel, detailOf } from '../checks/detail.js';
import { refinesFinely } from '../checks/finer-refinement.js';
import { judge, type Judgement } from '../checks/judge.js';
import { refines } from '../checks/refinement.js';
import type { AssertionInfo } from '../checks/result.js';
import { CoverageFinder } from '../coverage/coverage.js';
import type { CoveredPrefix, Marks } from '../coverage/report.js';
import { readExecution } from '../executions/execution-file.js';
import { readLitmus } from '../executions/litmus/litmus-file.js';
import { runOnModel, runOnProcess } from '../executions/litmus/litmus.js';
import type { LitmusResult } from '../executions/litmus/outcomes.js';
import { type ExecutionVerdict, verdictOn } from '../executions/verdicts.js';
import { isFiner } from '../finer/search.js';
import { AldebaranReader } from '../lts/aldebaran.js';
import { guarded, type Guarded } from '../scheduler/guard.js';
import { draw, type Drawing, type GraphFormat } from '../lts/drawing.js';
import type { Input } from '../lts/lines.js';
import { processOf } from '../lts/tabled.js';
import { ProcessLts } from '../network/process-lts.js';
import { transform } from '../reduce/compress.js';
import { NormalForm } from '../reduce/normalise.js';
import { CompressionHistory } from '../strategy/omission.js';
import type { Resources } from '../strategy/resources.js';
import { unread } from './unread.js';

export interface LoadRequest {
  readonly file: string;
  /** Texts to use in place of the files with these names. */
  readonly texts?: Readonly<Record<string, string>>;
  readonly set?: Readonly<Record<string, string>>;
  readonly assert?: readonly string[];
  readonly syntaxOnly?: boolean;
  /** If given, no file outside the fence is read. */
  readonly fence?: Fence;
}

export interface Loaded {
  readonly errors: Diagnostic[];
  readonly warnings: Diagnostic[];
  readonly assertions: AssertionInfo[];
  /** For each assertion, whether it starts with `not`. */
  readonly negated: boolean[];
  readonly prints: { readonly expression: string; readonly file: string; readonly line: number }[];
  /** The text of every file that was read, by its path. */
  readonly texts: Record<string, string>;
  /** Every file that was looked for, whether or not it could be read. */
  readonly sought?: string[];
}

/** A value, or why there is none. */
export type CallAnswer<T> = { value: T } | { error: Diagnostic } | { halt: string };

function answerOf<T>({ value, error, halt }: Guarded<T>): CallAnswer<T> {
  return halt ? { halt: halt.reason } : error ? { error: diagnose(error) } : { value: value as T };
}

export interface NamedText {
  readonly file: string;
  readonly text: string;
}

supplyTransforms(transform);

export class Checker {
  private program!: Program;
  private simulator?: Simulator;
  private finder!: CoverageFinder;
  private assertions: Assertion[] = [];
  private compressions = new CompressionHistory();

  load({ ledger }: Resources, request: LoadRequest): Loaded {
    const texts: Record<string, string> = Object.create(null);
    const sought: string[] = [];
    const read = (path: string): string => {
      if (!(path in texts)) sought.push(path);
      return (texts[path] ??=
        request.texts && Object.hasOwn(request.texts, path)
          ? request.texts[path]
          : readText(requireInside(path, request.fence)));
    };
    this.program = this.simulator = undefined!;
    this.compressions = new CompressionHistory();
    const { value, error, halt } = guarded(ledger, () => {
      const program = (this.program = new Program(new Source(request.file, read(request.file)), {
        ...request,
        read,
      }));
      this.finder = new CoverageFinder(program, request.file);
      const { errors } = program;
      const given =
        errors.length === 0 &&
        request.assert?.map((text) => collecting(errors, () => program.assertion(text, '--assert'))!);
      this.assertions = given || program.assertions;
      return errors;
    });
    const errors = value ?? [error ?? unread(halt!)];
    const warnings = value ? this.program.warnings.map(diagnose) : [];
    if (errors.length > 0)
      return {
        errors: errors.map(diagnose),
        warnings,
        assertions: [],
        negated: [],
        prints: [],
        texts,
        sought,
      };
    const prints = this.program.prints.map(({ value: { at } }) => ({
      expression: quote(at, 200),
      file: at.source.name,
      line: lineOf(at),
    }));
    const negated = this.assertions.map((assertion) => Boolean(assertion.negated));
    return { errors: [], warnings, assertions: this.assertions.map(infoOf), negated, prints, texts, sought };
  }

  check(resources: Resources, index: number, level?: DetailLevel): Detailed {
    const { statistics, ...result } = check(
      this.assertions[index],
      this.program,
      this.compressions,
      resources,
    );
    return level ? { ...result, detail: detailOf(result, statistics, resources.ledger, level) } : result;
  }

  /** The script's own prefixes, to which every assertion's marks refer. */
  prefixes(): readonly CoveredPrefix[] {
    return this.finder.prefixes.own;
  }

  coverage(resources: Resources, index: number): Marks {
    return this.finder.find(this.assertions[index], resources);
  }

  /** The marks of an assertion whose runs could not be followed at all. */
  unfollowed(_: Resources, index: number): Marks {
    return this.finder.prefixes.mark(this.assertions[index], new Set());
  }

  print(resources: Resources, index: number): CallAnswer<string> {
    return this.show(resources, () => this.program.prints[index].value);
  }

  evaluate(resources: Resources, text: string): CallAnswer<string> {
    return this.show(resources, () => this.program.expression(text, 'expression'));
  }

  graph({ ledger }: Resources, text: string, format: GraphFormat): CallAnswer<Drawing> {
    return answerOf(
      guarded(ledger, () => {
        const lts = new ProcessLts(this.program.process(text).process, ledger.budget.requireStates);
        return draw(lts, format, (state) => describe(lts.processAt(state)));
      }),
    );
  }

  simulate({ ledger }: Resources, process: string, request: SimulationRequest): CallAnswer<SimulationReply> {
    return answerOf(
      guarded(ledger, () => {
        if (this.simulator?.process !== process) this.simulator = new Simulator(this.program, process);
        return this.simulator.answer(request);
      }),
    );
  }

  /** The symbols of a file. A script with errors has them too, unless it could not be read at all. */
  symbols({ ledger }: Resources, file: string): Symbols | undefined {
    return guarded(ledger, () => this.program && symbolsOf(this.program, file)).value;
  }

  /** Refinement between two Aldebaran files. It needs no script. */
  compare(
    resources: Resources,
    [specification, implementation]: Input[],
    model: Model,
    hidden?: readonly string[],
  ): Judgement {
    const reader = new AldebaranReader(hidden);
    let reading: string | undefined;
    const { judgement } = judge({}, resources, (remarks) => {
      reading = specification.file;
      const allowed = reader.read(specification);
      reading = implementation.file;
      const process = processOf(reader.read(implementation), implementation.file);
      reading = undefined;
      const context = { ...resources, ...remarks };
      return isFiner(model)
        ? refinesFinely(allowed, process, model, context)
        : refines(
            { specification: new NormalForm(allowed, model), lts: () => allowed, model },
            process,
            context,
          );
    });
    if (reading !== undefined && !judgement.error)
      return { ...judgement, notes: [`The file ${reading} was still being read.`] };
    const warnings = judgement.error ? [] : reader.warnings().map(diagnose);
    if (warnings.length === 0) return judgement;
    return { ...judgement, warnings: warnings.concat(judgement.warnings ?? []) };
  }

  /** Whether a memory model allows a recorded execution. It needs no script. */
  execution({ ledger }: Resources, { file, text }: NamedText, model: string): CallAnswer<ExecutionVerdict> {
    return answerOf(guarded(ledger, () => verdictOn(model, readExecution(new Source(file, text)))));
  }

  /** Runs a litmus test on a model, which needs no script, or else on the process with that name. */
  litmus(
    { ledger }: Resources,
    { file, text }: NamedText,
    model: string,
    against?: { channels?: string[] },
  ): CallAnswer<LitmusResult> {
    return answerOf(
      guarded(ledger, () => {
        const test = readLitmus(new Source(file, text));
        return {
          model,
          ...(against
            ? runOnProcess(test, model, this.program, against.channels, ledger)
            : runOnModel(test, model, ledger)),
        };
      }),
    );
  }

  private show({ ledger }: Resources, read: () => Expression): CallAnswer<string> {
    let e: Expression | undefined;
    const outcome = guarded(ledger, () => this.program.evaluatorFor('failures').evaluate((e = read()), show));
    if (e) located(outcome.error, e.at);
    return answerOf(outcome);
  }
}
