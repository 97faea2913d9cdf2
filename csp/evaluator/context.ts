import type { ScriptError } from '../base/diagnostic.js';
import type { Binding, Expression, Timing } from '../syntax/tree.js';
import type { Constructor } from '../values/dots.js';
import type { Code, Lazy, Value } from '../values/value.js';
import type { Level, PlacedSite, Variables } from './frames.js';
import type { Observation } from './observation.js';
import type { Plan } from './plans.js';
import type { ProcessDefinitions } from './process-definitions.js';

/** What the parts of the compiler share. Expressions compile to closures over frames with resolved slots. */
export interface Compiler {
  readonly observation: Observation;
  readonly variables: Variables;
  readonly processes: ProcessDefinitions;
  /** Hears of what evaluation accepts, but may be a slip. */
  readonly warn: (warning: ScriptError) => void;
  /** Code that evaluates an expression as far as its outermost form. */
  strict(e: Expression, scope: StaticScope): Code;
  /** Code that answers the expression unevaluated, unless evaluating is free and cannot fail. */
  lazy(e: Expression, scope: StaticScope): Code<Lazy>;
  /** Strict code whose result is checked, and whose faults are located at the expression. */
  as<T>(convert: (value: Lazy) => T, e: Expression, scope: StaticScope): Code<T>;
  /** The plans behind `strict`, `lazy` and `as`, for use in a larger plan. */
  plan(e: Expression, scope: StaticScope): Plan;
  planLazy(e: Expression, scope: StaticScope): Plan;
  planAs(convert: (value: Lazy) => unknown, e: Expression, scope: StaticScope): Plan;
  constructorOf(binding: Binding): Constructor;
  readonly variation: Variation;
}

/** How one evaluator departs from the text of the script. */
export interface Variation {
  /** Replacements for predefined functions, by name. */
  readonly standIns?: ReadonlyMap<string, (args: Lazy[]) => Value>;
  /** A plan to use in place of that of an expression. */
  plan?(compiler: Compiler, e: Expression, scope: StaticScope): Plan | undefined;
  /** Takes the warnings, which then do not reach the user. */
  warn?(warning: ScriptError): void;
  /** Hears of each site that is compiled. */
  onSite?(site: PlacedSite): void;
}

export interface StaticScope {
  readonly level: Level;
  readonly timing?: Timing;
}
