/** Compiles functions and value definitions, which behave alike at the top level and in a `let`. */
import type { Binding } from '../names/binding.js';
import { asProcess } from '../semantics/process.js';
import { Call, showCall, type CallSite } from '../semantics/sequential.js';
import { withinPattern } from '../syntax/patterns.js';
import { quote, type Span } from '../syntax/source.js';
import type { Clause, Definition, Expression, Pattern } from '../syntax/tree.js';
import { FunctionValue, closureKey } from '../values/functions.js';
import { enter, leave } from '../base/interrupts.js';
import {
  Thunk,
  fault,
  force,
  glimpse,
  type Code,
  type Frame,
  type Lazy,
  type Value,
} from '../values/value.js';
import type { Compiler, Scope } from './context.js';
import { Level, siteAt, type Variable } from './frames.js';
import { compilePattern } from './patterns.js';

interface FunctionSite extends CallSite {
  /** Runs the first clause that matches. */
  readonly run: (frame: Frame, args: Lazy[]) => Value;
  readonly isProcess: boolean;
}

class Closure extends FunctionValue {
  readonly tag: number;

  constructor(
    private readonly site: FunctionSite,
    private readonly frame: Frame,
    /** The arguments of a curried function so far, and in how many groups they came. */
    private readonly given: Lazy[] = [],
    private readonly groups = 0,
  ) {
    super();
    // A call of this function has the site's own tag.
    this.tag = -site.tag;
  }

  apply(args: Lazy[]): Value {
    const { site, frame } = this;
    const all = this.groups === 0 ? args : [...this.given, ...args];
    if (this.groups + 1 < site.groups.length) return new Closure(site, frame, all, this.groups + 1);
    if (site.isProcess) return new Call(site, frame, all);
    enter(site.name ?? 'a lambda');
    try {
      return site.run(frame, all);
    } finally {
      leave();
    }
  }

  identity(): Value[] {
    return [this.groups, ...closureKey(this.site, this.frame, this.given)];
  }

  show(): string {
    return showCall({ ...this.site, groups: this.site.groups.slice(0, this.groups) }, this.frame, this.given);
  }
}

function compileClause(
  compiler: Compiler,
  clause: Clause,
  outer: Scope,
): (frame: Frame, args: Lazy[]) => Value | undefined {
  const level = new Level(outer.level);
  const matchers = clause.parameters
    .flat()
    .map((pattern) =>
      compilePattern(compiler, pattern, (binding) => compiler.variables.declare(binding, level).slot),
    );
  const body = compiler.strict(clause.body, { ...outer, level });
  return (frame, args) => {
    const inner = level.create(frame);
    for (let i = 0; i < matchers.length; i++) if (!matchers[i](args[i], inner)) return undefined;
    return body(inner);
  };
}

interface Header {
  readonly name?: string;
  readonly at: Span;
  readonly isProcess: boolean;
  readonly sequential: boolean;
}

function compileSite(compiler: Compiler, header: Header, clauses: Clause[], scope: Scope): FunctionSite {
  const [bodies, free] = compiler.variables.tracking(scope.level, () =>
    clauses.map((clause) => compileClause(compiler, clause, scope)),
  );
  const run = (frame: Frame, args: Lazy[]): Value => {
    for (const body of bodies) {
      const result = body(frame, args);
      if (result !== undefined) return result;
    }
    const shown = header.name
      ? showCall(site, frame, args)
      : `(${args.map((arg) => glimpse(arg)).join(', ')})`;
    throw fault(
      'no-match',
      `${header.name ? `no clause of ${header.name} matches` : 'this lambda does not match'} ${shown}`,
      header.at,
    );
  };
  const site: FunctionSite = {
    ...header,
    ...siteAt(header.at, scope.level, () => free),
    groups: clauses[0].parameters.map((group) => group.length),
    run,
    unfold: (frame, args) => asProcess(run(frame, args)),
  };
  return site;
}

export function compileLambda(compiler: Compiler, clause: Clause, scope: Scope): Code {
  const site = compileSite(compiler, { at: clause.at, isProcess: false, sequential: false }, [clause], scope);
  return (frame) => new Closure(site, frame);
}

/** Compiles an operand that must not be evaluated until control reaches it. */
export function compileDeferred(compiler: Compiler, body: Expression, scope: Scope): Code {
  if (compiler.processes.isFree(body)) return compiler.strict(body, scope);
  const { at } = body;
  const site = compileSite(
    compiler,
    { at, isProcess: true, sequential: false },
    [{ at, parameters: [], body }],
    scope,
  );
  return (frame) => new Call(site, frame, []);
}

export type Computed = Definition & { kind: 'function' | 'value' };

export function bindingsOf(definition: Computed): Binding[] {
  const patterns: Pattern[] =
    definition.kind === 'function' ? [definition.name] : withinPattern(definition.pattern);
  return patterns.flatMap((part) =>
    part.kind === 'name' && part.binding?.kind === 'defined' ? [part.binding] : [],
  );
}

/** Code for the unevaluated values of a definition's names, in the order of `bindingsOf`. */
export function compileDefinition(compiler: Compiler, d: Computed, outer: Scope): Code<Lazy[]> {
  const scope = { ...outer, timing: d.timing ?? outer.timing };
  const bindings = bindingsOf(d);
  if (d.kind === 'value' && d.pattern.kind !== 'name')
    return compileDestructuring(compiler, d, bindings, scope);
  const [{ name, at }] = bindings;
  const isProcess = compiler.processes.includes(d);
  if (d.kind === 'value' && !isProcess) {
    const body = compiler.strict(d.body, scope);
    return (frame) => [new Thunk(body, frame, bindings[0])];
  }
  const header = {
    name,
    at: at!,
    isProcess,
    sequential: isProcess && !scope.timing && compiler.processes.isSequential(d),
  };
  const site = compileSite(
    compiler,
    header,
    d.kind === 'function' ? d.clauses : [{ at: d.at, parameters: [], body: d.body }],
    scope,
  );
  return d.kind === 'function'
    ? (frame) => [new Closure(site, frame)]
    : (frame) => [new Call(site, frame, [])];
}

function compileDestructuring(
  compiler: Compiler,
  d: Definition & { kind: 'value' },
  bindings: Binding[],
  scope: Scope,
): Code<Lazy[]> {
  const body = compiler.strict(d.body, scope);
  const matches = compilePattern(compiler, d.pattern, (binding) => bindings.indexOf(binding) + 1);
  return (frame) => {
    let matched: Frame | undefined;
    const match = (): Frame => {
      const value = body(frame);
      const parts: Frame = [undefined];
      if (matches(value, parts)) return parts;
      throw fault(
        'no-match',
        `the pattern ${quote(d.pattern.at)} does not match ${glimpse(value)}`,
        d.pattern.at,
      );
    };
    return bindings.map(
      (binding, i) => new Thunk(() => force((matched ??= match())[i + 1] as Lazy), undefined, binding),
    );
  };
}

export function compileLet(compiler: Compiler, e: Expression & { kind: 'let' }, outer: Scope): Code {
  const level = new Level(outer.level);
  const scope = { ...outer, level };
  const definitions = e.definitions as Computed[];
  const declared = definitions.map((d): Variable[] =>
    bindingsOf(d).map((binding) => compiler.variables.declare(binding, level)),
  );
  const codes = definitions.map((d, i) => {
    const [code, free] = compiler.variables.tracking(level, () => compileDefinition(compiler, d, scope));
    for (const variable of declared[i]) variable.derivedFrom = free;
    return code;
  });
  const body = compiler.strict(e.body, scope);
  return (frame) => {
    const inner = level.create(frame);
    let slot = 1;
    for (const code of codes) for (const value of code(inner)) inner[slot++] = value;
    return body(inner);
  };
}
