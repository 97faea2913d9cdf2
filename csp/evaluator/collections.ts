/** Compiles sets, sequences and maps: listed, by range, or by comprehension. */
import type { Expression } from '../syntax/tree.js';
import { Productions } from '../values/completions.js';
import { Data } from '../values/dots.js';
import { checked } from '../values/integers.js';
import { MapValue } from '../values/maps.js';
import { GeneratedSet, Range } from '../values/ranges.js';
import { setOf, union } from '../values/set-algebra.js';
import { EMPTY_SET } from '../values/sets.js';
import { EMPTY, Sequence } from '../values/structures.js';
import { asInt, expect, type Code, type Frame, type Lazy, type Value } from '../values/value.js';
import type { Compiler, Scope } from './context.js';
import { compileStatements, type Cursor } from './statements.js';

type Form<Kind> = Expression & { kind: Kind };

export function asData(lazy: Lazy): Data {
  return expect(lazy, Data, 'a channel or a constructor');
}

/** For each solution, everything that its own cursor answers. */
function flatten(solutions: Cursor<Frame>, itemsOf: (frame: Frame) => Cursor<Lazy>): Cursor<Lazy> {
  let items: Cursor<Lazy> | undefined;
  return () => {
    for (;;) {
      const item = items?.();
      if (item !== undefined) return item;
      const frame = solutions();
      if (!frame) return undefined;
      items = itemsOf(frame);
    }
  };
}

export function compileListing(compiler: Compiler, e: Form<'listing'>, outer: Scope): Code {
  if (e.items.length === 0) return e.of === 'set' ? () => EMPTY_SET : () => EMPTY;
  const { scope, solve } = compileStatements(compiler, e.statements, outer, e.at);
  const items = e.items.map((item) =>
    e.of === 'set' ? compiler.strict(item, scope) : compiler.lazy(item, scope),
  );
  if (e.statements.length === 0) {
    if (e.of === 'sequence') return (frame) => Sequence.of(items.map((item) => item(frame)));
    return (frame) => setOf(items.map((item) => item(frame) as Value));
  }
  const cursorOver = (solutions: Cursor<Frame>): Cursor<Lazy> => {
    let frame: Frame | undefined;
    let next = 0;
    return () => {
      if (next === 0) frame = solutions();
      const item = frame && items[next](frame);
      next = (next + 1) % items.length;
      return item;
    };
  };
  if (e.of === 'sequence') return (frame) => Sequence.stream(cursorOver(solve(frame)));
  return (frame) => {
    let infinite = false;
    const cursor = cursorOver(solve(frame, () => (infinite = true)));
    const found: Lazy[] = [];
    for (let item = cursor(); item !== undefined; item = cursor()) {
      found.push(item);
      if (infinite) return new GeneratedSet(Sequence.of(found, Sequence.stream(cursor)));
    }
    return setOf(found as Value[]);
  };
}

export function compileRange(compiler: Compiler, e: Form<'range'>, outer: Scope): Code {
  const { scope, solve, all } = compileStatements(compiler, e.statements, outer, e.at);
  const from = compiler.as(asInt, e.from, scope);
  const to = e.to ? compiler.as(asInt, e.to, scope) : () => Infinity;
  if (e.of === 'set') {
    const range = (frame: Frame): Range => new Range(from(frame), to(frame));
    return e.statements.length === 0 ? range : (frame) => union(all(frame).map(range));
  }
  const count = (frame: Frame): Cursor<Lazy> => {
    let next = from(frame);
    const last = to(frame);
    return () => (next <= last ? checked(next++) : undefined);
  };
  return (frame) => Sequence.stream(flatten(solve(frame), count));
}

export function compileProductions(compiler: Compiler, e: Form<'productions'>, outer: Scope): Code {
  const { scope, all } = compileStatements(compiler, e.statements, outer, e.at);
  const items = e.items.map((item) => compiler.as(asData, item, scope));
  return (frame) => new Productions(all(frame).flatMap((inner) => items.map((item) => item(inner))));
}

export function compileMap(compiler: Compiler, e: Form<'map'>, scope: Scope): Code {
  const entries = e.entries.map(([key, value]) => [compiler.strict(key, scope), compiler.lazy(value, scope)]);
  return (frame) => MapValue.of(entries.map(([key, value]) => [key(frame), value(frame)]));
}
