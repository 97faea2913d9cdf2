/** Compiles patterns to matchers. A matcher forces only what it must look at, and binds into a frame. */
import type { Binding, Literal, Pattern } from '../syntax/tree.js';
import { equal } from '../values/compare.js';
import { type Constructor, Data, itemsOf, joinItems } from '../values/dots.js';
import { isEmpty, sizeUpTo } from '../values/set-algebra.js';
import { asSet } from '../values/sets.js';
import { asSequence, asTuple, Char, EMPTY, Sequence } from '../values/structures.js';
import { force, type Frame, type Lazy, type Value } from '../values/value.js';
import type { Compiler } from './context.js';
import type { Matcher } from './plans.js';

/** Gives a variable its slot in the frame that is being filled. */
export type SlotAllocator = (binding: Binding) => number;

export function literalValue(literal: Literal): Value {
  if (literal.kind === 'char') return Char.of(literal.value);
  return literal.kind === 'string' ? Sequence.ofText(literal.value) : literal.value;
}

export function constructorIn(compiler: Compiler, pattern: Pattern): Constructor | undefined {
  return pattern.kind === 'name' && pattern.binding!.kind === 'constructor'
    ? compiler.constructorOf(pattern.binding!)
    : undefined;
}

export function isVariable(pattern: Pattern): boolean {
  return pattern.kind === 'name' && pattern.binding!.kind !== 'constructor';
}

export function compilePattern(compiler: Compiler, pattern: Pattern, allocate: SlotAllocator): Matcher {
  const compile = (inner: Pattern): Matcher => compilePattern(compiler, inner, allocate);
  switch (pattern.kind) {
    case 'wildcard':
      return () => true;
    case 'name': {
      const head = constructorIn(compiler, pattern);
      if (head) return (value) => force(value) === head.bare;
      const slot = allocate(pattern.binding!);
      return (value, frame) => {
        frame[slot] = value;
        return true;
      };
    }
    case 'both': {
      const left = compile(pattern.left);
      const right = compile(pattern.right);
      return (value, frame) => left(value, frame) && right(value, frame);
    }
    case 'tuple': {
      const matchers = pattern.items.map(compile);
      return (value, frame) => matchAll(matchers, asTuple(value).items, frame);
    }
    case 'set': {
      const only = pattern.only && compile(pattern.only);
      if (!only) return (value) => isEmpty(asSet(value));
      return (value, frame) => {
        const set = asSet(value);
        if (sizeUpTo(set, 2) !== 1) return false;
        const [member] = set.iterate();
        return only(member, frame);
      };
    }
    case 'sequence':
      return sequenceMatcher(
        pattern.front.map(compile),
        pattern.middle && compile(pattern.middle),
        pattern.back.map(compile),
      );
    case 'dot':
      return dottedMatcher(compiler, pattern.parts, compile);
    default: {
      const expected = literalValue(pattern);
      return (value) => equal(value, expected);
    }
  }
}

function matchAll(matchers: Matcher[], values: readonly Lazy[], frame: Frame): boolean {
  for (let i = 0; i < matchers.length; i++) if (!matchers[i](values[i], frame)) return false;
  return true;
}

function sequenceMatcher(front: Matcher[], middle: Matcher | undefined, back: Matcher[]): Matcher {
  return (value, frame) => {
    let rest = value;
    for (const matcher of front) {
      const cell = asSequence(rest);
      if (cell === EMPTY || !matcher(cell.head, frame)) return false;
      rest = cell.tail;
    }
    if (!middle) return asSequence(rest) === EMPTY;
    if (back.length === 0) return middle(rest, frame);
    const items = asSequence(rest).toArray();
    const split = items.length - back.length;
    return (
      split >= 0 &&
      matchAll(back, items.slice(split), frame) &&
      middle(Sequence.of(items.slice(0, split)), frame)
    );
  };
}

/** A constructor opens the next field, the last part takes all that is left, and any other takes one field. */
function dottedMatcher(
  compiler: Compiler,
  parts: Pattern[],
  compile: (pattern: Pattern) => Matcher,
): Matcher {
  const steps = parts.map((part) => ({
    head: constructorIn(compiler, part),
    width: widthOf(part),
    matcher: compile(part),
  }));
  return (value, frame) => {
    let fields = itemsOf(force(value));
    let next = 0;
    for (let i = 0; i < steps.length; i++) {
      const { head, width, matcher } = steps[i];
      if (next + width > fields.length) return false;
      if (head) {
        const field = fields[next];
        if (!(field instanceof Data) || field.head !== head) return false;
        fields = next + 1 === fields.length ? field.fields : [...field.fields, ...fields.slice(next + 1)];
        next = 0;
      } else {
        const end = i === steps.length - 1 ? fields.length : next + width;
        if (!matcher(end === next + 1 ? fields[next] : joinItems(fields.slice(next, end)), frame))
          return false;
        next = end;
      }
    }
    return next === fields.length;
  };
}

/** How many fields a part of a dotted pattern spans. Only `@@` around dots spans more than one. */
function widthOf(pattern: Pattern): number {
  if (pattern.kind === 'both') return Math.max(widthOf(pattern.left), widthOf(pattern.right));
  const opens = (part: Pattern): boolean => part.kind === 'name' && part.binding?.kind === 'constructor';
  return pattern.kind === 'dot' && !opens(pattern.parts[0]) ? pattern.parts.length : 1;
}
