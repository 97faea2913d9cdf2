/** The small language that common expressions are reduced to, and its plain translation to closures. */
import { located } from '../base/diagnostic.js';
import type { Binding } from '../syntax/tree.js';
import type { Span } from '../syntax/source.js';
import { asFunction } from '../values/functions.js';
import { type Code, force, type Frame, type Lazy, Thunk, type Value } from '../values/value.js';
import { type Level, reader, type LocalVariable } from './frames.js';

/** Only a variable, a global or a delay may answer a thunk. Parts are evaluated from left to right. */
export type Plan =
  | { kind: 'constant'; value: Value }
  | { kind: 'variable'; variable: LocalVariable; from: Level }
  | { kind: 'global'; thunk: Thunk }
  | { kind: 'force'; of: Plan }
  | { kind: 'delay'; of: Plan }
  | { kind: 'check'; convert: (value: Lazy) => unknown; of: Plan; at: Span }
  | { kind: 'if'; condition: Plan; then: Plan; otherwise: Plan }
  | { kind: 'operate'; operate: (a: Value, b: Value) => Value; left: Plan; right: Plan; at: Span }
  | { kind: 'apply'; callee: Plan; args: Plan[]; at: Span }
  | { kind: 'build'; make: (parts: never[], frame: Frame) => Value; parts: Plan[] }
  | { kind: 'let'; level: Level; definitions: DefinitionPlan[]; body: Plan }
  | { kind: 'code'; code: Code };

/** One value that is put off, or code for the values of all of a definition's names. */
export type DefinitionPlan = { value: Plan; binding: Binding } | { count: number; values: Code<Lazy[]> };

/** Whether a value fits a pattern. It binds the variables of the pattern in the frame. */
export type Matcher = (value: Lazy, frame: Frame) => boolean;

export interface ClausePlan {
  readonly level: Level;
  readonly matchers: readonly Matcher[];
  /** Whether each parameter is a variable, so that the frame is just the arguments. */
  readonly bindsAll: boolean;
  readonly body: Plan;
}

export type FunctionCode = (frame: Frame, args: Lazy[]) => Value;

export const constant = (value: Value): Plan => ({ kind: 'constant', value });
export const opaque = (code: Code): Plan => ({ kind: 'code', code });

function evaluateAll(codes: readonly Code[], frame: Frame): Lazy[] {
  const values = new Array<Lazy>(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i](frame);
  return values;
}

export function closureOf(plan: Plan): Code {
  switch (plan.kind) {
    case 'constant': {
      const { value } = plan;
      return () => value;
    }
    case 'variable':
      return reader(plan.variable, plan.from) as Code;
    case 'global': {
      const { thunk } = plan;
      return (() => thunk.value ?? thunk) as Code;
    }
    case 'force': {
      const read = closureOf(plan.of);
      return (frame) => force(read(frame));
    }
    case 'delay': {
      const code = closureOf(plan.of);
      return ((frame): Lazy => new Thunk(code, frame)) as Code;
    }
    case 'check': {
      const { convert, at } = plan;
      const code = closureOf(plan.of);
      return (frame) => {
        try {
          return convert(code(frame)) as Value;
        } catch (error) {
          throw located(error, at);
        }
      };
    }
    case 'if': {
      const condition = closureOf(plan.condition);
      const then = closureOf(plan.then);
      const otherwise = closureOf(plan.otherwise);
      return (frame) => (condition(frame) ? then(frame) : otherwise(frame));
    }
    case 'operate': {
      const { operate, at } = plan;
      const left = closureOf(plan.left);
      const right = closureOf(plan.right);
      return (frame) => {
        const a = left(frame);
        const b = right(frame);
        try {
          return operate(a, b);
        } catch (error) {
          throw located(error, at);
        }
      };
    }
    case 'apply': {
      const { at } = plan;
      const callee = closureOf(plan.callee);
      const args = plan.args.map(closureOf);
      return (frame) => {
        const values = evaluateAll(args, frame);
        try {
          return asFunction(callee(frame)).apply(values);
        } catch (error) {
          throw located(error, at);
        }
      };
    }
    case 'build': {
      const { make } = plan;
      const parts = plan.parts.map(closureOf);
      return (frame) => make(evaluateAll(parts, frame) as never[], frame);
    }
    case 'let': {
      const { level } = plan;
      const define = definerOf(plan.definitions);
      const body = closureOf(plan.body);
      return (frame) => {
        const inner = level.create(frame);
        define(inner);
        return body(inner);
      };
    }
    case 'code':
      return plan.code;
  }
}

/** Code that gives the frame of a `let` its definitions. */
export function definerOf(definitions: readonly DefinitionPlan[]): (frame: Frame) => void {
  const codes = definitions.map((definition) => valuesOf(definition, closureOf));
  return (frame) => {
    let slot = 1;
    for (const code of codes) for (const value of code(frame)) frame[slot++] = value;
  };
}

export function valuesOf(definition: DefinitionPlan, translate: (plan: Plan) => Code): Code<Lazy[]> {
  if ('values' in definition) return definition.values;
  const code = translate(definition.value);
  return (frame) => [new Thunk(code, frame, definition.binding)];
}

/** Runs the first clause that matches. */
export function closureOfClauses(clauses: readonly ClausePlan[], unmatched: FunctionCode): FunctionCode {
  const bodies = clauses.map(({ body }) => closureOf(body));
  return (frame, args) => {
    for (let c = 0; c < clauses.length; c++) {
      const { level, matchers } = clauses[c];
      const inner = level.create(frame);
      let i = 0;
      while (i < matchers.length && matchers[i](args[i], inner)) i++;
      if (i === matchers.length) return bodies[c](inner);
    }
    return unmatched(frame, args);
  };
}
