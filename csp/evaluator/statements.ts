/** Generators and filters, as used by comprehensions, replicated operators and renamings. */
import { grouped, located } from '../base/diagnostic.js';
import { poll } from '../base/interrupts.js';
import { path, threshold } from '../base/tuning.js';
import type { Span } from '../syntax/source.js';
import type { Pattern, Statement } from '../syntax/tree.js';
import { type Cursor, cursorOf } from '../values/cursor.js';
import { ProbedSet } from '../values/probed-set.js';
import { SetValue } from '../values/sets.js';
import { asSequence, EMPTY, MAX_MEMBERS } from '../values/structures.js';
import { asBool, type Code, fault, type Frame, type Lazy, type Value } from '../values/value.js';
import type { Compiler, StaticScope } from './context.js';
import { Level } from './frames.js';
import { compilePattern, constructorIn, isVariable } from './patterns.js';

/** Past this, a comprehension that keeps drawing is taken to be endless. */
const MAX_DRAWS = 200_000_000;
const FEW = threshold('evaluator: most members of a set drawn at once', 100_000, [0, 3]);
const DRAWN_AT_ONCE = path('evaluator: a set drawn at once');

/** Statements that are one generator and then only filters, which a plain loop can solve. */
export interface SoleGenerator {
  /** Its value may be given to `solve`, which then does not evaluate it again. */
  readonly source: Code;
  /** Whether it draws a variable and has no filter, so that an item's frame is just that item. */
  readonly takesAll: boolean;
  /** The members of a source that is a set of modest size. */
  readonly membersOf: (source: Value) => readonly Value[] | undefined;
  /** The frame for an item, if it is a solution. */
  readonly admit: (frame: Frame, item: Lazy) => Frame | undefined;
}

export interface Statements {
  /** The scope in which all the variables are bound. */
  readonly scope: StaticScope;
  /** A frame for each solution, in order, found only when asked for. `onInfinite` hears of an infinite source. */
  readonly solve: (frame: Frame, onInfinite?: (set: SetValue) => void, source?: Value) => Cursor<Frame>;
  readonly sole?: SoleGenerator;
  /** Every solution. */
  readonly all: Code<Frame[]>;
}

interface GeneratorCode {
  readonly test?: undefined;
  readonly source: Code;
  readonly level: Level;
  readonly matches: (value: Lazy, frame: Frame) => boolean;
}

type Qualifier = { readonly test: Code<boolean> } | GeneratorCode;

export function compileStatements(
  compiler: Compiler,
  statements: Statement[],
  outer: StaticScope,
  at: Span,
): Statements {
  let scope = outer;
  const steps = statements.map((statement): Qualifier => {
    if (statement.kind === 'filter') return { test: compiler.as(asBool, statement.condition, scope) };
    const source = narrowed(compiler, statement.pattern, compiler.strict(statement.from, scope));
    const level = new Level(scope.level);
    scope = { ...scope, level };
    const matches = compilePattern(
      compiler,
      statement.pattern,
      (binding) => compiler.variables.declare(binding, level).slot,
    );
    return { source, level, matches };
  });
  const solve: Statements['solve'] = (frame, onInfinite, source) =>
    solutions(steps, frame, at, onInfinite, source);
  const sole = soleGenerator(statements, steps, at);
  const all = (frame: Frame): Frame[] => {
    const frames: Frame[] = [];
    try {
      collect(steps, 0, frame, at, frames);
    } catch (error) {
      throw located(error, at);
    }
    return frames;
  };
  return { scope, solve, all, sole };
}

/** Adds every solution of the statements from one on. A set of modest size is drawn by a plain loop. */
function collect(steps: Qualifier[], first: number, frame: Frame, at: Span, into: Frame[]): void {
  let index = first;
  for (; index < steps.length && steps[index].test; index++) if (!steps[index].test!(frame)) return;
  if (index === steps.length) return keep(into, frame, at);
  const { source, level, matches } = steps[index] as GeneratorCode;
  const items = source(frame);
  const members = fewMembersOf(items);
  if (!members) {
    const rest = solutions(steps.slice(index), frame, at, (set) => void set.members, items);
    for (let next = rest(); next; next = rest()) keep(into, next, at);
    return;
  }
  for (let i = 0; i < members.length; i++) {
    poll();
    const inner = level.create(frame);
    if (matches(members[i], inner)) collect(steps, index + 1, inner, at, into);
  }
}

function fewMembersOf(source: Value): readonly Value[] | undefined {
  if (!(source instanceof SetValue) || !source.listable || source.bound >= FEW.value) return undefined;
  DRAWN_AT_ONCE.taken++;
  return source.members;
}

/** A pattern that starts with a channel need not ask a probed set about any other. */
function narrowed(compiler: Compiler, pattern: Pattern, source: Code): Code {
  const head = constructorIn(compiler, pattern.kind === 'dot' ? pattern.parts[0] : pattern);
  if (!head?.isChannel) return source;
  return (frame) => {
    const value = source(frame);
    return value instanceof ProbedSet ? value.onChannel(head) : value;
  };
}

function soleGenerator(
  [first]: Statement[],
  [step, ...rest]: Qualifier[],
  at: Span,
): SoleGenerator | undefined {
  const tests = rest.flatMap((later) => (later.test ? [later.test] : []));
  if (!first || first.kind === 'filter' || step.test || tests.length < rest.length) return undefined;
  const { source, level, matches } = step;
  const takesAll = tests.length === 0 && isVariable(first.pattern);
  return {
    takesAll,
    source(frame) {
      try {
        return source(frame);
      } catch (error) {
        throw located(error, at);
      }
    },
    membersOf(set) {
      try {
        return fewMembersOf(set);
      } catch (error) {
        throw located(error, at);
      }
    },
    admit(frame, item) {
      try {
        poll();
        if (takesAll) return [frame, item];
        const inner = level.create(frame);
        if (!matches(item, inner)) return undefined;
        for (let i = 0; i < tests.length; i++) if (!tests[i](inner)) return undefined;
        return inner;
      } catch (error) {
        throw located(error, at);
      }
    },
  };
}

function keep(found: Frame[], frame: Frame, at: Span): void {
  if (found.push(frame) > MAX_MEMBERS)
    throw fault(
      'infinite',
      `this has infinitely many parts, or more than the limit of ${grouped(MAX_MEMBERS)}`,
      at,
    );
}

function solutions(
  steps: Qualifier[],
  start: Frame,
  at: Span,
  onInfinite?: (set: SetValue) => void,
  firstSource?: Value,
): Cursor<Frame> {
  const frames = [start];
  const cursors: (Cursor<Lazy> | undefined)[] = [];
  let index = 0;
  let forward = true;
  let draws = 0;
  /** An item that has been drawn, until its match has an answer. */
  let item: Lazy | undefined;
  return () => {
    try {
      while (index >= 0) {
        const step = steps[index] as Qualifier | undefined;
        const frame = frames[index];
        if (!step) {
          forward = false;
          index--;
          return frame;
        }
        if (step.test) {
          forward &&= step.test(frame);
          frames[index + 1] = frame;
        } else {
          if (forward) cursors[index] = draw((index === 0 && firstSource) || step.source(frame), onInfinite);
          forward = false;
          while (!forward && (item ??= cursors[index]!()) !== undefined) {
            if (++draws > MAX_DRAWS)
              throw fault(
                'infinite',
                `this is still drawing values after ${grouped(MAX_DRAWS)}, so it seems endless`,
              );
            poll();
            forward = step.matches(item, (frames[index + 1] = step.level.create(frame)));
            item = undefined;
          }
        }
        index += forward ? 1 : -1;
      }
      return undefined;
    } catch (error) {
      throw located(error, at);
    }
  };
}

function draw(source: Value, onInfinite?: (set: SetValue) => void): Cursor<Lazy> {
  if (!(source instanceof SetValue)) {
    let rest: Lazy = source;
    return () => {
      const cell = asSequence(rest);
      rest = cell.tail;
      return cell === EMPTY ? undefined : cell.head;
    };
  }
  if (source.listable) {
    const { members } = source;
    let next = 0;
    return () => members[next++];
  }
  onInfinite?.(source);
  return cursorOf(source);
}
