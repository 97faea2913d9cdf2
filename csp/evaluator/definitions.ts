/** Compiles functions and value definitions, which behave alike at the top level and in a `let`. */
import { asProcess } from '../semantics/process.js';
import { Call, showCall } from '../semantics/sequential.js';
import { withinPattern } from '../syntax/patterns.js';
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import type { Binding, Clause, Definition, Expression, Pattern } from '../syntax/tree.js';
import { type Code, fault, force, type Frame, glimpse, type Lazy, Thunk } from '../values/value.js';
import { Closure, type FunctionSite } from './closure.js';
import type { Compiler, StaticScope } from './context.js';
import { Level, siteAt, type LocalVariable } from './frames.js';
import { codeOf, runOf } from './generated.js';
import { compilePattern, isVariable } from './patterns.js';
import {
  type ClausePlan,
  definerOf,
  type DefinitionPlan,
  type Plan,
  type FunctionCode,
  valuesOf,
} from './plans.js';

function planClause(compiler: Compiler, clause: Clause, outer: StaticScope): ClausePlan {
  const level = new Level(outer.level);
  const parameters = clause.parameters.flat();
  const matchers = parameters.map((pattern) =>
    compilePattern(compiler, pattern, (binding) => compiler.variables.declare(binding, level).slot),
  );
  const bindsAll = parameters.every((pattern) => isVariable(pattern));
  return { level, matchers, bindsAll, body: compiler.plan(clause.body, { ...outer, level }) };
}

interface Header {
  readonly name?: string;
  readonly at: Span;
  readonly isProcess: boolean;
  readonly sequential: boolean;
}

function compileSite(
  compiler: Compiler,
  header: Header,
  clauses: Clause[],
  scope: StaticScope,
): FunctionSite {
  const [bodies, free] = compiler.variables.tracking(scope.level, () =>
    clauses.map((clause) => planClause(compiler, clause, scope)),
  );
  const unmatched: FunctionCode = (frame, args) => {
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
    ...siteAt({ at: header.at, node: clauses[0].body, role: 'body' }, scope.level, () => free),
    groups: clauses[0].parameters.map((group) => group.length),
    written: clauses,
    clauses: bodies,
    run: runOf(bodies, unmatched, (run) => (site.run = run)),
    unfold: (frame, args) => asProcess(site.run(frame, args)),
  };
  compiler.variation.onSite?.(site);
  return site;
}

export function compileLambda(compiler: Compiler, clause: Clause, scope: StaticScope): Code {
  const site = compileSite(compiler, { at: clause.at, isProcess: false, sequential: false }, [clause], scope);
  return (frame) => new Closure(site, frame);
}

/** Compiles an operand that must not be evaluated until control reaches it. If it is `sequential`, it is not unfolded even then, but is a state itself. */
export function compileDeferred(
  compiler: Compiler,
  body: Expression,
  scope: StaticScope,
  sequential = false,
): Code {
  if (compiler.processes.isFree(body)) return compiler.strict(body, scope);
  const { at } = body;
  const site = compileSite(
    compiler,
    { at, isProcess: true, sequential },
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
export function compileDefinition(compiler: Compiler, d: Computed, outer: StaticScope): Code<Lazy[]> {
  return valuesOf(planDefinition(compiler, d, outer), codeOf);
}

function planDefinition(compiler: Compiler, d: Computed, outer: StaticScope): DefinitionPlan {
  const scope = { ...outer, timing: d.timing ?? outer.timing };
  const bindings = bindingsOf(d);
  if (d.kind === 'value' && d.pattern.kind !== 'name')
    return { count: bindings.length, values: compileDestructuring(compiler, d, bindings, scope) };
  const [{ name, at }] = bindings;
  const isProcess = compiler.processes.includes(d);
  if (d.kind === 'value' && !isProcess) return { value: compiler.plan(d.body, scope), binding: bindings[0] };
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
  return {
    count: 1,
    values:
      d.kind === 'function' ? (frame) => [new Closure(site, frame)] : (frame) => [new Call(site, frame, [])],
  };
}

function compileDestructuring(
  compiler: Compiler,
  d: Definition & { kind: 'value' },
  bindings: Binding[],
  scope: StaticScope,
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

export function planLet(compiler: Compiler, e: Expression & { kind: 'let' }, outer: StaticScope): Plan {
  const level = new Level(outer.level);
  const scope = { ...outer, level };
  const definitions = e.definitions as Computed[];
  const declared = definitions.map((d): LocalVariable[] =>
    bindingsOf(d).map((binding) => compiler.variables.declare(binding, level)),
  );
  const plans = definitions.map((d, i) => {
    const [plan, free] = compiler.variables.tracking(level, () => planDefinition(compiler, d, scope));
    for (const variable of declared[i]) variable.derivedFrom = free;
    return plan;
  });
  let define: Level['define'];
  level.define = (frame) => (define ??= definerOf(plans))(frame);
  return { kind: 'let', level, definitions: plans, body: compiler.plan(e.body, scope) };
}
