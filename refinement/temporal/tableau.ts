/**
 * A Büchi automaton for a formula, built as the search meets each letter (after Couvreur, 1999). A state is a set
 * of obligations. A move may put off an until, and a run is accepted if it puts off none for ever.
 *
 * Sets are bit masks: of formulas, or of the atoms that a letter makes true.
 */
import { poll } from '../../csp/base/interrupts.js';

/** A formula in negation normal form. Equal formulas are one object. */
export type Obligation = { readonly bit: bigint } & (
  | { readonly kind: 'atom'; readonly atom: bigint; readonly holds: boolean }
  | { readonly kind: 'and' | 'or' | 'next' | 'until' | 'release'; readonly parts: readonly Obligation[] }
);

export interface TableauMove {
  readonly next: bigint;
  readonly postponed: bigint;
}

const FREE: TableauMove[] = [{ next: 0n, postponed: 0n }];

/** Drops each move for which another asks no more. */
function easiest(moves: readonly TableauMove[]): TableauMove[] {
  const covers = (a: TableauMove, b: TableauMove): boolean => (
    poll(),
    (a.next & ~b.next) === 0n && (a.postponed & ~b.postponed) === 0n
  );
  let kept: TableauMove[] = [];
  for (const move of moves)
    if (!kept.some((other) => covers(other, move)))
      kept = [...kept.filter((other) => !covers(move, other)), move];
  return kept;
}

function both(as: readonly TableauMove[], bs: readonly TableauMove[]): TableauMove[] {
  return easiest(
    as.flatMap((a) => bs.map((b) => ({ next: a.next | b.next, postponed: a.postponed | b.postponed }))),
  );
}

export class Tableau {
  private readonly formulas = new Map<string, Obligation>();
  /** The formulas inside a release, which alone can come back once they are met. */
  private recurrent = 0n;

  atom(atom: bigint, holds: boolean): Obligation {
    return this.unique(`${atom} ${holds}`, (bit) => ({ bit, kind: 'atom', atom, holds }));
  }

  /** The formula that applies an operator to some parts. With no parts, `and` is true and `or` is false. */
  join(kind: Exclude<Obligation['kind'], 'atom'>, ...parts: Obligation[]): Obligation {
    const formula = this.unique(`${kind} ${parts.map(({ bit }) => bit.toString(32))}`, (bit) => ({
      bit,
      kind,
      parts,
    }));
    if (kind === 'release') this.markRecurrent(formula);
    return formula;
  }

  /** Whether an accepting cycle can pass through a state. */
  canRecur(state: bigint): boolean {
    return (state & ~this.recurrent) === 0n;
  }

  moves(state: bigint, letter: bigint): TableauMove[] {
    const known = new Map<Obligation, TableauMove[]>();
    const movesOf = (formula: Obligation): TableauMove[] => {
      if (!known.has(formula)) known.set(formula, expand(formula));
      return known.get(formula)!;
    };
    const expand = (formula: Obligation): TableauMove[] => {
      if (formula.kind === 'atom') return ((letter & formula.atom) !== 0n) === formula.holds ? FREE : [];
      const { bit, parts } = formula;
      switch (formula.kind) {
        case 'and':
          return parts.map(movesOf).reduce(both, FREE);
        case 'or':
          return easiest(parts.flatMap(movesOf));
        case 'next':
          return [{ next: parts[0].bit, postponed: 0n }];
        case 'until':
          return easiest([...movesOf(parts[1]), ...both(movesOf(parts[0]), [{ next: bit, postponed: bit }])]);
        case 'release':
          return both(movesOf(parts[1]), [...movesOf(parts[0]), { next: bit, postponed: 0n }]);
      }
    };
    return [...this.formulas.values()]
      .filter(({ bit }) => state & bit)
      .map(movesOf)
      .reduce(both, FREE);
  }

  private markRecurrent(formula: Obligation): void {
    if (this.recurrent & formula.bit) return;
    this.recurrent |= formula.bit;
    if (formula.kind !== 'atom') for (const part of formula.parts) this.markRecurrent(part);
  }

  private unique(key: string, make: (bit: bigint) => Obligation): Obligation {
    if (!this.formulas.has(key)) this.formulas.set(key, make(1n << BigInt(this.formulas.size)));
    return this.formulas.get(key)!;
  }
}
