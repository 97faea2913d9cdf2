/**
 * Translates hot plans to JavaScript, so that each place in a script gets machine code of its own. The text holds
 * only this file's words and slot numbers: everything that comes from a script is passed in as a constant.
 */
import { located } from '../base/diagnostic.js';
import { enter, leave } from '../base/call-depth.js';
import { path, threshold } from '../base/tuning.js';
import { Call } from '../semantics/sequential.js';
import { asFunction, Builtin } from '../values/functions.js';
import { MapValue } from '../values/maps.js';
import { EMPTY, Sequence } from '../values/structures.js';
import { type Code, Thunk } from '../values/value.js';
import { DATA_FUNCTIONS, STRICT_ARGUMENTS } from './builtins.js';
import { Closure } from './closure.js';
import { ON_INTEGERS } from './operators.js';
import { type ClausePlan, closureOf, closureOfClauses, type Plan, type FunctionCode } from './plans.js';

const HOT = threshold('evaluator: runs before code is generated', 2000, [0, 1, 3]);
/** V8 does not optimise a very long function. */
const LARGEST = threshold('evaluator: most plans in one generated function', 120, [2, 6]);
const GENERATED = path('evaluator: generated code');
const CALLED_DIRECTLY = path('evaluator: a known function called directly');
const SPECULATED = path('evaluator: a cheap argument evaluated early');
const STRICT = path('evaluator: the arguments of a built-in function evaluated in place');
const LOOKED_UP = path('evaluator: a key of a map looked up early');
const LOOPED = path('evaluator: a tail call made a loop');
const BOUND = path('evaluator: a let in generated code');
const SPLIT = path('evaluator: a large plan split');

const RUNTIME = { located, enter, leave, asFunction, Call, Thunk, Sequence, EMPTY, MapValue };
const DEEPEST_SPECULATION = 4;
const MOST_PARTS = 64;

/** Code for a plan: closures at first, and generated code once it has run often. */
export function codeOf(plan: Plan): Code {
  const plain = closureOf(plan);
  if (isLeaf(plan)) return plain;
  let runs = 0;
  let code: Code = (frame) => {
    if (runs++ < HOT.value) return plain(frame);
    const unit = new Unit();
    code = unit.link<Code>(unit.define(plan)) ?? plain;
    return code(frame);
  };
  return (frame) => code(frame);
}

/** The same for a function's clauses. `replace` is given the generated code. */
export function runOf(
  clauses: readonly ClausePlan[],
  unmatched: FunctionCode,
  replace: (run: FunctionCode) => void,
): FunctionCode {
  const plain = closureOfClauses(clauses, unmatched);
  let runs = 0;
  return (frame, args) => {
    if (runs++ === HOT.value && clauses.length <= MOST_PARTS) {
      const unit = new Unit();
      replace(unit.link<FunctionCode>(unit.defineClauses(clauses, unmatched)) ?? plain);
    }
    return plain(frame, args);
  };
}

function isLeaf(plan: Plan): boolean {
  if (plan.kind === 'force') return isLeaf(plan.of);
  return (
    plan.kind === 'constant' || plan.kind === 'variable' || plan.kind === 'global' || plan.kind === 'code'
  );
}

/** The value of a plan that is a constant, or a global that has been worked out. */
function known(plan: Plan): unknown {
  if (plan.kind === 'force') return known(plan.of);
  return plan.kind === 'constant' ? plan.value : plan.kind === 'global' ? plan.thunk.value : undefined;
}

/** Whether applying a value once runs a function of the script. */
function isDirect(target: unknown): target is Closure {
  return target instanceof Closure && target.site.groups.length === 1;
}

/** The arguments of a call. Those that a built-in function is about to force need no thunks. */
function argumentsOf({ callee, args }: Plan & { kind: 'apply' }): Plan[] {
  const target = known(callee);
  const count = target instanceof Builtin ? STRICT_ARGUMENTS.get(target.apply) : undefined;
  if (!count) return args;
  STRICT.taken++;
  return args.map((arg, i) => (i < count ? forced(arg) : arg));
}

const forced = (lazy: Plan): Plan => (lazy.kind === 'delay' ? lazy.of : { kind: 'force', of: lazy });

const register = (index: number): string => `r${index}`;

/** Quicker than `instanceof`, which walks the prototypes. None of these classes is extended. */
const isA = (r: string, type: 'Thunk' | 'Sequence' | 'MapValue'): string => `${r}?.constructor === ${type}`;

/** Functions that are compiled together. In each, `f` is the frame, and a plan may use its register and those above. */
class Unit {
  private readonly constants = new Map<unknown, string>();
  private readonly functions: string[] = [];
  private registers = 0;
  private size = 0;
  private loops = false;

  /** Answers nothing where the host forbids generated code. */
  link<T>(entry: string): T | undefined {
    const constants = [...this.constants.values()].map((name, i) => `const ${name} = constants[${i}];`);
    const text = `'use strict'; const { ${Object.keys(RUNTIME).join(', ')} } = runtime;
      ${constants.join('\n')}\n${this.functions.join('\n')}\nreturn ${entry};`;
    try {
      const linked = new Function('runtime', 'constants', text)(RUNTIME, [...this.constants.keys()]) as T;
      GENERATED.taken++;
      return linked;
    } catch (error) {
      if (error instanceof EvalError) return undefined;
      throw error;
    }
  }

  define(plan: Plan): string {
    return this.routine('f', () => `${this.evaluate(plan, 0)} return r0;`);
  }

  /** A call of the function from its own tail goes round a loop, which counts `calls` and keeps the latest place. */
  defineClauses(clauses: readonly ClausePlan[], unmatched: FunctionCode): string {
    const args = clauses[0].matchers.map((_, i) => `a${i}`);
    const clause = ({ level, matchers, bindsAll, body }: ClausePlan): string => {
      const result = `${this.evaluate(body, 0, clauses)} return r0;`;
      if (bindsAll) return `f = [outer, ${args.join(', ')}]; ${result}`;
      const tests = matchers.map((matcher, i) => `${this.constant(matcher)}(${args[i]}, f)`);
      return `f = [outer${', undefined'.repeat(level.size - 1)}]; if (${tests.join(' && ')}) { ${result} }`;
    };
    return this.routine('outer, args', () => {
      const start = `let f; ${args.map((arg, i) => `let ${arg} = args[${i}];`).join(' ')}`;
      const body = `${clauses.map(clause).join('\n')} return ${this.constant(unmatched)}(outer, [${args.join(', ')}]);`;
      if (!this.loops) return `${start} ${body}`;
      return `${start} let calls = 0; let at; try { for (;;) { ${body} } }
        catch (error) { throw at ? located(error, at) : error; } finally { while (calls-- > 0) leave(); }`;
    });
  }

  private routine(parameters: string, write: () => string): string {
    const { registers, size } = this;
    this.registers = 1;
    this.size = 0;
    const body = write();
    const locals = Array.from({ length: this.registers }, (_, i) => register(i));
    const name = `g${this.functions.length}`;
    this.functions.push(`const ${name} = (${parameters}) => { let ${locals.join(', ')}; ${body} };`);
    this.registers = registers;
    this.size = size;
    return name;
  }

  private constant(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value)!;
  }

  private use(index: number): string {
    this.registers = Math.max(this.registers, index + 1);
    return register(index);
  }

  private locating(statements: string, at: unknown): string {
    return `try { ${statements} } catch (error) { throw located(error, ${this.constant(at)}); }`;
  }

  /** Statements that leave the value of a plan in a register. `tailOf` is the function whose result it is. */
  private evaluate(plan: Plan, index: number, tailOf?: readonly ClausePlan[]): string {
    const r = this.use(index);
    const value = known(plan);
    if (value !== undefined) return `${r} = ${this.constant(value)};`;
    if (!isLeaf(plan) && this.size++ >= LARGEST.value) {
      SPLIT.taken++;
      return `${r} = ${this.constant(codeOf(plan))}(f);`;
    }
    switch (plan.kind) {
      case 'variable':
        return `${r} = f${'[0]'.repeat(plan.from.depth - plan.variable.depth)}[${plan.variable.slot}];`;
      case 'force':
        return `${this.evaluate(plan.of, index)} if (${isA(r, 'Thunk')}) ${r} = ${r}.value ?? ${r}.evaluate();`;
      case 'delay': {
        const delayed = `${r} = new Thunk(${this.define(plan.of)}, f);`;
        const guess = this.speculate(plan.of, index, 0);
        if (!guess) return delayed;
        SPECULATED.taken++;
        return `${guess} if (${r} === undefined) ${delayed}`;
      }
      case 'check':
        return this.locating(
          `${this.evaluate(plan.of, index)} ${r} = ${this.constant(plan.convert)}(${r});`,
          plan.at,
        );
      case 'if':
        return `${this.evaluate(plan.condition, index)}
          if (${r}) { ${this.evaluate(plan.then, index, tailOf)} } else { ${this.evaluate(plan.otherwise, index, tailOf)} }`;
      case 'operate':
        return this.operation(plan, index);
      case 'let':
        return `${this.bind(plan, r)} ${this.evaluate(plan.body, index, tailOf)} f = f[0];`;
      case 'apply':
        return (
          this.tailCall(plan, tailOf) ??
          this.locating(
            this.withParts(plan, argumentsOf(plan), index, (args) =>
              this.call(plan.callee, args, r, index + plan.args.length),
            ),
            plan.at,
          )
        );
      case 'build':
        return this.withParts(
          plan,
          plan.parts,
          index,
          (parts) => `${r} = ${this.constant(plan.make)}(${parts}, f);`,
        );
      default:
        return `${r} = ${this.constant(closureOf(plan))}(f);`;
    }
  }

  private bind({ level, definitions }: Plan & { kind: 'let' }, r: string): string {
    BOUND.taken++;
    let slot = 1;
    const statements = definitions.map((definition) => {
      if ('value' in definition)
        return `f[${slot++}] = new Thunk(${this.define(definition.value)}, f, ${this.constant(definition.binding)});`;
      const stores = Array.from({ length: definition.count }, (_, i) => `f[${slot++}] = ${r}[${i}];`);
      return `${r} = ${this.constant(definition.values)}(f); ${stores.join(' ')}`;
    });
    return `f = [f${', undefined'.repeat(level.size - 1)}]; ${statements.join('\n')}`;
  }

  private tailCall(
    { callee, args, at }: Plan & { kind: 'apply' },
    tailOf?: readonly ClausePlan[],
  ): string | undefined {
    const target = known(callee);
    if (!isDirect(target) || target.site.clauses !== tailOf || target.site.isProcess) return undefined;
    if (args.length !== target.site.groups[0]) return undefined;
    LOOPED.taken++;
    this.loops = true;
    return `${args.map((arg, i) => `${this.evaluate(arg, 0)} a${i} = r0;`).join('\n')}
      outer = ${this.constant(target.frame)}; at = ${this.constant(at)}; enter(${this.constant(target.name)}); calls++; continue;`;
  }

  private withParts(whole: Plan, parts: Plan[], index: number, finish: (array: string) => string): string {
    if (parts.length > MOST_PARTS) return `${register(index)} = ${this.constant(closureOf(whole))}(f);`;
    const statements = parts.map((part, i) => this.evaluate(part, index + i));
    return `${statements.join('\n')} ${finish(`[${parts.map((_, i) => register(index + i)).join(', ')}]`)}`;
  }

  private operation({ operate, left, right, at }: Plan & { kind: 'operate' }, index: number): string {
    const a = register(index);
    const b = register(index + 1);
    const operands = `${this.evaluate(left, index)} ${this.evaluate(right, index + 1)}`;
    const general = this.locating(`${a} = ${this.constant(operate)}(${a}, ${b});`, at);
    const quick = ON_INTEGERS.get(operate)?.(a, b);
    return quick
      ? `${operands} if (${quick.when}) ${a} = ${quick.value}; else ${general}`
      : `${operands} ${general}`;
  }

  private call(callee: Plan, args: string, r: string, free: number): string {
    const target = known(callee);
    if (target instanceof Builtin) return `${r} = ${this.constant(target.apply)}(${args});`;
    if (!isDirect(target))
      return `${this.evaluate(callee, free)} ${r} = asFunction(${register(free)}).apply(${args});`;
    CALLED_DIRECTLY.taken++;
    const site = this.constant(target.site);
    const frame = this.constant(target.frame);
    if (target.site.isProcess) return `${r} = new Call(${site}, ${frame}, ${args});`;
    return `enter(${this.constant(target.name)}); try { ${r} = ${site}.run(${frame}, ${args}); } finally { leave(); }`;
  }

  /**
   * Cheap eagerness: statements that leave either the value or `undefined`. They force nothing and cannot fail, so
   * no script can tell that they ran.
   */
  private speculate(plan: Plan, index: number, depth: number): string | undefined {
    if (depth > DEEPEST_SPECULATION) return undefined;
    const r = this.use(index);
    const peek = `if (${isA(r, 'Thunk')}) ${r} = ${r}.value;`;
    if (known(plan) !== undefined) return this.evaluate(plan, index);
    if (plan.kind === 'force' && plan.of.kind === 'variable')
      return `${this.evaluate(plan.of, index)} ${peek}`;
    if (plan.kind === 'operate') {
      const quick = ON_INTEGERS.get(plan.operate)?.(r, register(index + 1));
      const left = quick && this.speculate(plan.left, index, depth + 1);
      const right = left && this.speculate(plan.right, index + 1, depth + 1);
      return right && `${left} ${right} ${r} = ${quick.when} ? ${quick.value} : undefined;`;
    }
    if (plan.kind !== 'apply') return undefined;
    const callee = known(plan.callee);
    const apply = callee instanceof Builtin && callee.apply;
    const argument = (i: number): string | undefined =>
      this.speculate(forced(plan.args[i]), index + i, depth + 1);
    if (apply === DATA_FUNCTIONS.mapLookup && plan.args.length === 2) {
      const map = argument(0);
      const key = argument(1);
      const k = register(index + 1);
      if (!map || !key) return undefined;
      LOOKED_UP.taken++;
      return `${map} ${key} ${r} = ${isA(r, 'MapValue')} && typeof ${k} === 'number' ? ${r}.get(${k}) : undefined; ${peek}`;
    }
    const field = apply === DATA_FUNCTIONS.head ? 'head' : apply === DATA_FUNCTIONS.tail ? 'tail' : undefined;
    const cell = field && plan.args.length === 1 && argument(0);
    if (!cell) return undefined;
    const part = `${cell} ${r} = ${isA(r, 'Sequence')} && ${r} !== EMPTY ? ${r}.${field} : undefined; ${peek}`;
    return field === 'head' ? part : `${part} if (!(${isA(r, 'Sequence')})) ${r} = undefined;`;
  }
}
