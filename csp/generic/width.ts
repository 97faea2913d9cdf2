/**
 * The *width* of a step: the most identities of one sort that it can bind at once, in inputs, generators, replicated operators
 * and tests on sets. It is the quantifier rank of logic, so a step cannot tell that many like identities from any more.
 */
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import { withinPattern } from '../syntax/patterns.js';
import type { Definition, Expression, ExpressionOf, Pattern, Statement } from '../syntax/tree.js';
import { builtinCalled, nodesIn, operatorExpressions, subexpressions } from '../syntax/walk.js';
import { PROC, resolve } from '../types/type.js';
import type { Measures } from './measures.js';
import { notGeneric } from './refusals.js';
import type { SortInference } from './sorts.js';

const WIDEST = 8;

/** A process is evaluated as far as its state when it is the target of a step, and its transitions only in the next. */
type Extent = 'state' | 'step';

export const isChoice = ({ kind }: { kind: string }): boolean => kind === 'external' || kind === 'internal';
export const isParallel = ({ kind }: { kind: string }): boolean =>
  ['interleave', 'parallel', 'alphabetised', 'linked'].includes(kind);

export class Widths {
  /** How many untouched identities it takes to see all that a state's sets say of them. */
  private readonly stored: number;
  private most: number;
  /** What is known so far of each definition. The figures rise until they are all consistent. */
  private readonly known = { state: new Map<Definition, number>(), step: new Map<Definition, number>() };
  /** The widest function or process that is passed around as a value, which any parameter of such a type might be. */
  private readonly escaping = { state: 0, step: 0 };
  /** The widths of expressions in the round at hand. */
  private readonly measured = { state: new Map<Expression, number>(), step: new Map<Expression, number>() };
  private isChanged = false;

  constructor(
    private readonly inference: SortInference,
    private readonly measures: Measures,
    nodes: readonly unknown[],
  ) {
    const given = [
      ...nodesIn('apply', nodes).flatMap((call) => (builtinCalled(call) ? [] : call.args)),
      ...nodesIn('dot', nodes),
      ...[...inference.typeAt.keys()].filter(
        (node) => node.kind === 'name' && node.binding!.kind === 'parameter',
      ),
    ].filter((node) => inference.typeAt.has(node));
    this.most = this.stored = given.reduce(
      (most, node) => Math.max(most, this.binding(this.spanAt(node), 0, node.at)),
      1,
    );
  }

  /** The width of any step of some processes. */
  ofAll(roots: readonly Expression[]): number {
    do {
      this.isChanged = false;
      for (const each of Object.values(this.measured)) each.clear();
      for (const root of roots) this.note(root);
      for (const extent of ['state', 'step'] as const)
        for (const [definition, width] of this.known[extent]) {
          const now = this.ofDefinition(definition, extent);
          this.known[extent].set(definition, now);
          this.isChanged ||= now !== width;
        }
    } while (this.isChanged);
    return this.most;
  }

  /** Counts a process whose transitions are worked out in a step of their own. */
  private note(process: Expression): void {
    this.most = Math.max(this.most, this.of(process, 'step'));
  }

  private ofDefinition(d: Definition, extent: Extent): number {
    if (d.kind === 'function')
      return Math.max(
        ...d.clauses.map(({ parameters, body }) => this.ofClause(parameters.flat(), body, extent)),
      );
    // The types of fields bind no identity.
    return d.kind === 'value' ? this.ofClause([d.pattern], d.body, extent) : 0;
  }

  private ofClause(patterns: readonly Pattern[], body: Expression, extent: Extent): number {
    return Math.max(this.of(body, extent), ...patterns.map((pattern) => this.ofPattern(pattern)));
  }

  /** To match `{x}` is to find one member, and no second. */
  private ofPattern(pattern: Pattern): number {
    const widths = withinPattern(pattern).map((part) =>
      part.kind === 'set' ? this.binding((part.only ? 2 : 1) * this.spanAt(part), 0, part.at) : 0,
    );
    return Math.max(...widths);
  }

  private spanAt(node: Expression | Pattern): number {
    return this.measures.span(this.inference.typeAt.get(node)!);
  }

  private widest(expressions: readonly Expression[], extent: Extent): number {
    return expressions.reduce((most, e) => Math.max(most, this.of(e, extent)), 0);
  }

  private binding(count: number, inner: number, at: Span): number {
    if (count === Infinity)
      throw notGeneric(
        `${quote(at)} is or looks into a set whose members each hold any number of identities`,
        at,
      );
    if (count > 0 && count + inner > WIDEST)
      throw notGeneric(
        `${quote(at)} binds identities more than ${WIDEST} deep, or again and again by recursion. Put an event between one choice of an identity and the next`,
        at,
      );
    return count + inner;
  }

  private under(statements: readonly Statement[], inner: number, extent: Extent): number {
    return statements.reduceRight((rest, statement) => {
      if (statement.kind === 'filter') return Math.max(rest, this.of(statement.condition, extent));
      const { from, pattern, at } = statement;
      const { typeAt, ranges } = this.inference;
      const isDrawn = resolve(typeAt.get(from)!).kind === 'set' || ranges.tabulated.has(from);
      const count = isDrawn ? this.measures.arity(typeAt.get(pattern)!) : 0;
      return Math.max(
        this.ofGiven(from, extent),
        this.binding(count, Math.max(rest, this.ofPattern(pattern)), at),
      );
    }, inner);
  }

  private holdsProcess(e: Expression): boolean {
    return this.measures.contains(this.inference.typeAt.get(e)!, (part) => part === PROC);
  }

  /** The width of a value that is bound to a parameter. */
  private ofGiven(e: Expression, extent: Extent): number {
    return this.holdsProcess(e) ? this.escape((each) => this.of(e, each), extent) : this.of(e, extent);
  }

  private ofName(definition: Definition | undefined, extent: Extent): number {
    if (!definition) return 0;
    if (!this.known[extent].has(definition)) {
      this.known[extent].set(definition, 0);
      this.isChanged = true;
    }
    return this.known[extent].get(definition)!;
  }

  private escape(width: (extent: Extent) => number, extent: Extent): number {
    const widths = { state: width('state'), step: width('step') };
    for (const each of ['state', 'step'] as const) {
      const now = widths[each];
      this.isChanged ||= now > this.escaping[each];
      this.escaping[each] = Math.max(this.escaping[each], now);
    }
    this.most = Math.max(this.most, this.escaping.step);
    return widths[extent];
  }

  private of(e: Expression, extent: Extent): number {
    const measured = this.measured[extent];
    if (!measured.has(e)) measured.set(e, this.measure(e, extent));
    return measured.get(e)!;
  }

  private measure(e: Expression, extent: Extent): number {
    const operands = (): number => this.widest(subexpressions(e), extent);
    switch (e.kind) {
      case 'name': {
        const { kind, definition } = e.binding!;
        if (kind === 'parameter') return this.holdsProcess(e) ? this.escaping[extent] : 0;
        const width = (each: Extent): number => this.ofName(definition, each);
        // A process that is only stored here may be unfolded by any later step.
        this.most = Math.max(this.most, width('step'));
        return definition?.kind === 'function' ? this.escape(width, extent) : width(extent);
      }
      case 'lambda':
        return this.escape((each) => this.ofClause(e.clause.parameters.flat(), e.clause.body, each), extent);
      case 'apply':
        return this.ofCall(e, extent);
      case 'dot':
        // A set is checked against its field's type. The start of an event has no type of its own, and no such field.
        return Math.max(operands(), this.inference.typeAt.has(e) ? this.spanAt(e) : 0);
      case 'let':
        return this.of(e.body, extent);
      case 'binary':
        return Math.max(
          operands(),
          /[=<>]/.test(e.operator) ? this.binding(this.spanAt(e.left), 0, e.at) : 0,
        );
      case 'range':
      case 'listing':
      case 'productions':
        return this.inference.identityRanges.has(e) ? 0 : this.under(e.statements, operands(), extent);
      case 'rename':
        return Math.max(
          operands(),
          this.under(e.relation.statements, this.widest(e.relation.pairs.flat(), extent), extent),
        );
      case 'prefix':
        return this.ofPrefix(e, extent);
      case 'compose':
        return Math.max(operands(), this.ofOperator(e, extent));
      case 'replicated':
        return this.ofReplicated(e, extent);
      default:
        return operands();
    }
  }

  private ofOperator({ operator }: ExpressionOf<'compose' | 'replicated'>, extent: Extent): number {
    if (operator.kind !== 'linked') return this.widest(operatorExpressions(operator), extent);
    return this.under(
      operator.relation.statements,
      this.widest(operator.relation.pairs.flat(), extent),
      extent,
    );
  }

  private ofReplicated(e: ExpressionOf<'replicated'>, extent: Extent): number {
    const { operator, statements, body } = e;
    // The components of a network take their steps apart from the operator that made them.
    if (isParallel(operator)) this.note(body);
    const own = isChoice(operator) ? 'step' : isParallel(operator) ? 'state' : extent;
    const width = this.under(
      statements,
      Math.max(this.stored, this.of(body, own), this.ofOperator(e, own)),
      own,
    );
    this.most = Math.max(this.most, width);
    // A replicated choice is a state of its own, as it stands.
    return isChoice(operator) && extent === 'state' ? 0 : width;
  }

  private ofPrefix(e: ExpressionOf<'prefix'>, extent: Extent): number {
    const { measures, inference } = this;
    let width = Math.max(this.stored, this.of(e.then, 'state'));
    for (const field of e.fields.toReversed()) {
      if (field.kind === 'output') width = Math.max(width, this.of(field.value, 'step'));
      else {
        const { pattern, from, at } = field;
        const parts = pattern.kind === 'dot' && !from ? pattern.parts : [pattern];
        const count = parts.reduce((sum, part) => sum + measures.arity(inference.typeAt.get(part)!), 0);
        width = Math.max(
          from ? this.of(from, 'step') : 0,
          this.binding(count, Math.max(width, this.ofPattern(pattern)), at),
        );
      }
    }
    width = Math.max(width, this.of(e.event, 'step'));
    this.most = Math.max(this.most, width);
    return extent === 'step' ? width : 0;
  }

  private ofCall(e: ExpressionOf<'apply'>, extent: Extent): number {
    const builtin = builtinCalled(e);
    if (builtin) {
      const [first] = e.args;
      const isRepeating = builtin === 'RUN' || builtin === 'CHAOS';
      const count = isRepeating || builtin === 'empty' || builtin === 'elem' ? this.spanAt(first) : 0;
      const width = Math.max(
        this.widest(e.args, extent),
        this.binding(count, isRepeating ? this.stored : 0, e.at),
      );
      this.most = Math.max(this.most, width);
      return width;
    }
    let callee: Expression = e;
    let width = 0;
    let groups = 0;
    for (; callee.kind === 'apply' && !builtinCalled(callee); callee = callee.callee, groups++)
      width = Math.max(width, ...callee.args.map((arg) => this.ofGiven(arg, extent)));
    const definition = callee.kind === 'name' ? callee.binding!.definition : undefined;
    if (definition?.kind !== 'function' || definition.clauses[0].parameters.length !== groups)
      return Math.max(width, this.of(callee, extent), this.escaping[extent]);
    this.most = Math.max(this.most, this.ofName(definition, 'step'));
    return Math.max(width, this.ofName(definition, extent));
  }
}
