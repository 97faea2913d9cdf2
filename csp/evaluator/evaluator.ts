/** Evaluates resolved expressions, by compiling them to plans and closures. CSPm is lazy: arguments become thunks. */
import type { ScriptError } from '../base/diagnostic.js';
import type { Binding, Definition, Expression, Name, Timing } from '../syntax/tree.js';
import { type Constructor, type Data, unlessStray } from '../values/dots.js';
import { Builtin } from '../values/functions.js';
import { Tuple } from '../values/structures.js';
import { asBool, type Code, force, type Lazy } from '../values/value.js';
import { compileMap, compileProductions, compileRange, planListing } from './collections.js';
import type { Compiler, StaticScope, Variation } from './context.js';
import { compileLambda, type Computed, planLet } from './definitions.js';
import { Variables } from './frames.js';
import { codeOf } from './generated.js';
import { Globals, TOP, TOP_FRAME } from './globals.js';
import type { Observation } from './observation.js';
import { planBinary, planDots, planExisting, planUnary } from './operators.js';
import { literalValue } from './patterns.js';
import { constant, opaque, type Plan } from './plans.js';
import { TIMED_FUNCTIONS } from './process-builtins.js';
import { ProcessDefinitions } from './process-definitions.js';
import { compileConstant, planProcess } from './processes.js';

/** Forms that only allocate, so that delaying them would cost more than evaluating them. */
const FREE_FORMS = new Set(['int', 'bool', 'char', 'string', 'tuple', 'lambda', 'prefix']);

/** Whether a function looks for its first argument in a collection. */
const isSearch = (e: Expression): boolean =>
  e.kind === 'name' && e.binding!.kind === 'builtin' && (e.name === 'member' || e.name === 'elem');

export class Evaluator implements Compiler {
  readonly variables = new Variables();
  readonly processes = new ProcessDefinitions();
  private readonly globals: Globals;

  /** Evaluators share no term, so each can build processes in the form that suits its observation. */
  constructor(
    definitions: readonly Definition[],
    readonly observation: Observation,
    readonly warn: (warning: ScriptError) => void,
    readonly variation: Variation = {},
  ) {
    this.globals = new Globals(this, definitions);
  }

  /** Evaluates a top-level expression, perhaps of a timed section, and converts or checks the result. */
  evaluate<T>(e: Expression, convert: (value: Lazy) => T, timing?: Timing): T {
    return this.as((value) => convert(unlessStray(value)), e, { ...TOP, timing })(TOP_FRAME);
  }

  /** Compiles a top-level definition ahead of need, and evaluates nothing. */
  compile(definition: Computed): void {
    this.globals.compile(definition);
  }

  channels(): Data[] {
    return this.globals.channels().map(({ bare }) => bare);
  }

  constructorOf(binding: Binding): Constructor {
    return this.globals.constructorOf(binding);
  }

  as<T>(convert: (value: Lazy) => T, e: Expression, scope: StaticScope): Code<T> {
    return codeOf(this.planAs(convert, e, scope)) as Code<T>;
  }

  lazy(e: Expression, scope: StaticScope): Code<Lazy> {
    return codeOf(this.planLazy(e, scope));
  }

  strict(e: Expression, scope: StaticScope): Code {
    return codeOf(this.plan(e, scope));
  }

  planAs(convert: (value: Lazy) => unknown, e: Expression, scope: StaticScope): Plan {
    return { kind: 'check', convert, of: this.plan(e, scope), at: e.at };
  }

  planLazy(e: Expression, scope: StaticScope): Plan {
    if (e.kind === 'name') return this.name(e, scope);
    const plan = this.plan(e, scope);
    const isFree =
      FREE_FORMS.has(e.kind) || (e.kind === 'listing' && e.of === 'sequence' && e.statements.length === 0);
    return isFree ? plan : { kind: 'delay', of: plan };
  }

  plan(e: Expression, scope: StaticScope): Plan {
    const varied = this.variation.plan?.(this, e, scope);
    if (varied) return varied;
    switch (e.kind) {
      case 'int':
      case 'bool':
      case 'char':
      case 'string':
        return constant(literalValue(e));
      case 'name':
        return { kind: 'force', of: this.name(e, scope) };
      case 'apply':
        return {
          kind: 'apply',
          callee: this.plan(e.callee, scope),
          args: e.args.map((arg, i): Plan =>
            i === 0 && arg.kind === 'dot' && isSearch(e.callee)
              ? { kind: 'delay', of: planExisting(this, arg, scope) }
              : this.planLazy(arg, scope),
          ),
          at: e.at,
        };
      case 'unary':
        return planUnary(this, e, scope);
      case 'binary':
        return planBinary(this, e, scope);
      case 'dot':
        return planDots(this, e, scope);
      case 'tuple':
        return {
          kind: 'build',
          make: (items) => new Tuple(items),
          parts: e.items.map((item) => this.planLazy(item, scope)),
        };
      case 'if':
        return {
          kind: 'if',
          condition: this.planAs(asBool, e.condition, scope),
          then: this.plan(e.then, scope),
          otherwise: this.plan(e.otherwise, scope),
        };
      case 'let':
        return planLet(this, e, scope);
      case 'lambda':
        return opaque(compileLambda(this, e.clause, scope));
      case 'listing':
        return planListing(this, e, scope);
      case 'range':
        return opaque(compileRange(this, e, scope));
      case 'productions':
        return opaque(compileProductions(this, e, scope));
      case 'map':
        return opaque(compileMap(this, e, scope));
      case 'wildcard':
      case 'both':
      case 'communication':
        throw new Error(`the parser let a stray ${e.kind} through`);
      default:
        return planProcess(this, e, scope);
    }
  }

  private name({ binding }: Name, scope: StaticScope): Plan {
    const variable = this.variables.use(binding!);
    if (variable) return { kind: 'variable', variable, from: scope.level };
    const { kind, name } = binding!;
    if (kind === 'builtin' && (name === 'STOP' || name === 'SKIP'))
      return opaque(compileConstant(this, name, scope));
    if (kind === 'builtin' && Object.hasOwn(TIMED_FUNCTIONS, name)) {
      const tock = this.lazy(scope.timing!.tock, scope);
      return opaque(
        (frame) =>
          new Builtin(name, (args) => TIMED_FUNCTIONS[name](force(tock(frame)), args), [tock(frame)]),
      );
    }
    return { kind: 'global', thunk: this.globals.valueOf(binding!) };
  }
}
