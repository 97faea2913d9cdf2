/** Generators and filters, as used by comprehensions, replicated operators and renamings. */
import { located } from '../base/diagnostic.js';
import type { Span } from '../syntax/source.js';
import type { Statement } from '../syntax/tree.js';
import { poll } from '../base/interrupts.js';
import { SetValue } from '../values/sets.js';
import { EMPTY, MAX_MEMBERS, asSequence } from '../values/structures.js';
import { asBool, fault, type Code, type Frame, type Lazy, type Value } from '../values/value.js';
import type { Compiler, Scope } from './context.js';
import { Level } from './frames.js';
import { compilePattern } from './patterns.js';

/** Answers one thing after another, then nothing. */
export type Cursor<T> = () => T | undefined;

/** Past this, a comprehension that keeps drawing is taken to be endless. */
const MAX_DRAWS = 200_000_000;

export interface Statements {
  /** The scope in which all the variables are bound. */
  readonly scope: Scope;
  /** A frame for each solution, in order, found only when asked for. `onInfinite` hears of an infinite source. */
  readonly solve: (frame: Frame, onInfinite?: (set: SetValue) => void) => Cursor<Frame>;
  /** Every solution. */
  readonly all: Code<Frame[]>;
}

type Step =
  { test: Code<boolean> } | { source: Code; level: Level; matches: (value: Lazy, frame: Frame) => boolean };

export function compileStatements(
  compiler: Compiler,
  statements: Statement[],
  outer: Scope,
  at: Span,
): Statements {
  let scope = outer;
  const steps = statements.map((statement): Step => {
    if (statement.kind === 'filter') return { test: compiler.as(asBool, statement.condition, scope) };
    const source = compiler.strict(statement.from, scope);
    const level = new Level(scope.level);
    scope = { ...scope, level };
    const matches = compilePattern(
      compiler,
      statement.pattern,
      (binding) => compiler.variables.declare(binding, level).slot,
    );
    return { source, level, matches };
  });
  const solve: Statements['solve'] = (frame, onInfinite) => solutions(steps, frame, at, onInfinite);
  const all = (frame: Frame): Frame[] =>
    drain(
      solve(frame, (set) => void set.members),
      at,
    );
  return { scope, solve, all };
}

export function drain<T>(cursor: Cursor<T>, at: Span): T[] {
  const found: T[] = [];
  for (let next = cursor(); next !== undefined; next = cursor()) {
    if (found.push(next) > MAX_MEMBERS)
      throw fault('infinite', 'this has infinitely many parts, or too many to list', at);
  }
  return found;
}

function solutions(
  steps: Step[],
  start: Frame,
  at: Span,
  onInfinite?: (set: SetValue) => void,
): Cursor<Frame> {
  const frames = [start];
  const cursors: (Cursor<Lazy> | undefined)[] = [];
  let index = 0;
  let forward = true;
  let draws = 0;
  return () => {
    try {
      while (index >= 0) {
        const step = steps[index] as Step | undefined;
        const frame = frames[index];
        if (!step) {
          forward = false;
          index--;
          return frame;
        }
        if ('test' in step) {
          forward &&= step.test(frame);
          frames[index + 1] = frame;
        } else {
          if (forward) cursors[index] = draw(step.source(frame), onInfinite);
          forward = false;
          for (let item: Lazy | undefined; !forward && (item = cursors[index]!()) !== undefined;) {
            if (++draws > MAX_DRAWS)
              throw fault(
                'infinite',
                `this is still drawing values after ${MAX_DRAWS.toLocaleString('en-US')}, so it seems endless`,
              );
            poll();
            forward = step.matches(item, (frames[index + 1] = step.level.create(frame)));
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
  const iterator = source.iterate()[Symbol.iterator]();
  return () => iterator.next().value as Value | undefined;
}
