/**
 * Normal forms, which decide what a set is without listing it. A form has one part for each kind of value in the
 * set. No part is empty, and all are interned, so two canonical forms are the same set only if they are one object.
 */
import { ScriptError } from '../../base/diagnostic.js';
import { distinct, unique } from '../intern.js';
import { poll } from '../../base/interrupts.js';
import { SMALL } from '../sizes.js';
import { Composite, newTag, type Value } from '../value.js';
import { INTEGERS, kindOf, OTHERS } from './kinds.js';

const FORM = newTag();

export class Undecided extends ScriptError {
  constructor(what = 'a set that is infinite or too large to list') {
    super('infinite', `this needs to know which sets equal ${what}, and that cannot be decided`);
  }
}

/** The answer, or nothing if it cannot be decided. */
export function ifDecided<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}

/** Whether a value is in the result, given whether it is in each operand. */
export type SetOperation = (inLeft: boolean, inRight: boolean) => boolean;

export const UNION: SetOperation = (inLeft, inRight) => inLeft || inRight;
export const INTERSECTION: SetOperation = (inLeft, inRight) => inLeft && inRight;
export const DIFFERENCE: SetOperation = (inLeft, inRight) => inLeft && !inRight;

/** The result when the operands are the same, or one is missing. */
export function trivially<T>(
  operation: SetOperation,
  left: T | undefined,
  right: T | undefined,
): T | undefined {
  return operation(left !== undefined, right !== undefined) ? (left ?? right) : undefined;
}

/** A form, or a piece of one. */
export abstract class Piece extends Composite {
  private knownSize?: number;

  /** Whether no other canonical piece has the same members. */
  abstract readonly canonical: boolean;

  protected abstract contents(): readonly Value[];

  protected abstract count(): number;

  get size(): number {
    return (this.knownSize ??= this.count());
  }

  /** How member sets are interned depends on the threshold, so pieces made under another are kept apart. */
  identity(): Value[] {
    return [SMALL.value, ...this.contents()];
  }

  show(): string {
    return '...';
  }
}

/** Whether a subset is all of its superset. `remainder` works out the difference, if nothing cheaper tells. */
export function fills(subset: Piece, superset: Piece, remainder: () => Piece | undefined): boolean {
  if (subset === superset) return true;
  if (subset.size <= Number.MAX_SAFE_INTEGER) return subset.size === superset.size;
  if (subset.canonical && superset.canonical) return false;
  return (remainder()?.size ?? 0) === 0;
}

export abstract class FormPart extends Piece {
  abstract readonly kind: number;

  /** Both are given values or parts of their own kind only. */
  abstract has(value: Value): boolean;
  abstract combine(operation: SetOperation, other: this): FormPart | undefined;

  /** Each member once. */
  abstract iterate(): Iterable<Value>;

  /** Sets in CSPm syntax, of which this is the union. */
  abstract terms(): string[];
}

export class Form extends Piece {
  readonly tag = FORM;
  readonly canonical: boolean;
  private byKind?: Map<number, FormPart>;

  private constructor(readonly parts: readonly FormPart[]) {
    super();
    this.canonical = parts.every((part) => part.canonical);
  }

  static readonly EMPTY = distinct(new Form([]));

  /** Takes parts of different kinds. */
  static of(parts: readonly (FormPart | undefined)[]): Form {
    const present = parts.filter((part) => part !== undefined);
    return present.length === 0 ? Form.EMPTY : unique(new Form(present.sort((a, b) => a.kind - b.kind)));
  }

  /** Joins halves, so that no long form is rebuilt for each short one. */
  static union(forms: readonly Form[]): Form {
    if (forms.length <= 1) return forms[0] ?? Form.EMPTY;
    const half = forms.length >> 1;
    return Form.union(forms.slice(0, half)).combine(UNION, Form.union(forms.slice(half)));
  }

  has(value: Value): boolean {
    return this.part(kindOf(value))?.has(value) ?? false;
  }

  combine(operation: SetOperation, other: Form): Form {
    poll();
    const parts = this.parts.map((left) => {
      const right = other.part(left.kind);
      return right && right !== left ? left.combine(operation, right) : trivially(operation, left, right);
    });
    if (operation(false, true))
      for (const right of other.parts) if (!this.part(right.kind)) parts.push(right);
    return Form.of(parts);
  }

  within(other: Form): boolean {
    const common = this.combine(INTERSECTION, other);
    return fills(common, this, () => this.combine(DIFFERENCE, common));
  }

  /** Of the infinite sets, only those of integers, sequences and the like can be gone through. */
  get iterable(): boolean {
    return this.size < Infinity || this.parts.every(({ kind }) => kind === INTEGERS || kind === OTHERS);
  }

  *iterate(): Iterable<Value> {
    for (const part of this.parts) yield* part.iterate();
  }

  override show(): string {
    const terms = this.parts.flatMap((part) => part.terms());
    return terms.length <= 1 ? (terms[0] ?? '{}') : `Union({${terms.join(', ')}})`;
  }

  protected contents(): readonly Value[] {
    return this.parts;
  }

  protected count(): number {
    return this.parts.reduce((sum, part) => sum + part.size, 0);
  }

  private part(kind: number): FormPart | undefined {
    if (this.parts.length <= 4) return this.parts.find((part) => part.kind === kind);
    return (this.byKind ??= new Map(this.parts.map((part) => [part.kind, part]))).get(kind);
  }
}
