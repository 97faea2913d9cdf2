/** The front end in one piece: from text to a checked program whose expressions can be evaluated. */
import { collecting, type ScriptError } from '../base/diagnostic.js';
import type { Variation } from '../evaluator/context.js';
import { Evaluator } from '../evaluator/evaluator.js';
import { type Observation, observationOf } from '../evaluator/observation.js';
import { constant } from '../evaluator/plans.js';
import type { Block } from '../names/declare.js';
import { Resolver } from '../names/resolve.js';
import { asProcess, type Process, start } from '../semantics/process.js';
import { PLAIN_ROUND } from '../semantics/rounds.js';
import { readText } from '../syntax/files.js';
import { Parser } from '../syntax/parser.js';
import { applySettings, type Size, sizesIn } from '../syntax/settings.js';
import { Source } from '../syntax/source.js';
import type { Assertion, Binding, Declaration, Definition, Expression, Print } from '../syntax/tree.js';
import { PROC, type Type } from '../types/type.js';
import { TypeChecker } from '../types/typechecker.js';
import { LateWarnings } from './late-warnings.js';

const MAX_ERRORS = 50;

export interface ProgramOptions {
  /** Replacements for top-level definitions, by name. */
  readonly set?: Readonly<Record<string, string>>;
  /** Stop after parsing. */
  readonly syntaxOnly?: boolean;
  /** Reads an included file. */
  readonly read?: (path: string) => string;
}

export class Program {
  /** If there are any, nothing else may be used. */
  readonly errors: ScriptError[];
  readonly assertions: Assertion[] = [];
  readonly prints: Print[] = [];

  readonly types = new TypeChecker();
  readonly lateWarnings = new LateWarnings();
  readonly declarations: Declaration[];
  /** As written, before any is replaced. */
  readonly sizes: Size[];
  private block?: Block;
  private readonly evaluators = new Map<string, Evaluator>();
  /** The values that stand in for the bodies of some constants. */
  private readonly resizing: ReadonlyMap<Expression, number> = new Map();
  private readonly parser: Parser;
  private readonly resolver = new Resolver();

  constructor(source: Source, { set = {}, syntaxOnly, read = readText }: ProgramOptions = {}) {
    const parser = (this.parser = new Parser(source, read));
    const declarations = (this.declarations = parser.script());
    this.sizes = sizesIn(declarations);
    this.errors = parser.errors;
    if (this.errors.length === 0) collecting(this.errors, () => applySettings(declarations, set, parser));
    if (this.errors.length > 0) {
      inReadingOrder(this.errors);
      return;
    }

    const block = (this.block = this.resolver.script(declarations));
    this.errors = inReadingOrder(this.resolver.errors.splice(0));
    // FDR's parser pairs annotations with their definitions, so a fault in that counts as syntax.
    if (syntaxOnly) this.errors = this.errors.filter(({ code }) => code === 'bad-annotation');
    if (this.errors.length > 0 || syntaxOnly) return;

    for (const statement of block.statements) {
      if (statement.kind === 'assert') this.assertions.push(statement);
      else this.prints.push(statement);
    }
    const { types } = this;
    this.errors = inReadingOrder(
      types.faultsOf(() => {
        types.block(this.definitions);
        for (const assertion of this.assertions) types.assertion(assertion);
        for (const { value } of this.prints) types.infer(value);
      }),
    );
  }

  evaluatorFor(observation: Observation, round = PLAIN_ROUND): Evaluator {
    const key = `${observation} ${round}`;
    if (!this.evaluators.has(key)) this.evaluators.set(key, this.newEvaluator(observation));
    return this.evaluators.get(key)!;
  }

  /** Makes the next user of a round start afresh. */
  dropEvaluator(observation: Observation, round: number): void {
    this.evaluators.delete(`${observation} ${round}`);
  }

  newEvaluator(observation: Observation, variation?: Variation): Evaluator {
    const { resizing } = this;
    return new Evaluator(this.definitions, observation, variation?.warn ?? this.lateWarnings.add, {
      ...variation,
      plan: (compiler, e, scope) =>
        resizing.has(e) ? constant(resizing.get(e)!) : variation?.plan?.(compiler, e, scope),
    });
  }

  /** The top-level definitions, with those of modules. */
  get definitions(): Definition[] {
    return this.block!.definitions.map(([definition]) => definition);
  }

  /** The same script with other values for some integer constants. It shares the tree, since the types do not change. */
  resized(sizes: ReadonlyMap<Binding, number>): Program {
    const resizing = new Map(this.resizing);
    for (const [{ definition }, size] of sizes)
      resizing.set((definition as Definition & { kind: 'value' }).body, size);
    return Object.assign(Object.create(this), {
      resizing,
      evaluators: new Map(),
      lateWarnings: new LateWarnings(),
    });
  }

  /** What may not mean what its author thinks, in all that has been read so far. */
  get warnings(): ScriptError[] {
    return inReadingOrder(this.parser.warnings);
  }

  /** The resolved names. If there are syntax errors, those of the declarations that could be read. */
  names(): { block: Block; globals: [string, Binding][] } {
    this.block ??= this.resolver.script(this.declarations);
    return { block: this.block, globals: this.resolver.globals.bindings() };
  }

  /** Reads an expression in the scope of the script. `origin` names it in messages. */
  expression(text: string, origin: string, expected?: Type): Expression {
    const expression = this.parser.expression(new Source(origin, text).whole);
    this.resolver.expression(expression);
    raiseFirst(this.resolver.errors);
    raiseFirst(
      this.types.faultsOf(() => this.types.check(expression, expected ?? this.types.solver.fresh())),
    );
    return expression;
  }

  /** Evaluates a process. Its events are those of the evaluator that comes with it. */
  process(text: string): { process: Process; evaluator: Evaluator } {
    const expression = this.expression(text, 'process', PROC);
    const evaluator = this.evaluatorFor(observationOf(expression));
    return { process: evaluator.evaluate(expression, (value) => start(asProcess(value))), evaluator };
  }

  assertion(text: string, origin: string): Assertion {
    const assertion = this.parser.assertion(new Source(origin, text));
    this.resolver.assertion(assertion);
    raiseFirst(this.resolver.errors);
    raiseFirst(this.types.faultsOf(() => this.types.assertion(assertion)));
    return assertion;
  }
}

function raiseFirst(errors: ScriptError[]): void {
  const [first] = errors.splice(0);
  if (first) throw first;
}

/** Sorts by place within each file, and drops the repeats that copies of one module give. */
function inReadingOrder(errors: ScriptError[]): ScriptError[] {
  const files = [...new Set(errors.map((error) => error.at?.source))];
  errors.sort(
    (a, b) =>
      files.indexOf(a.at?.source) - files.indexOf(b.at?.source) || (a.at?.start ?? 0) - (b.at?.start ?? 0),
  );
  return errors
    .filter(
      (error, i) =>
        i === 0 || error.at?.start !== errors[i - 1].at?.start || error.message !== errors[i - 1].message,
    )
    .slice(0, MAX_ERRORS);
}
