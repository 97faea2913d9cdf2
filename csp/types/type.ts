/** Types, and how they are shown. */

/** What a type may be required to allow, as bits. */
export const CLASSES = { Set: 1, Eq: 2 | 1, Ord: 4 | 2 | 1, Complete: 8, Yieldable: 16 };

export interface TypeVariable {
  readonly kind: 'variable';
  /** What it has turned out to be. */
  link?: Type;
  /** How deep in definitions it was made, which decides where it can be generalised. */
  level: number;
  classes: number;
  /** Whether some dot has shown that a value of this type may be a constructor that still needs fields. */
  mayBeUnfinished?: boolean;
  /** To run once it is linked. */
  watchers: (() => void)[];
}

/** A variable of an annotation, inside the definition that must work for every type. */
export interface Rigid {
  readonly kind: 'rigid';
  readonly name: string;
  readonly classes: number;
}

export interface Named {
  readonly kind: 'named';
  readonly name: string;
  /** For a datatype, the types of its constructors' fields. */
  readonly fields?: Type[];
}

/**
 * A function's parts are its parameters, then its result. A partial value's are its missing fields, then the whole.
 * Only `csp/generic/` makes an `integer`, whose one part says what sort of integer it is.
 */
export interface CompoundType {
  readonly kind: 'integer' | 'set' | 'sequence' | 'map' | 'tuple' | 'function' | 'dotted' | 'partial';
  readonly parts: readonly Type[];
}

export type Type = TypeVariable | Rigid | Named | CompoundType;

export const [INT, BOOL, CHAR, EVENT, PROC] = ['Int', 'Bool', 'Char', 'Event', 'Proc'].map((name): Named => ({
  kind: 'named',
  name,
}));

export const setOf = (element: Type): Type => ({ kind: 'set', parts: [element] });
export const sequenceOf = (element: Type): Type => ({ kind: 'sequence', parts: [element] });
export const functionOf = (parameters: readonly Type[], result: Type): Type => ({
  kind: 'function',
  parts: [...parameters, result],
});
export const dottedOf = (parts: readonly Type[]): Type =>
  parts.length === 1 ? parts[0] : { kind: 'dotted', parts };
export const partialOf = (missing: readonly Type[], whole: Type): Type =>
  missing.length === 0 ? whole : { kind: 'partial', parts: [...missing, whole] };

/** Follows links, and flattens dots within dots. */
export function resolve(start: Type): Type {
  let type = start;
  while (type.kind === 'variable' && type.link) type = type.link;
  if (start.kind === 'variable' && start.link) start.link = type;
  if (type.kind === 'dotted') return dottedOf(type.parts.flatMap(fieldsOf));
  if (type.kind !== 'partial') return type;
  const whole = resolve(type.parts.at(-1)!);
  return {
    kind: 'partial',
    parts: [
      ...type.parts.slice(0, -1).flatMap(fieldsOf),
      ...(whole.kind === 'partial' ? whole.parts : [whole]),
    ],
  };
}

/** One type for each field that a value fills. */
export function fieldsOf(type: Type): readonly Type[] {
  const resolved = resolve(type);
  return resolved.kind === 'dotted' ? resolved.parts : [resolved];
}

export function variablesIn(
  type: Type,
  into = new Set<TypeVariable>(),
  seen = new Set<Type>(),
): Set<TypeVariable> {
  if (seen.size === seen.add(type).size) return into;
  if (type.kind === 'variable' && type.link) variablesIn(type.link, into, seen);
  else if (type.kind === 'variable') into.add(type);
  else if ('parts' in type) for (const part of type.parts) variablesIn(part, into, seen);
  return into;
}

const LONGEST = 60;

/** Shows types as annotations write them. One printer gives one variable one letter. */
export class TypePrinter {
  private readonly letters = new Map<TypeVariable, string>();
  private fuel = 0;

  show(type: Type): string {
    this.fuel = LONGEST;
    return this.write(type);
  }

  /** With the constraints on its variables. */
  signature(type: Type): string {
    const text = this.show(type);
    const constraints = [...this.letters].flatMap(([{ classes }, letter]) => {
      const name = (['Ord', 'Eq', 'Set'] as const).find(
        (each) => (classes & CLASSES[each]) === CLASSES[each],
      );
      return name ? [`${name} ${letter}`] : [];
    });
    return constraints.length === 0
      ? text
      : `${constraints.length > 1 ? `(${constraints.join(', ')})` : constraints[0]} => ${text}`;
  }

  /** In words, for messages. */
  describe(unresolved: Type): string {
    const type = resolve(unresolved);
    const nouns: Record<string, string> = {
      Int: 'an integer',
      Bool: 'a boolean',
      Char: 'a character',
      Event: 'an event',
      Proc: 'a process',
    };
    if (type.kind === 'named') return (!type.fields && nouns[type.name]) || `a value of ${type.name}`;
    if (!('parts' in type)) return `a value of any type ${this.show(type)}`;
    if (type.kind === 'partial') {
      const whole = type.parts.at(-1)!;
      return `an unfinished ${whole === EVENT ? 'event' : this.show(whole)} that still needs .${this.show(dottedOf(type.parts.slice(0, -1)))}`;
    }
    const vague =
      type.parts.length === 1 && resolve(type.parts[0]).kind === 'variable' && type.kind !== 'function';
    return `a ${type.kind === 'dotted' ? 'dotted value' : type.kind}${vague ? '' : ` ${this.show(type)}`}`;
  }

  private write(unresolved: Type): string {
    const type = resolve(unresolved);
    if (--this.fuel < 0) return '...';
    if (type.kind === 'named' || type.kind === 'rigid') return type.name;
    if (type.kind === 'variable') {
      const { size } = this.letters;
      if (!this.letters.has(type))
        this.letters.set(type, String.fromCharCode(97 + (size % 26)) + (size >= 26 ? size : ''));
      return this.letters.get(type)!;
    }
    const parts = type.parts.map((part) => this.write(part));
    switch (type.kind) {
      case 'set':
        return `{${parts[0]}}`;
      case 'sequence':
        return `<${parts[0]}>`;
      case 'map':
        return `(| ${parts.join(' => ')} |)`;
      case 'tuple':
        return `(${parts.join(', ')})`;
      case 'function':
        return `(${parts.slice(0, -1).join(', ')}) -> ${parts.at(-1)}`;
      default:
        return parts.join(type.kind === 'dotted' ? '.' : ' => ');
    }
  }
}
