/**
 * Finds out whether a script asks if a set of identities has members. If it never does, more identities can only add
 * transitions. A set is *open* if it may come from the whole range, and so hold identities that no event has named.
 */
import { withinPattern } from '../syntax/patterns.js';
import type { Binding, Definition, Expression, Pattern, RelationSyntax, Statement } from '../syntax/tree.js';
import { builtinCalled, nodesIn, subexpressions } from '../syntax/walk.js';
import { EVENT, resolve } from '../types/type.js';
import type { Measures } from './measures.js';
import type { SortInference } from './sorts.js';

/** Which sets are tested: none, only those that the processes have filled, or open ones too. */
export type Tested = 'none' | 'held' | 'open';

/** Whether a variable can be read back from each value that an expression makes. */
function shows(e: Expression, variable: Binding): boolean {
  if (e.kind === 'name') return e.binding === variable;
  if (e.kind === 'dot' || e.kind === 'tuple') return subexpressions(e).some((part) => shows(part, variable));
  const isSet = e.kind === 'productions' || (e.kind === 'listing' && e.of === 'set');
  return isSet && e.items.length > 0 && e.items.every((item) => shows(item, variable));
}

export class SetTests {
  /** Whether an open set is ever given to a function or matched with a pattern. Then any parameter may be open. */
  private leaks = false;

  constructor(
    private readonly inference: SortInference,
    private readonly measures: Measures,
    private readonly roots: readonly unknown[],
  ) {
    this.leaks =
      nodesIn('apply', roots).some(
        (call) => !builtinCalled(call) && call.args.some((arg) => this.isOpen(arg)),
      ) ||
      this.allStatements().some(
        (each) => each.kind === 'generator' && this.holdsSets(each.pattern) && this.isOpen(each.from),
      );
  }

  get tested(): Tested {
    // A `$` field with nothing to choose is a fault, and a value is there to choose only if the later fields can be filled.
    const chooses = nodesIn('prefix', this.roots).some(({ fields }) =>
      fields.some((field) => field.kind === 'input' && field.internal),
    );
    if (chooses && this.measures.holds(EVENT)) return 'open';
    const sets = this.testedSets().filter((each) => this.holdsSets(each));
    if (sets.length === 0) return 'none';
    return sets.some((each) => each.kind === 'set' || this.isOpen(each as Expression)) ? 'open' : 'held';
  }

  private testedSets(): (Expression | Pattern)[] {
    const { roots } = this;
    const sources = (statements: readonly Statement[]): Expression[] =>
      statements.flatMap((each) => (each.kind === 'generator' && this.isSet(each.from) ? [each.from] : []));
    const projected = (statements: readonly Statement[], products: readonly Expression[]): Expression[] =>
      sources(statements.filter((each) => each.kind === 'generator' && !this.isKept(each.pattern, products)));
    return [
      ...nodesIn('apply', roots).flatMap((call) =>
        ['empty', 'elem'].includes(builtinCalled(call)!) ? call.args : [],
      ),
      ...nodesIn('binary', roots).flatMap((e) => (/[=<>]/.test(e.operator) ? [e.left, e.right] : [])),
      ...[...this.inference.typeAt.keys()].filter(({ kind }) => kind === 'set'),
      ...this.comprehensions().flatMap((e) => projected(e.statements, subexpressions(e))),
      ...this.relations().flatMap(({ statements, pairs }) =>
        projected(
          statements,
          pairs.map(([left]) => left),
        ),
      ),
      // An internal choice over nothing is a fault.
      ...nodesIn('replicated', roots).flatMap((e) =>
        e.operator.kind === 'internal' ? sources(e.statements) : [],
      ),
    ];
  }

  /** Whether every identity that a pattern takes is in each product, so that none is drawn just to show that it exists. */
  private isKept(pattern: Pattern, products: readonly Expression[]): boolean {
    return withinPattern(pattern).every((part) => {
      const isVariable = part.kind === 'name' && part.binding!.kind !== 'constructor';
      if ((!isVariable && part.kind !== 'wildcard') || !this.measures.holds(this.inference.typeAt.get(part)!))
        return true;
      return part.kind === 'name' && products.every((product) => shows(product, part.binding!));
    });
  }

  private comprehensions(): (Expression & { statements: Statement[] })[] {
    return (['listing', 'productions', 'range'] as const).flatMap((kind) => nodesIn(kind, this.roots));
  }

  private relations(): RelationSyntax[] {
    const operators = [...nodesIn('compose', this.roots), ...nodesIn('replicated', this.roots)];
    return [
      ...nodesIn('rename', this.roots).map(({ relation }) => relation),
      ...operators.flatMap(({ operator }) => (operator.kind === 'linked' ? [operator.relation] : [])),
    ];
  }

  private allStatements(): Statement[] {
    return [...this.comprehensions(), ...this.relations(), ...nodesIn('replicated', this.roots)].flatMap(
      ({ statements }) => statements,
    );
  }

  private isSet(e: Expression): boolean {
    return resolve(this.inference.typeAt.get(e)!).kind === 'set';
  }

  private holdsSets(node: Expression | Pattern): boolean {
    return this.measures.span(this.inference.typeAt.get(node)!) > 0;
  }

  /** It goes by every name that the expression can reach, whatever part that plays. */
  private isOpen(e: Expression): boolean {
    if (!this.holdsSets(e)) return false;
    const reached = new Set<Expression | Definition>([e]);
    for (const each of reached) {
      if (nodesIn('productions', each).some((set) => this.holdsSets(set))) return true;
      if (
        nodesIn('range', each).some(
          (range) => this.inference.identityRanges.get(range)?.sort === this.measures.index,
        )
      )
        return true;
      for (const name of nodesIn('name', each)) {
        const { kind, definition, name: spelling } = name.binding ?? {};
        const type = this.inference.typeAt.get(name);
        // A function that is passed in may answer any set.
        const hasFunction = type && this.measures.contains(type, (part) => part.kind === 'function');
        if (kind === 'parameter' && (hasFunction || (this.leaks && type && this.holdsSets(name))))
          return true;
        if (kind === 'builtin' && ['Events', 'productions', 'extensions'].includes(spelling!)) return true;
        if (kind !== 'defined') continue;
        if (definition!.kind === 'function' || definition!.kind === 'value') reached.add(definition!);
        else if (!type || this.holdsSets(name)) return true;
      }
    }
    return false;
  }
}
