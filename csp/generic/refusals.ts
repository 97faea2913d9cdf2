/** Refuses whatever could tell one identity from another, or count them. Each refusal says what to write instead. */
import { ScriptError } from '../base/diagnostic.js';
import { COMPRESSIONS } from '../names/builtins.js';
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import type { Expression, ExpressionOf, Name } from '../syntax/tree.js';
import { builtinCalled, nodesIn } from '../syntax/walk.js';
import { type CompoundType, resolve, type Type } from '../types/type.js';
import type { Measures } from './measures.js';
import type { SortInference } from './sorts.js';

export function notGeneric(message: string, at: Span | undefined): ScriptError {
  return new ScriptError('not-generic', message, at);
}

const words = (text: string): string[] => text.split(' ');

const CONSTANTS = words('Int Bool Char Events True False STOP SKIP DIV emptyMap');
/** These treat identities alike. The first kind compare members or keys, which must not themselves be sets of identities. */
const COMPARING = words(
  'member inter diff mapFromList mapLookup mapMember mapUpdate mapUpdateMultiple mapDelete',
);
const UNIFORM = words('union Union empty set length null head tail concat elem productions extensions error');
const REPEATING = ['RUN', 'CHAOS'];

/** The functions that are fine on other values, with advice for when they meet identities. */
const ONLY_ON_OTHERS: Record<string, string> = {
  card: 'counts identities. Use empty(S), or keep the set of those that are awaited in place of their number',
  seq: 'puts identities in order. Take them from the set itself, as in c?p:S, or make a map of them, as in mapFromList(<(p, 0) | p <- seq(S)>)',
  mapToList: 'puts identities in order. Use mapMember and mapLookup, or set(mapToList(m))',
  show: 'can tell identities apart. Use it only in the message of error',
  Set: 'makes every set of identities. Send them one at a time, or use it only as a field of a datatype',
  Seq: 'makes every sequence of identities. Send them one at a time',
  Map: 'makes every map of identities. Send its entries one at a time',
  Inter: 'takes a set of sets of identities. Use inter',
  transpose: 'is not understood on identities. Write a comprehension',
  relational_image: 'is not understood on identities. Write a comprehension',
  relational_inverse_image: 'is not understood on identities. Write a comprehension',
  mtransclose: 'puts identities in order',
};

export class Refusals {
  private readonly callees = new Set<Expression>();
  /** The names whose results nothing can look into. */
  private readonly harmless = new Set<Expression>();

  constructor(
    private readonly inference: SortInference,
    private readonly measures: Measures,
    private readonly constant: string,
    private readonly roots: readonly unknown[],
    fieldTypes: readonly Expression[],
  ) {
    for (const field of fieldTypes)
      if (['Set', 'Seq'].includes(builtinCalled(field)!))
        this.harmless.add((field as ExpressionOf<'apply'>).callee);
    for (const call of nodesIn('apply', roots)) {
      this.callees.add(call.callee);
      const [first] = call.args;
      if (builtinCalled(call) === 'set' && builtinCalled(first) === 'mapToList')
        this.harmless.add((first as ExpressionOf<'apply'>).callee);
      if (inference.ranges.tabulated.has(call)) this.harmless.add(call.callee);
      if (builtinCalled(call) === 'error')
        for (const name of nodesIn('name', first)) if (name.name === 'show') this.harmless.add(name);
    }
  }

  all(): ScriptError[] {
    const { inference, measures, roots, constant } = this;
    return [
      ...nodesIn('name', roots).map((name) => name.binding?.kind === 'builtin' && this.ofBuiltin(name)),
      ...nodesIn('binary', roots).map((e) => this.ofComparison(e)),
      ...nodesIn('map', roots).map(
        (e) => inference.typeAt.has(e) && this.ofKeys(inference.typeAt.get(e)!, e.at),
      ),
      ...nodesIn('replicated', roots).map(
        ({ operator, at }) =>
          operator.kind === 'syncChoice' &&
          notGeneric('no proof for every size understands a replicated [+ +]', at),
      ),
      ...inference.integers.map(
        ({ node, type, value }) =>
          value === undefined &&
          measures.holds(type) &&
          notGeneric(
            `${quote(node.at)} treats as a number what is also one of the identities up to ${constant}. An identity may only be stored, sent and compared with == or !=, so give the number a field or a parameter of its own`,
            node.at,
          ),
      ),
      ...inference.constructors.map(
        ({ name, type }) =>
          name.binding!.definition!.kind === 'channel' &&
          this.fieldsOf(type).some((field) => measures.arity(field) === Infinity) &&
          notGeneric(
            `${name.name} carries any number of identities in one event. Send them one at a time`,
            name.at,
          ),
      ),
    ].filter((refusal) => refusal instanceof ScriptError);
  }

  private fieldsOf(constructor: Type): readonly Type[] {
    const type = resolve(constructor);
    return type.kind === 'partial' ? type.parts.slice(0, -1) : [];
  }

  private ofBuiltin(e: Name): ScriptError | undefined {
    const { name } = e.binding!;
    if (
      CONSTANTS.includes(name) ||
      this.harmless.has(e) ||
      (COMPRESSIONS as readonly string[]).includes(name)
    )
      return undefined;
    const isCalled = this.callees.has(e);
    if (REPEATING.includes(name) && isCalled) return undefined;
    if (!COMPARING.includes(name) && !UNIFORM.includes(name) && !(name in ONLY_ON_OTHERS))
      return notGeneric(`no proof for every size understands ${name} as it is used here`, e.at);
    const { parts } = resolve(this.inference.typeAt.get(e)!) as CompoundType;
    if (!parts.some((part) => this.measures.holds(part))) return undefined;
    if (name in ONLY_ON_OTHERS) return notGeneric(`${name} here ${ONLY_ON_OTHERS[name]}`, e.at);
    if (!isCalled)
      return notGeneric(`${name} is passed on as a function of identities. Wrap it in a lambda`, e.at);
    return COMPARING.includes(name) ? parts.map((part) => this.ofKeys(part, e.at)).find(Boolean) : undefined;
  }

  private ofKeys(unresolved: Type, at: Span): ScriptError | undefined {
    const type = resolve(unresolved);
    return (type.kind === 'set' || type.kind === 'map') && this.measures.span(type.parts[0]) > 0
      ? notGeneric(`${quote(at)} compares members or keys that are themselves sets of identities`, at)
      : undefined;
  }

  /** On sets and sequences, `<=` is inclusion and prefix, which need only equality. */
  private ofComparison({ operator, left, at }: ExpressionOf<'binary'>): ScriptError | undefined {
    if (!/[<>]/.test(operator)) return undefined;
    const { measures } = this;
    return measures
      .instances(this.inference.typeAt.get(left)!)
      .some((type) => type.kind !== 'set' && type.kind !== 'sequence' && measures.holds(type))
      ? notGeneric(`${quote(at)} puts identities in order. Compare them only with == and !=`, at)
      : undefined;
  }
}
