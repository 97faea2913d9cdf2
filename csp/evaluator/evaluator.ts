/** Evaluates resolved expressions, by compiling them to closures. CSPm is lazy: arguments become thunks. */
import { located } from '../base/diagnostic.js';
import type { Binding } from '../names/binding.js';
import type { Definition, Expression, Name, Timing } from '../syntax/tree.js';
import type { Constructor, Data } from '../values/dots.js';
import { Builtin, asFunction } from '../values/functions.js';
import { Tuple } from '../values/structures.js';
import { Thunk, asBool, force, type Code, type Lazy } from '../values/value.js';
import { compileListing, compileMap, compileProductions, compileRange } from './collections.js';
import type { Compiler, Scope } from './context.js';
import { compileLambda, compileLet } from './definitions.js';
import { Variables, reader } from './frames.js';
import { Globals, TOP, TOP_FRAME } from './globals.js';
import type { Observation } from './observation.js';
import { compileBinary, compileDots, compileUnary } from './operators.js';
import { literalValue } from './patterns.js';
import { TIMED_FUNCTIONS } from './process-builtins.js';
import { ProcessDefinitions } from './process-definitions.js';
import { compileConstant, compileProcess } from './processes.js';

/** Forms that only allocate, so that delaying them would cost more than evaluating them. */
const FREE_FORMS = new Set(['int', 'bool', 'char', 'string', 'tuple', 'lambda', 'prefix']);

export class Evaluator implements Compiler {
  readonly variables = new Variables();
  readonly processes = new ProcessDefinitions();
  private readonly globals: Globals;

  /** Evaluators share no term, so each can build processes in the form that suits its observation. */
  constructor(
    definitions: readonly Definition[],
    readonly observation: Observation,
  ) {
    this.globals = new Globals(this, definitions);
  }

  /** Evaluates a top-level expression, perhaps of a timed section, and converts or checks the result. */
  evaluate<T>(e: Expression, convert: (value: Lazy) => T, timing?: Timing): T {
    return this.as(convert, e, { ...TOP, timing })(TOP_FRAME);
  }

  channels(): Data[] {
    return this.globals.channels().map(({ bare }) => bare);
  }

  constructorOf(binding: Binding): Constructor {
    return this.globals.constructorOf(binding);
  }

  as<T>(convert: (value: Lazy) => T, e: Expression, scope: Scope): Code<T> {
    const code = this.strict(e, scope);
    return (frame) => {
      try {
        return convert(code(frame));
      } catch (error) {
        throw located(error, e.at);
      }
    };
  }

  lazy(e: Expression, scope: Scope): Code<Lazy> {
    if (e.kind === 'name') return this.name(e, scope);
    const code = this.strict(e, scope);
    const isFree =
      FREE_FORMS.has(e.kind) || (e.kind === 'listing' && e.of === 'sequence' && e.statements.length === 0);
    return isFree ? code : (frame) => new Thunk(code, frame);
  }

  strict(e: Expression, scope: Scope): Code {
    switch (e.kind) {
      case 'int':
      case 'bool':
      case 'char':
      case 'string': {
        const value = literalValue(e);
        return () => value;
      }
      case 'name': {
        const read = this.name(e, scope);
        return (frame) => force(read(frame));
      }
      case 'apply':
        return this.application(e, scope);
      case 'unary':
        return compileUnary(this, e, scope);
      case 'binary':
        return compileBinary(this, e, scope);
      case 'dot':
        return compileDots(this, e.parts, scope);
      case 'tuple': {
        const items = e.items.map((item) => this.lazy(item, scope));
        return (frame) => new Tuple(items.map((item) => item(frame)));
      }
      case 'if': {
        const condition = this.as(asBool, e.condition, scope);
        const then = this.strict(e.then, scope);
        const otherwise = this.strict(e.otherwise, scope);
        return (frame) => (condition(frame) ? then(frame) : otherwise(frame));
      }
      case 'let':
        return compileLet(this, e, scope);
      case 'lambda':
        return compileLambda(this, e.clause, scope);
      case 'listing':
        return compileListing(this, e, scope);
      case 'range':
        return compileRange(this, e, scope);
      case 'productions':
        return compileProductions(this, e, scope);
      case 'map':
        return compileMap(this, e, scope);
      case 'wildcard':
      case 'both':
      case 'communication':
        throw new Error(`the parser let a stray ${e.kind} through`);
      default:
        return compileProcess(this, e, scope);
    }
  }

  private name({ binding }: Name, scope: Scope): Code<Lazy> {
    const variable = this.variables.use(binding!);
    if (variable) return reader(variable, scope.level);
    const { kind, name } = binding!;
    if (kind === 'builtin' && (name === 'STOP' || name === 'SKIP')) return compileConstant(this, name, scope);
    if (kind === 'builtin' && Object.hasOwn(TIMED_FUNCTIONS, name)) {
      const tock = this.lazy(scope.timing!.tock, scope);
      return (frame) =>
        new Builtin(name, (args) => TIMED_FUNCTIONS[name](force(tock(frame)), args), [tock(frame)]);
    }
    const thunk = this.globals.valueOf(binding!);
    return () => thunk.value ?? thunk;
  }

  private application(e: Expression & { kind: 'apply' }, scope: Scope): Code {
    const callee = this.strict(e.callee, scope);
    const args = e.args.map((arg) => this.lazy(arg, scope));
    return (frame) => {
      const values = new Array<Lazy>(args.length);
      for (let i = 0; i < args.length; i++) values[i] = args[i](frame);
      try {
        return asFunction(callee(frame)).apply(values);
      } catch (error) {
        throw located(error, e.at);
      }
    };
  }
}
