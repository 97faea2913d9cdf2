/** Functions, and the identity of anything that closes over variables. */
import { ScriptError } from '../base/diagnostic.js';
import { path, threshold } from '../base/tuning.js';
import type { Span } from '../syntax/source.js';
import { Atom, distinct, intern, unique } from './intern.js';
import { SMALL, SymbolicSet } from './sets.js';
import { LONGEST_KEY, Sequence, Tuple } from './structures.js';
import {
  Composite,
  expect,
  force,
  type Frame,
  glimpse,
  type Lazy,
  newTag,
  peek,
  type Value,
} from './value.js';

/** A place in the source whose code can be held as a value. */
export interface Site {
  readonly tag: number;
  readonly at: Span;
  /** The parameters that the code depends on. Two closures of a site behave alike if these agree. */
  readonly captures: () => readonly { readonly name: string; readonly read: (frame: Frame) => Lazy }[];
}

const OPAQUE = newTag();
const BUILTIN = newTag();
const MOST_SHARED = threshold('evaluator: most arguments that are their own key', 1000, [0, 1]);
const KEYED_BY_ARGUMENTS = path('evaluator: arguments that are their own key');
const KEYED_LOOSELY = path('sets: a parameter keyed without a canonical form');

/** Stands for one particular object whose contents cannot be compared. */
class Opaque extends Composite {
  readonly tag = OPAQUE;

  identity(): Value[] {
    return [];
  }

  show(): string {
    return '...';
  }
}

const opaque = new WeakMap<object, Opaque>();
/** Saves a look-up for each sequence in the usual script, which has none of these. */
let hasOpaque = false;

function opaqueKey(value: object): Opaque {
  hasOpaque = true;
  if (!opaque.has(value)) opaque.set(value, distinct(new Opaque()));
  return opaque.get(value)!;
}

/**
 * An interned value that identifies an argument. Laziness means that an argument may be faulty or infinite and
 * yet harmless, so unlike `intern` this never fails. Equal keys mean equal values, which is all that a search
 * needs to be sound.
 */
export function keyOf(lazy: Lazy): Value {
  try {
    const value = force(lazy);
    if (typeof value !== 'object' || value.id !== 0) return value;
    if (value instanceof SymbolicSet && value.bound > SMALL.value) return largeSetKey(value);
    if (value instanceof Sequence && ((hasOpaque && opaque.has(value)) || !value.endsWithin(LONGEST_KEY)))
      return endlessKey(value);
    return unique(value);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    return faultyKey(lazy, error);
  }
}

/** Lists no large set. A form that is not canonical still comes back when members are removed and put back. */
function largeSetKey(set: SymbolicSet): Value {
  const { form } = set;
  if (form && (form.canonical || form.size <= SMALL.value)) return intern(set);
  KEYED_LOOSELY.taken++;
  return form ?? set.handle;
}

function endlessKey(sequence: Sequence): Value {
  let cell = sequence;
  for (let i = 0; i < LONGEST_KEY && !opaque.has(cell); i++, cell = cell.rest) opaqueKey(cell);
  return opaque.get(sequence)!;
}

function faultyKey(lazy: Lazy, error: ScriptError): Value {
  if (error.code.endsWith('recursion')) throw error;
  const partial = peek(lazy);
  if (partial === undefined) return Atom.of(`${error.at?.start}: ${error.message}`);
  if (partial instanceof Tuple) return unique(new Tuple(partial.items.map(keyOf)));
  return opaqueKey(partial as object);
}

/** The identity of a closure. Arguments are swapped for their interned twins, so that the rest can be freed. */
export function closureKey(site: Site, frame: Frame, args: Lazy[]): readonly Value[] {
  const captures = site.captures();
  const count = args.length + captures.length;
  let key = captures.length > 0 || args.length > MOST_SHARED.value ? new Array<Value>(count) : undefined;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const part = keyOf(arg);
    const value = peek(arg);
    if (part === value || (typeof value === 'object' && part === value.twin)) args[i] = part;
    else key ??= args.slice() as Value[];
    if (key) key[i] = part;
  }
  if (!key) {
    KEYED_BY_ARGUMENTS.taken++;
    return args as Value[];
  }
  for (let i = 0; i < captures.length; i++) key[args.length + i] = keyOf(captures[i].read(frame));
  return key;
}

export abstract class FunctionValue extends Composite {
  abstract apply(args: Lazy[]): Value;
}

export class Builtin extends FunctionValue {
  readonly tag = BUILTIN;

  constructor(
    private readonly name: string,
    readonly apply: (args: Lazy[]) => Value,
    /** The arguments that it has already been given. */
    private readonly given: readonly Lazy[] = [],
  ) {
    super();
  }

  identity(): Value[] {
    return [Atom.of(this.name), ...this.given.map(keyOf)];
  }

  show(): string {
    return this.given.length === 0
      ? this.name
      : `${this.name}(${this.given.map((arg) => glimpse(arg)).join(', ')})`;
  }
}

export function asFunction(lazy: Lazy): FunctionValue {
  if (lazy instanceof FunctionValue) return lazy;
  return expect(lazy, FunctionValue, 'a function');
}
