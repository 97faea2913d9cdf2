/** Turns a formula into what a counterexample must do: meet some fairness conditions, and some obligations. */
import type { Expression, Formula } from '../../csp/syntax/tree.js';
import { Tableau, type Obligation } from './tableau.js';

export type EventTest = (event: number) => boolean;

/** A set of events has two atoms: that the next event is in it, and that it is enabled. */
export const takenAtom = (set: number): bigint => 1n << BigInt(2 * set);
export const enabledAtom = (set: number): bigint => takenAtom(set) << 1n;

export class Negation {
  readonly tableau = new Tableau();
  readonly sets: EventTest[] = [() => true];
  /** The sets to which a counterexample must be fair, by their `takenAtom`s. They stay out of the automaton. */
  weak = 0n;
  strong = 0n;
  readonly start: bigint;
  private readonly numbers = new Map<Expression, number[]>();
  private readonly known = [new Map<Formula, Obligation>(), new Map<Formula, Obligation>()];

  constructor(
    formula: Formula,
    /** One test for each set that an expression names. Only fairness can name several. */
    private readonly testsOf: (events: Expression) => EventTest[],
  ) {
    this.start = this.require(formula, false);
  }

  /** Splits off the fairness conditions among the outermost conjuncts, and answers the rest. */
  private require(formula: Formula, holds: boolean): bigint {
    if (holds && (formula.kind === 'WF' || formula.kind === 'SF')) {
      for (const set of this.setsOf(formula.events))
        this[formula.kind === 'WF' ? 'weak' : 'strong'] |= takenAtom(set);
      return 0n;
    }
    if (formula.kind === 'not') return this.require(formula.operands[0], !holds);
    if (formula.kind === (holds ? '&' : 'or') || (formula.kind === '=>' && !holds)) {
      const [left, right] = (formula as Extract<Formula, { operands: unknown }>).operands;
      return this.require(left, holds || formula.kind === '=>') | this.require(right, holds);
    }
    return this.obligation(formula, holds).bit;
  }

  setsOf(events: Expression): number[] {
    if (!this.numbers.has(events))
      this.numbers.set(
        events,
        this.testsOf(events).map((test) => this.sets.push(test) - 1),
      );
    return this.numbers.get(events)!;
  }

  private obligation(formula: Formula, holds: boolean): Obligation {
    const known = this.known[Number(holds)];
    if (!known.has(formula)) known.set(formula, this.translate(formula, holds));
    return known.get(formula)!;
  }

  private translate(formula: Formula, holds: boolean): Obligation {
    const { tableau } = this;
    // Each of these becomes its dual when the formula must not hold.
    const either =
      (yes: 'and' | 'or' | 'until' | 'release', no: typeof yes) =>
      (...parts: Obligation[]) =>
        tableau.join(holds ? yes : no, ...parts);
    const and = either('and', 'or');
    const or = either('or', 'and');
    const until = either('until', 'release');
    const release = either('release', 'until');
    const always = (f: Obligation): Obligation => release(or(), f);
    const eventually = (f: Obligation): Obligation => until(and(), f);

    if ('events' in formula) {
      const sets = this.setsOf(formula.events);
      if (formula.kind === 'next event' || formula.kind === 'enabled')
        return or(
          ...sets.map((set) =>
            tableau.atom(formula.kind === 'enabled' ? enabledAtom(set) : takenAtom(set), holds),
          ),
        );
      return and(
        ...sets.map((set) => {
          const taken = tableau.atom(takenAtom(set), holds);
          const disabled = tableau.atom(enabledAtom(set), !holds);
          return or(
            always(eventually(taken)),
            formula.kind === 'WF' ? always(eventually(disabled)) : eventually(always(disabled)),
          );
        }),
      );
    }
    if (!('operands' in formula))
      return formula.kind === 'deadlock'
        ? tableau.atom(enabledAtom(0), !holds)
        : formula.kind === 'true'
          ? and()
          : or();

    const is = (i: number): Obligation => this.obligation(formula.operands[i], holds);
    const isNot = (i: number): Obligation => this.obligation(formula.operands[i], !holds);
    switch (formula.kind) {
      case 'not':
        return isNot(0);
      case 'G':
        return always(is(0));
      case 'F':
        return eventually(is(0));
      case 'X':
        return tableau.join('next', is(0));
      case '&':
        return and(is(0), is(1));
      case 'or':
        return or(is(0), is(1));
      case '=>':
        return or(isNot(0), is(1));
      case '<=>':
        return or(and(is(0), is(1)), and(isNot(0), isNot(1)));
      case 'U':
        return until(is(0), is(1));
      case 'W':
        return release(is(1), or(is(0), is(1)));
      case 'R':
        return release(is(0), is(1));
    }
  }
}
