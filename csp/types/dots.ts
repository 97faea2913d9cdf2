/** The rules for dotted types. Each waits until it knows enough. */
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import type { TypingRule, TypeSolver } from './solver.js';
import {
  CLASSES,
  EVENT,
  TypePrinter,
  dottedOf,
  fieldsOf,
  partialOf,
  resolve,
  type Type,
  type TypeVariable,
} from './type.js';

export interface DottedPart {
  readonly at: Span;
  /** A `value` fills as many fields as its type says. A variable of a pattern takes one `field`, or the `rest`. */
  readonly takes: 'value' | 'field' | 'rest';
}

const FAILED = 'failed';

/** The state of dotting pieces together, left to right. */
class Joining {
  readonly finished: Type[] = [];
  /** The fields that the unfinished value needs, next first, and what it then becomes. */
  missing: Type[] = [];
  whole?: Type;
  private owner = '';
  private filled = 0;

  constructor(private readonly solver: TypeSolver) {}

  get type(): Type {
    return dottedOf([...this.finished, ...(this.whole ? [partialOf(this.missing, this.whole)] : [])]);
  }

  add(item: Type, at: Span): boolean {
    const [needs, gives] =
      item.kind === 'partial' ? [item.parts.slice(0, -1), item.parts.at(-1)!] : [[], item];
    if (!this.whole) {
      this.missing = needs;
      this.whole = gives;
      this.owner = quote(at);
      this.filled = 0;
    } else {
      const role =
        needs.length > 0 || this.filled < 0
          ? `this field of ${this.owner}`
          : `field ${++this.filled} of ${this.owner}`;
      if (needs.length > 0) this.filled = -1;
      if (!this.solver.expect(this.missing[0], gives, at, role)) return false;
      this.missing = [...needs, ...this.missing.slice(1)];
    }
    if (this.missing.length === 0) {
      this.finished.push(this.whole);
      this.whole = undefined;
    }
    return true;
  }
}

/** The last type is that of the pieces dotted together. In a prefix, that is an event. */
export function joined(pieces: readonly DottedPart[], at: Span): TypingRule {
  return (solver, types, guess) => {
    const joining = new Joining(solver);
    const result = types.at(-1)!;
    const place = (i: number): TypeVariable | typeof FAILED | undefined => {
      const piece = pieces[i];
      if (i > 0 && !joining.whole && result === EVENT)
        return surplus(solver, joining.type, pieces[0].at, piece.at);
      const isLast = i === pieces.length - 1;
      const items = fieldsOf(types[i]);
      for (const [n, item] of items.entries()) {
        const isEnd = isLast && n === items.length - 1;
        if (item.kind !== 'variable' || (!joining.whole && (isEnd || piece.takes !== 'value'))) {
          if (!joining.add(item, piece.at)) return FAILED;
          continue;
        }
        const goal = resolve(result);
        if (!joining.whole) return item;
        const left = piece.takes === 'value' && goal.kind === 'partial' ? goal.parts.length - 1 : 0;
        if (piece.takes === 'value') {
          if (goal.kind === 'variable' || goal.kind === 'dotted') return item;
          const later = [...items.slice(n + 1), ...types.slice(i + 1, -1).flatMap(fieldsOf)];
          item.mayBeUnfinished ||= mayBringFields(joining.missing, later, left);
          const endsWhole = isEnd && left === 0;
          if (!guess || (item.mayBeUnfinished && !endsWhole)) return item;
        }
        const count = isEnd && piece.takes !== 'field' ? Math.max(1, joining.missing.length - left) : 1;
        const fields = joining.missing.slice(0, count);
        if (!solver.expect(dottedOf(fields), item, piece.at)) return FAILED;
        for (const field of fields) joining.add(field, piece.at);
      }
      return undefined;
    };
    for (let i = 0; i < pieces.length; i++) {
      const outcome = place(i);
      if (outcome) return outcome === FAILED ? undefined : outcome;
    }
    solver.expect(result, joining.type, at);
    return undefined;
  };
}

/**
 * Whether a value of unknown type may be a constructor that brings fields of its own, since too few are missing for
 * the later items and the `left` that must stay open. Otherwise it is taken to fill one field, as in FDR.
 */
function mayBringFields(missing: readonly Type[], later: readonly Type[], left: number): boolean {
  const brought = later.reduce((sum, item) => sum + (item.kind === 'partial' ? item.parts.length - 1 : 0), 0);
  if (missing.length + brought > later.length + left) return false;
  const field = resolve(missing[0]);
  return field.kind === 'variable' || field === EVENT || (field.kind === 'named' && !!field.fields?.length);
}

function surplus(solver: TypeSolver, before: Type, start: Span, at: Span): typeof FAILED {
  const text = quote(start.source.span(start.start, Math.max(start.end, at.start))).replace(
    /\s*[.?!$]?\s*$/,
    '',
  );
  if (resolve(before) === EVENT)
    solver.report(`${text} is a whole event, so it has no field left for ${quote(at)}`, at);
  else solver.report(`expected a channel, but ${text} is ${new TypePrinter().describe(before)}`, start);
  return FAILED;
}

/** The first type becomes the second once it has all its fields, as in `{| c |}`. */
export function yields(at: Span): TypingRule {
  return (solver, [unresolved, result]) => {
    const type = resolve(unresolved);
    if (type.kind === 'variable') return type;
    const whole = type.kind === 'partial' ? type.parts.at(-1)! : type;
    if (solver.expect(result, whole, at)) solver.require(whole, CLASSES.Yieldable, at);
    return undefined;
  };
}

/** The first type is unfinished, and the second is all that it lacks, as in `extensions(c)`. */
export function lacks(at: Span): TypingRule {
  return (solver, [unresolved, rest]) => {
    const type = resolve(unresolved);
    if (type.kind === 'variable') return type;
    if (type.kind === 'partial') solver.expect(rest, dottedOf(type.parts.slice(0, -1)), at);
    else
      solver.report(
        `expected a channel or a constructor that lacks a field, but found ${new TypePrinter().describe(type)}`,
        at,
      );
    return undefined;
  };
}

/** The types are a constructor's, its result's, then those of its fields, which may turn out to be dotted. */
export function constructs(at: Span): TypingRule {
  return (solver, [constructor, whole, ...declared], guess) => {
    const fields = declared.flatMap(fieldsOf);
    const unknown = fields.find((field) => field.kind === 'variable');
    if (unknown && !guess) return unknown;
    solver.expect(constructor, partialOf(fields, whole), at);
    return undefined;
  };
}
