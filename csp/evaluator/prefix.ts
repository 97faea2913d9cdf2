/** Compiles `c.x?y:S!z -> P` and its kin. */
import { located } from '../base/diagnostic.js';
import { charge, poll } from '../base/interrupts.js';
import { path, threshold } from '../base/tuning.js';
import { eventNumber, TAU } from '../semantics/events.js';
import { asProcess, failed, type Process, settle, type Transition } from '../semantics/process.js';
import { Prefix, type PrefixSite } from '../semantics/sequential.js';
import { delayed } from '../semantics/standard.js';
import { quote } from '../syntax/quote.js';
import { headOf } from '../syntax/walk.js';
import type { Expression, PrefixField, Pattern } from '../syntax/tree.js';
import { completionsOf, nextField } from '../values/completions.js';
import { type Data, dot, extend, joinItems, unlessStray } from '../values/dots.js';
import { asFunction } from '../values/functions.js';
import { asSet } from '../values/sets.js';
import { asInt, type Code, fault, type Frame, glimpse, type Lazy, type Value } from '../values/value.js';
import { asData } from './collections.js';
import type { Compiler, StaticScope } from './context.js';
import { Level, type PlacedSite, siteAt } from './frames.js';
import { codeOf } from './generated.js';
import { planExisting } from './operators.js';
import { compilePattern, constructorIn } from './patterns.js';
import type { Matcher } from './plans.js';

type PrefixExpression = Expression & { kind: 'prefix' };

/** Takes the event so far through the remaining fields, and adds a transition for each way to finish it. */
type Stage = (event: Data, frame: Frame, into: Transition[]) => void;

const MOST_REMEMBERED = threshold('evaluator: most values remembered for an input', 20_000, [0, 4]);
const REMEMBERED = path('evaluator: the values of an input remembered');

const NO_ARGUMENTS: [] = [];

export function compilePrefix(compiler: Compiler, e: PrefixExpression, scope: StaticScope): Code {
  const chosen = e.fields.filter((field) => field.kind === 'input' && field.internal).length;
  const [branches, free] = compiler.variables.tracking(scope.level, (): PrefixSite['branches'] => {
    const start = compileStart(compiler, e.event, scope);
    const stage =
      chosen > 0
        ? compileFields(compiler, e, 0, chosen, scope, (inner) =>
            compileCommitted(compiler, e, chosen, inner),
          )
        : compileFields(compiler, e, 0, e.fields.length, scope, (inner) =>
            compileContinuation(compiler, e, inner),
          );
    const tock = scope.timing && compiler.as(eventNumber, scope.timing.tock, scope);
    return (self, frame, _, into) => {
      const before = into.length;
      runStage(stage, start(frame), frame, e, into);
      if (chosen > 0 && into.length === before)
        throw fault('empty-choice', 'there is no value for $ to choose', e.fields[0].at);
      if (tock) into.push({ event: tock(frame), target: settle(self) });
    };
  });
  const site = {
    ...siteAt({ at: e.at, node: e, role: 'prefix' }, scope.level, () => free),
    branches,
    stable: chosen === 0,
    head: headOf(e),
    idles: scope.timing !== undefined,
  };
  compiler.variation.onSite?.(site);
  return (frame) => new Prefix(site, frame, NO_ARGUMENTS);
}

/** The event of a prefix, as far as it is given before any field. */
function compileStart(compiler: Compiler, event: Expression, scope: StaticScope): Code<Data> {
  const of = planExisting(compiler, event, scope);
  return codeOf({ kind: 'check', convert: asStart, of, at: event.at }) as Code<Data>;
}

const asStart = (value: Lazy): Data => unlessStray(asData(value));

function runStage(stage: Stage, event: Data, frame: Frame, e: PrefixExpression, into: Transition[]): void {
  try {
    stage(event, frame, into);
  } catch (error) {
    throw located(error, e.event.at);
  }
}

/** After the `$` fields comes a hidden step to a prefix that offers only what was chosen. */
function compileCommitted(compiler: Compiler, e: PrefixExpression, from: number, scope: StaticScope): Stage {
  const [rest, free] = compiler.variables.tracking(scope.level, () =>
    compileFields(compiler, e, from, e.fields.length, scope, (inner) =>
      compileContinuation(compiler, e, inner),
    ),
  );
  const site: PrefixSite & PlacedSite = {
    ...siteAt({ at: e.at, node: e, role: 'committed prefix' }, scope.level, () => free),
    stable: true,
    head: headOf(e),
    idles: false,
    branches: (_, frame, [event], into) => runStage(rest, event as Data, frame, e, into),
  };
  compiler.variation.onSite?.(site);
  return (event, frame, into) => into.push({ event: TAU, target: settle(new Prefix(site, frame, [event])) });
}

function compileContinuation(compiler: Compiler, e: PrefixExpression, scope: StaticScope): Stage {
  const then = compiler.as(asProcess, e.then, scope);
  const { timing } = scope;
  const tock = timing && compiler.as(eventNumber, timing.tock, scope);
  const duration = timing?.duration && compiler.as(asFunction, timing.duration, scope);
  return (value, frame, into) => {
    poll();
    const event = eventNumber(value);
    let next: Process;
    try {
      next = then(frame);
    } catch (error) {
      next = failed(located(error, e.then.at));
    }
    try {
      if (tock) next = delayed(tock(frame), duration ? asInt(duration(frame).apply([value])) : 1, next);
      next = settle(next);
    } catch (error) {
      next = failed(located(error, e.then.at));
    }
    into.push({ event, target: next });
  };
}

function compileFields(
  compiler: Compiler,
  e: PrefixExpression,
  from: number,
  to: number,
  scope: StaticScope,
  last: (scope: StaticScope) => Stage,
): Stage {
  if (from === to) return last(scope);
  const field = e.fields[from];
  const rest = (inner: StaticScope): Stage => compileFields(compiler, e, from + 1, to, inner, last);
  if (field.kind === 'input') return compileInput(compiler, field, from === e.fields.length - 1, scope, rest);
  const value = compiler.strict(field.value, scope);
  const next = rest(scope);
  return (event, frame, into) => next(dotted(event, value(frame), field), frame, into);
}

function dotted(event: Data, value: Value, field: PrefixField): Data {
  try {
    return asData(dot(event, value));
  } catch (error) {
    throw located(error, field.at);
  }
}

function compileInput(
  compiler: Compiler,
  field: PrefixField & { kind: 'input' },
  isLast: boolean,
  scope: StaticScope,
  rest: (scope: StaticScope) => Stage,
): Stage {
  const from = field.from && compiler.as((set) => asSet(set).members, field.from, scope);
  const level = new Level(scope.level);
  const compile = (pattern: Pattern): Matcher =>
    compilePattern(compiler, pattern, (binding) => compiler.variables.declare(binding, level).slot);
  const parts = field.pattern.kind === 'dot' && !from ? field.pattern.parts : [field.pattern];
  const matchers = parts.map(compile);
  const next = rest({ ...scope, level });
  if (from) {
    return (event, frame, into) => {
      for (const value of from(frame)) {
        charge(1);
        const inner = level.create(frame);
        if (matchers[0](value, inner)) next(dotted(event, value, field), inner, into);
      }
    };
  }
  const stage = parts.reduceRight((after, part, i) => {
    const takesRest = isLast && i === parts.length - 1;
    return inputStage(remembering(choicesFor(compiler, part, takesRest)), matchers[i], after, field);
  }, next);
  return (event, frame, into) => stage(event, level.create(frame), into);
}

/** For one part of an input pattern: each value that it might take, and the event with that value dotted on. */
type Choices = (event: Data) => { readonly value: Value; readonly extended: Data | undefined }[];

function choicesFor(compiler: Compiler, part: Pattern, takesRest: boolean): Choices {
  const fixed = constructorIn(compiler, part)?.bare ?? (part.kind === 'int' ? part.value : undefined);
  if (fixed !== undefined) return (event) => [{ value: fixed, extended: extend(event, fixed) }];
  if (!takesRest)
    return (event) => nextField(event).map((value) => ({ value, extended: extend(event, value) }));
  return (event) =>
    (completionsOf(event).members as Data[]).map((whole) => ({
      value: joinItems(whole.after(event)),
      extended: whole,
    }));
}

/** An input is asked about the same few events in state after state. */
function remembering(choices: Choices): Choices {
  const known = new Map<Data, ReturnType<Choices>>();
  let held = 0;
  return (event) => {
    let options = known.get(event);
    if (options) {
      REMEMBERED.taken++;
      return options;
    }
    options = choices(event);
    held += options.length + 1;
    if (held <= MOST_REMEMBERED.value) known.set(event, options);
    return options;
  };
}

function inputStage(choices: Choices, matches: Matcher, next: Stage, field: PrefixField): Stage {
  return (event, frame, into) => {
    if (event.complete)
      throw fault(
        'too-many-fields',
        `${glimpse(event)} is a whole event, so ${quote(field.at)} has no field to read`,
        field.at,
      );
    let options: ReturnType<Choices>;
    try {
      options = choices(event);
    } catch (error) {
      throw located(error, field.at);
    }
    charge(options.length);
    for (let i = 0; i < options.length; i++) {
      const { value, extended } = options[i];
      const inner = frame.slice() as Frame;
      if (extended && matches(value, inner)) next(extended, inner, into);
    }
  };
}
