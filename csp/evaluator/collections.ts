/** Compiles sets, sequences and maps: listed, by range, or by comprehension. */
import { poll } from '../base/interrupts.js';
import { path, threshold } from '../base/tuning.js';
import type { ExpressionOf } from '../syntax/tree.js';
import { Productions } from '../values/completions.js';
import type { Cursor } from '../values/cursor.js';
import { Data } from '../values/dots.js';
import { checked } from '../values/integers.js';
import { MapValue } from '../values/maps.js';
import { GeneratedSet, Range } from '../values/ranges.js';
import { setOf, union } from '../values/set-algebra.js';
import { EMPTY_SET, type SetValue } from '../values/sets.js';
import { EMPTY, Sequence } from '../values/structures.js';
import { asInt, type Code, expect, force, type Frame, type Lazy, peek, type Value } from '../values/value.js';
import type { Compiler, StaticScope } from './context.js';
import { constant, opaque, type Plan } from './plans.js';
import { compileStatements } from './statements.js';

const SHORT = threshold('evaluator: most cells of a sequence made at once', 32, [0, 3]);
const MAPPED_AT_ONCE = path('evaluator: a short comprehension made at once');
const COUNTED_AT_ONCE = path('evaluator: a short range made at once');

export function asData(lazy: Lazy): Data {
  if (lazy instanceof Data) return lazy;
  const value = force(lazy);
  return value instanceof Data ? value : expect(value, Data, 'a channel or a constructor');
}

/** For each solution, everything that its own cursor answers. */
function flatten(solutions: Cursor<Frame>, itemsOf: (frame: Frame) => Cursor<Lazy>): Cursor<Lazy> {
  let frame: Frame | undefined;
  let items: Cursor<Lazy> | undefined;
  return () => {
    for (;;) {
      const item = items?.();
      if (item !== undefined) return item;
      frame ??= solutions();
      if (!frame) return undefined;
      items = itemsOf(frame);
      frame = undefined;
    }
  };
}

/** Whether a value is a sequence of a few cells, which are all there already. */
function isShort(value: Value): value is Sequence {
  let cell: Lazy | undefined = value;
  for (let count = 0; count < SHORT.value && cell instanceof Sequence; count++) {
    if (cell === EMPTY) return true;
    cell = peek(cell.tail);
  }
  return false;
}

/** The items stay lazy, so making all of the cells at once forces nothing. */
function mapped(source: Sequence, item: Code<Lazy>, frame: Frame): Sequence {
  if (source === EMPTY) return EMPTY;
  poll();
  return new Sequence(item([frame, source.head]), mapped(source.rest, item, frame));
}

export function planListing(compiler: Compiler, e: ExpressionOf<'listing'>, scope: StaticScope): Plan {
  if (e.items.length === 0) return constant(e.of === 'set' ? EMPTY_SET : EMPTY);
  if (e.statements.length > 0) return opaque(compileComprehension(compiler, e, scope));
  return e.of === 'set'
    ? {
        kind: 'build',
        make: (items) => setOf(items),
        parts: e.items.map((item) => compiler.plan(item, scope)),
      }
    : {
        kind: 'build',
        make: (items) => Sequence.of(items),
        parts: e.items.map((item) => compiler.planLazy(item, scope)),
      };
}

function compileComprehension(compiler: Compiler, e: ExpressionOf<'listing'>, outer: StaticScope): Code {
  const { scope, solve, sole } = compileStatements(compiler, e.statements, outer, e.at);
  const items = e.items.map((item) =>
    e.of === 'set' ? compiler.strict(item, scope) : compiler.lazy(item, scope),
  );
  const cursorOver = (solutions: Cursor<Frame>): Cursor<Lazy> => {
    let frame: Frame | undefined;
    let next = 0;
    return () => {
      frame ??= solutions();
      const item = frame && items[next](frame);
      next = (next + 1) % items.length;
      if (next === 0) frame = undefined;
      return item;
    };
  };
  if (e.of === 'sequence' && sole?.takesAll && items.length === 1) {
    const [item] = items;
    return (frame) => {
      const source = sole.source(frame);
      if (!isShort(source)) return Sequence.stream(cursorOver(solve(frame, undefined, source)));
      MAPPED_AT_ONCE.taken++;
      return mapped(source, item, frame);
    };
  }
  if (e.of === 'sequence') return (frame) => Sequence.stream(cursorOver(solve(frame)));
  return (frame) => {
    const found: Lazy[] = [];
    const source = sole?.source(frame);
    const members = sole?.membersOf(source!);
    if (members) {
      for (let i = 0; i < members.length; i++) {
        const inner = sole!.admit(frame, members[i]);
        if (inner) for (const item of items) found.push(item(inner));
      }
      return setOf(found as Value[]);
    }
    let unlistable: SetValue | undefined;
    const cursor = cursorOver(solve(frame, (set) => (unlistable ??= set), source));
    for (let item = cursor(); item !== undefined; item = cursor()) {
      found.push(item);
      if (unlistable) return new GeneratedSet(Sequence.of(found, Sequence.stream(cursor)), unlistable);
    }
    return setOf(found as Value[]);
  };
}

export function compileRange(compiler: Compiler, e: ExpressionOf<'range'>, outer: StaticScope): Code {
  const { scope, solve, all } = compileStatements(compiler, e.statements, outer, e.at);
  const from = compiler.as(asInt, e.from, scope);
  const to = e.to ? compiler.as(asInt, e.to, scope) : () => Infinity;
  if (e.of === 'set') {
    // A set remembers its members, so the latest one serves again.
    let last: Range | undefined;
    const range = (frame: Frame): Range => {
      const low = from(frame);
      const high = to(frame);
      return last?.from === low && last.to === high ? last : (last = new Range(low, high));
    };
    return e.statements.length === 0 ? range : (frame) => union(all(frame).map(range));
  }
  if (e.statements.length > 0)
    return (frame) => Sequence.stream(flatten(solve(frame), (inner) => counting(from(inner), to(inner))));
  // Sequences do not change, so the latest short one serves again.
  let latest = { first: 1, last: 0, cells: EMPTY };
  return (frame) => {
    const first = from(frame);
    const last = to(frame);
    if (Math.max(last - first, 0) >= SHORT.value) return Sequence.stream(counting(first, last));
    COUNTED_AT_ONCE.taken++;
    if (first !== latest.first || last !== latest.last) {
      let cells = EMPTY;
      for (let next = last; next >= first; next--) cells = new Sequence(next, cells);
      latest = { first, last, cells };
    }
    return latest.cells;
  };
}

function counting(first: number, last: number): Cursor<Lazy> {
  let next = first;
  return () => (next <= last ? checked(next++) : undefined);
}

export function compileProductions(
  compiler: Compiler,
  e: ExpressionOf<'productions'>,
  outer: StaticScope,
): Code {
  const { scope, all } = compileStatements(compiler, e.statements, outer, e.at);
  const items = e.items.map((item) => compiler.as(asData, item, scope));
  return (frame) => new Productions(all(frame).flatMap((inner) => items.map((item) => item(inner))));
}

export function compileMap(compiler: Compiler, e: ExpressionOf<'map'>, scope: StaticScope): Code {
  const entries = e.entries.map(([key, value]) => [compiler.strict(key, scope), compiler.lazy(value, scope)]);
  return (frame) => MapValue.of(entries.map(([key, value]) => [key(frame), value(frame)]));
}
