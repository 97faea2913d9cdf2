/**
 * Infers the types again, this time telling identities from other integers. Each integer has a *sort*: that of one constant's
 * range, or a variable. Nothing is refused here. It only records the type of each expression, and which integers are literals
 * and which are computed.
 */
import { ScriptError } from '../base/diagnostic.js';
import type { Binding, Definition, Expression, Name, Pattern } from '../syntax/tree.js';
import { INT, type Named, resolve, type Type, type TypeVariable, variablesIn } from '../types/type.js';
import { TypeChecker } from '../types/typechecker.js';
import type { IdentityRange, Ranges } from './ranges.js';

/** An integer of the script. With no `value` it is computed, or is computed with. */
interface IntegerUse {
  readonly node: Expression | Pattern;
  readonly type: Type;
  readonly value?: number;
}

const ARITHMETIC = /^[-+*/%]$/;

export class SortInference extends TypeChecker {
  readonly sorts: Named[];
  readonly typeAt = new Map<Expression | Pattern, Type>();
  /** For each variable of a general type, what the uses of its definition have made of it. */
  readonly copies = new Map<TypeVariable, TypeVariable[]>();
  readonly constructors: { readonly name: Name; readonly type: Type }[] = [];
  readonly integers: IntegerUse[] = [];
  readonly identityRanges = new Map<Expression, IdentityRange>();
  /** The mentions of a constant other than as the end of a range of identities. */
  readonly readings: Expression[] = [];
  /** The innermost expression that is being checked, for which an operand must be a plain integer. */
  private current?: Expression;

  constructor(
    constants: readonly Binding[],
    readonly ranges: Ranges,
    private readonly fixed: ReadonlyMap<Binding, number>,
  ) {
    super();
    this.sorts = constants.map(({ name }) => ({ kind: 'named', name }));
    this.solver.onCopy = (variable, copy) =>
      this.copies.get(variable)?.push(copy) ?? this.copies.set(variable, [copy]);
  }

  /** Answers a fault if the types do not fit together, as when one value is of two sorts. */
  run(definitions: readonly Definition[], checkRoot: () => void): ScriptError | undefined {
    const [fault] = this.faultsOf(() => {
      this.block(definitions);
      checkRoot();
    });
    return fault ?? (this.solver.hasDropped ? new ScriptError('limit', 'too many dots') : undefined);
  }

  override check(e: Expression, wanted: Type, role?: string): void {
    const expected = wanted === INT ? this.integer(this.current!) : wanted;
    const outer = this.current;
    this.typeAt.set((this.current = e), expected);
    const own = this.typeOfInteger(e);
    if (own) this.solver.expect(expected, own, e.at);
    else super.check(e, expected, role);
    this.current = outer;
  }

  override inferPattern(pattern: Pattern): Type {
    const type = pattern.kind === 'int' ? this.integer(pattern, pattern.value) : super.inferPattern(pattern);
    this.typeAt.set(pattern, type);
    return type;
  }

  override typeOf(name: Name): Type {
    const sorted = (unresolved: Type): Type => {
      const type = resolve(unresolved);
      if (type === INT) return this.integer(name);
      return 'parts' in type ? { kind: type.kind, parts: type.parts.map(sorted) } : type;
    };
    return name.binding!.kind === 'builtin' ? sorted(super.typeOf(name)) : super.typeOf(name);
  }

  /** An annotation would say `Int` of an identity. */
  protected override annotate(): Map<string, Type> {
    return new Map();
  }

  /** All uses of a constructor share its sorts, so that what one process sends is what another receives. */
  protected override fixConstructor(name: Name): void {
    const type = this.declare(name.binding!);
    for (const variable of variablesIn(type)) variable.level = 0;
    this.constructors.push({ name, type });
  }

  private integer(node: Expression | Pattern, value?: number): Type {
    const type: Type = { kind: 'integer', parts: [this.solver.fresh()] };
    this.integers.push({ node, type, value });
    return type;
  }

  /** The type of an expression that makes integers, once its operands are checked. */
  private typeOfInteger(e: Expression): Type | undefined {
    const range = this.ranges.identities(e);
    if (range) {
      this.identityRanges.set(e, range);
      return { kind: range.of, parts: [{ kind: 'integer', parts: [this.sorts[range.sort]] }] };
    }
    if (e.kind === 'name' && this.ranges.sortOf(e) >= 0) {
      this.readings.push(e);
      return this.integer(e);
    }
    if (e.kind === 'name' && this.fixed.has(e.binding!)) return this.integer(e, this.fixed.get(e.binding!));
    if (e.kind === 'int') return this.integer(e, e.value);
    if (e.kind === 'unary' && e.operator === '-' && e.operand.kind === 'int')
      return this.integer(e, 0 - e.operand.value);
    const isComputed =
      (e.kind === 'unary' && e.operator !== 'not') || (e.kind === 'binary' && ARITHMETIC.test(e.operator));
    if (!isComputed && e.kind !== 'range') return undefined;
    super.check(e, this.solver.fresh());
    return e.kind === 'range' ? { kind: e.of, parts: [this.integer(e)] } : this.integer(e);
  }
}
