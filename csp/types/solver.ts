/**
 * Hindley-Milner inference with obligations. What `x.y` means depends on what x turns out to be, so a rule that
 * lacks information waits for it. If it is still waiting when its definition ends, it joins the definition's
 * type, and is tried afresh at each use.
 */
import { ScriptError } from '../base/diagnostic.js';
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import { EVENT, PROC, TypePrinter, resolve, variablesIn, type Type, type TypeVariable } from './type.js';
import { Clash, Unifier } from './unify.js';

/** Answers the variable that it must wait for, or nothing when done. With `guess`, it may assume the usual case. */
export type TypingRule = (
  solver: TypeSolver,
  types: readonly Type[],
  guess: boolean,
) => TypeVariable | undefined;

interface TypeObligation {
  readonly rule: TypingRule;
  readonly types: readonly Type[];
  /** The use of a definition that this was copied for. Faults are reported there. */
  readonly use?: Span;
  done?: boolean;
}

export interface Scheme {
  readonly type: Type;
  /** Variables deeper than this are generic. */
  readonly level: number;
  readonly obligations: readonly TypeObligation[];
}

/** Dropping an obligation only leaves a fault to be found at run time. Keeping all could take exponential time. */
const MAX_OBLIGATIONS = 48;
const MAX_TYPE_SIZE = 50_000;

export class TypeSolver {
  readonly errors: ScriptError[] = [];
  level = 0;
  /** The channels and constructors whose names stand alone as patterns, and may have been meant as variables. */
  readonly captured = new Set<string>();
  /** Whether some definition had more obligations than are kept. */
  hasDropped = false;
  /** Hears of each copy that a use of a definition makes of one of its variables. */
  onCopy?: (variable: TypeVariable, copy: TypeVariable) => void;
  private readonly unifier = new Unifier();
  private waiting: TypeObligation[] = [];
  private running?: TypeObligation;

  fresh(classes = 0): TypeVariable {
    return { kind: 'variable', level: this.level, classes, watchers: [] };
  }

  report(message: string, at: Span): void {
    const use = this.running?.use;
    this.errors.push(
      new ScriptError('type-mismatch', use ? `in this use of ${quote(use)}, ${message}` : message, use ?? at),
    );
  }

  /** Makes the type found for the text at a place equal to the one expected. `role` says what that text is. */
  expect(expected: Type, found: Type, at: Span, role?: string): boolean {
    return this.attempt(
      () => this.unifier.unify(expected, found),
      at,
      () =>
        mismatch(expected, found, at, role) +
        (this.captured.has(quote(at))
          ? `. In a pattern, ${quote(at)} binds nothing, since it is the name of a channel or a constructor`
          : ''),
    );
  }

  require(type: Type, classes: number, at: Span): void {
    this.attempt(
      () => this.unifier.require(type, classes),
      at,
      () => '',
    );
  }

  oblige(rule: TypingRule, types: readonly Type[], use?: Span): void {
    const obligation = { rule, types, use };
    this.run(obligation, false);
    if (!(obligation as TypeObligation).done) this.waiting.push(obligation);
    this.drain();
  }

  /** Infers the types of some definitions, and answers a way to generalise each. */
  generalising(infer: () => void): (type: Type) => Scheme {
    const outer = this.waiting;
    this.waiting = [];
    this.level++;
    infer();
    this.guess();
    const level = --this.level;
    const obligations: TypeObligation[] = [];
    for (const obligation of this.waiting.filter(({ done }) => !done)) {
      const generic = obligation.types.some((type) =>
        [...variablesIn(type)].some((variable) => variable.level > level),
      );
      (generic ? obligations : outer).push(obligation);
      obligation.done = generic;
    }
    this.waiting = outer;
    this.hasDropped ||= obligations.length > MAX_OBLIGATIONS;
    const kept = obligations.slice(0, MAX_OBLIGATIONS);
    return (type) => ({ type, level, obligations: kept });
  }

  instantiate({ type, level, obligations }: Scheme, use: Span): Type {
    const copies = new Map<TypeVariable, TypeVariable>();
    let size = 0;
    const copy = (unresolved: Type): Type => {
      const each = resolve(unresolved);
      if (++size > MAX_TYPE_SIZE)
        throw new ScriptError(
          'limit',
          `the type of ${quote(use)} has more than the limit of ${MAX_TYPE_SIZE} parts`,
          use,
        );
      if ('parts' in each) return { kind: each.kind, parts: each.parts.map(copy) };
      if (each.kind !== 'variable' || each.level <= level) return each;
      if (!copies.has(each)) {
        copies.set(each, this.fresh(each.classes));
        this.onCopy?.(each, copies.get(each)!);
      }
      return copies.get(each)!;
    };
    const instance = copy(type);
    // Even a type with no variable may oblige those of the definitions around it.
    const isOuter = (each: Type): boolean => [...variablesIn(each)].some((inner) => inner.level <= level);
    if (copies.size > 0 || obligations.some(({ types }) => types.some(isOuter)))
      for (const { rule, types } of obligations) this.oblige(rule, types.map(copy), use);
    return instance;
  }

  /** Lets each waiting rule assume the usual case, in the order of the text. */
  guess(): void {
    for (let round = 0; round < 2; round++) {
      for (const obligation of this.waiting) {
        this.run(obligation, true);
        this.drain();
      }
    }
  }

  private run(obligation: TypeObligation, guess: boolean): void {
    if (obligation.done) return;
    const outer = this.running;
    this.running = obligation;
    const blocker = obligation.rule(this, obligation.types, guess);
    this.running = outer;
    if (blocker) blocker.watchers.push(() => this.run(obligation, false));
    else obligation.done = true;
  }

  private drain(): void {
    if (this.running) return;
    for (let watcher; (watcher = this.unifier.woken.pop());) watcher();
  }

  private attempt(step: () => void, at: Span, explain: () => string): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (!(error instanceof Clash)) throw error;
      this.report(error.cause ?? explain(), at);
      return false;
    } finally {
      this.drain();
    }
  }
}

function mismatch(expected: Type, found: Type, at: Span, role?: string): string {
  const printer = new TypePrinter();
  const wanted = printer.describe(expected);
  const actual = printer.describe(found);
  const text = quote(at);
  return `${role ? `${role} must be` : 'expected'} ${wanted}, but ${text} is ${actual}${advice(resolve(expected), resolve(found), text, role)}`;
}

/** What was probably meant by a process in each of these roles. */
const OPERATORS_MEANT = new Map([
  ['what comes before ->', '; to run one process after another, use ;'],
  ['each side of +', '; choice is written [] or |~|'],
  ['each side of /', '; hiding is written \\'],
]);

/** Whether a value, given its arguments if it is a function, may have the outer form that is expected. */
function couldGive(found: Type, expected: Type): boolean {
  if (found.kind === 'function') return couldGive(resolve(found.parts.at(-1)!), expected);
  if (found.kind === 'variable' || expected.kind === 'variable') return true;
  return 'parts' in found ? found.kind === expected.kind : found === expected;
}

function advice(expected: Type, found: Type, text: string, role?: string): string {
  const isChannel = (type: Type): boolean =>
    type === EVENT || (type.kind === 'partial' && type.parts.at(-1) === EVENT);
  if (expected === PROC && found === EVENT) return `; to do it and then stop, write ${text} -> STOP`;
  if (found === PROC) return OPERATORS_MEANT.get(role ?? '') ?? '';
  if (found.kind === 'function' && expected.kind !== 'function')
    return couldGive(found, expected) ? '; give it its arguments' : '';
  // An input is restricted to values of its field, which are hardly ever events.
  if (expected.kind !== 'set' || role === 'the restriction of an input') return '';
  if (!couldGive(EVENT, resolve(expected.parts[0]))) return '';
  if (isChannel(found)) return `; for its events, write {| ${text} |}`;
  const member = found.kind === 'set' ? resolve(found.parts[0]) : undefined;
  return member?.kind === 'partial' && isChannel(member)
    ? '; for all the events of a channel, write {| ... |}'
    : '';
}
