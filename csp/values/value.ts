/** Values, and the thunks that delay them. Integers and booleans are JavaScript's own. */
import { cut, ScriptError } from '../base/diagnostic.js';
import { charge } from '../base/interrupts.js';
import type { Span } from '../syntax/source.js';

export type Value = number | boolean | Composite;
export type Lazy = Value | Thunk;

/** One level of local variables. Slot 0 holds the level around it. */
export type Frame = [Frame | undefined, ...Lazy[]];
export type Code<T = Value> = (frame: Frame) => T;

let tags = 0;

/** A number that tells one kind of composite, or one place in the source, from all others. */
export function newTag(): number {
  return ++tags;
}

export abstract class Composite {
  /** Nonzero once interned. Interned values are equal only if they are the same object. */
  declare id: number;
  /** The interned value equal to this one, if that is another object. */
  declare twin: Composite | undefined;
  /** What `identity` answered, kept for the intern table. */
  declare key: readonly Value[] | undefined;
  /** The latest interned value whose identity is this value alone, such as `P(s)` for `s`. */
  declare holder: Composite | undefined;

  // A constructor that every class shares is slow in V8, so the defaults are inherited. Common classes repeat them.
  static {
    this.prototype.id = 0;
  }

  abstract readonly tag: number;

  /** The interned values that, with the tag, make this value what it is. Forces whatever that needs. */
  abstract identity(): readonly Value[];

  /** Orders this and another interned value with its tag, where their identities do not. */
  compare?(other: this): number;

  /** Which part of a set's form holds this value, unless it is the part for all others. See `forms/kinds.ts`. */
  formKind?(): number;

  /** The value in CSPm syntax. A text longer than `room` need be right only that far. */
  abstract show(room?: number): string;
}

export class Thunk {
  value: Value | undefined = undefined;

  constructor(
    private code: Code | undefined,
    private frame: Frame | undefined,
    /** The name that is being defined, for when it turns out to need itself. */
    private readonly origin?: { readonly name: string; readonly at?: Span },
  ) {}

  evaluate(): Value {
    const { code } = this;
    if (!code) {
      const name = this.origin?.name ?? 'this value';
      throw new ScriptError(
        'unguarded-recursion',
        `unguarded recursion: ${name} is defined in terms of itself`,
        this.origin?.at,
      );
    }
    this.code = undefined;
    try {
      this.value = code(this.frame!);
    } catch (error) {
      this.code = code;
      throw error;
    }
    this.frame = undefined;
    return this.value;
  }
}

export function force(lazy: Lazy): Value {
  return lazy instanceof Thunk ? (lazy.value ?? lazy.evaluate()) : lazy;
}

/** The value, if it has been worked out. */
export function peek(lazy: Lazy): Value | undefined {
  return lazy instanceof Thunk ? lazy.value : lazy;
}

export function delay(compute: () => Value): Thunk {
  return new Thunk(compute, undefined);
}

export function show(lazy: Lazy): string {
  return showWithin(lazy, Infinity);
}

function showWithin(lazy: Lazy, room: number): string {
  const value = force(lazy);
  return typeof value === 'object' ? value.show(room) : String(value);
}

/** Joins the texts of some values, and stops once they have overrun the room. */
export function showEach(items: Iterable<Lazy>, separator: string, room = Infinity): string {
  let text: string | undefined;
  for (const item of items) {
    text = text === undefined ? '' : text + separator;
    if (text.length > room) break;
    charge(2);
    text += showWithin(item, room - text.length);
  }
  return text ?? '';
}

/** A space keeps a leading minus from opening a comment. */
export function braces(contents: string): string {
  return `{${contents[0] === '-' ? ' ' : ''}${contents}}`;
}

/** For messages and labels: short, and safe on a value that is faulty or endless. */
export function glimpse(lazy: Lazy, limit = 100): string {
  try {
    const text = showWithin(lazy, limit);
    return cut(text, limit);
  } catch (error) {
    if (error instanceof ScriptError) return '...';
    throw error;
  }
}

export function fault(code: string, message: string, at?: Span): ScriptError {
  return new ScriptError(code, message, at);
}

/**
 * Forces a value that must be of one class. The type checker makes a failure rare, not impossible.
 * The commonest classes are tested before this is called, since V8 is slow to test for a class that varies.
 */
export function expect<T>(lazy: Lazy, type: abstract new (...args: never[]) => T, noun: string): T {
  const value = force(lazy);
  if (value instanceof type) return value;
  throw mismatch(noun, value);
}

export function asInt(lazy: Lazy): number {
  const value = force(lazy);
  if (typeof value !== 'number') throw mismatch('an integer', value);
  return value;
}

export function asBool(lazy: Lazy): boolean {
  const value = force(lazy);
  if (typeof value !== 'boolean') throw mismatch('true or false', value);
  return value;
}

function mismatch(noun: string, value: Value): ScriptError {
  return fault('type-mismatch', `expected ${noun}, but found ${glimpse(value)}`);
}
