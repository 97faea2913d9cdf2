/** Reads the ranges through which a constant may make identities, such as `{1..N}` and `{0..D-1}`. */
import type { Binding, Collection, Definition, Expression } from '../syntax/tree.js';

/** An integer that is written as a literal, or as one of the constants plus a literal. */
interface Linear {
  /** The index of the constant, or -1. */
  readonly sort: number;
  readonly offset: number;
}

export interface IdentityRange extends Linear {
  readonly from: number;
  readonly of: Collection;
}

function bodyOf(d: Definition | undefined): Expression | undefined {
  return d?.kind === 'value' && d.pattern.kind === 'name' ? d.body : undefined;
}

/** It looks through names, but not through those whose values a check replaces. */
export class Ranges {
  private readonly open = new Set<Binding>();

  constructor(
    private readonly constants: readonly Binding[],
    private readonly fixed: ReadonlyMap<Binding, number>,
    /** The sequences whose order cannot be seen. */
    readonly tabulated: ReadonlySet<Expression>,
  ) {}

  linear(e: Expression): Linear | undefined {
    if (e.kind === 'int') return { sort: -1, offset: e.value };
    if (e.kind === 'name') return this.named(e.binding!);
    if (e.kind === 'unary' && e.operator === '-') {
      const operand = this.linear(e.operand);
      return operand?.sort === -1 ? { sort: -1, offset: 0 - operand.offset } : undefined;
    }
    if (e.kind !== 'binary' || (e.operator !== '+' && e.operator !== '-')) return undefined;
    const left = this.linear(e.left);
    const right = this.linear(e.right);
    if (!left || right?.sort !== -1) return undefined;
    return { sort: left.sort, offset: left.offset + (e.operator === '+' ? 1 : -1) * right.offset };
  }

  /** The constant that an expression is, give or take a literal, or -1. */
  sortOf(e: Expression): number {
    return this.linear(e)?.sort ?? -1;
  }

  /** Whether a definition only gives one of the constants another name, such as `Last = N - 1`. */
  isSize(d: Definition): boolean {
    return d.kind === 'value' && d.pattern.kind === 'name' && this.sortOf(d.pattern) >= 0;
  }

  identities(e: Expression): IdentityRange | undefined {
    if (e.kind !== 'range' || e.statements.length > 0 || !e.to) return undefined;
    if (e.of === 'sequence' && !this.tabulated.has(e)) return undefined;
    const from = this.linear(e.from);
    const to = this.linear(e.to);
    return from?.sort === -1 && to && to.sort >= 0 ? { ...to, from: from.offset, of: e.of } : undefined;
  }

  private named(binding: Binding): Linear | undefined {
    if (this.constants.includes(binding)) return { sort: this.constants.indexOf(binding), offset: 0 };
    if (this.fixed.has(binding)) return { sort: -1, offset: this.fixed.get(binding)! };
    const body = bodyOf(binding.definition);
    if (!body || this.open.has(binding)) return undefined;
    this.open.add(binding);
    const value = this.linear(body);
    this.open.delete(binding);
    return value;
  }
}
