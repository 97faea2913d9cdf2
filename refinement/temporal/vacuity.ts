/** Finds the parts of a formula that play no part in a process, from the letters of its steps alone. */
import { quote } from '../../csp/syntax/quote.js';
import type { Expression, Formula } from '../../csp/syntax/tree.js';
import { enabledAtom, type Negation, takenAtom } from './negation.js';

/** Kleene's three values, so that `and` is the minimum and `or` the maximum. */
const NO = 0;
const MAYBE = 0.5;
const YES = 1;

const TEMPORAL: readonly Formula['kind'][] = ['G', 'F', 'X', 'U', 'W', 'R'];

/** Where a subformula stands. */
interface Position {
  /** Whether the claim gains by the subformula's being true. */
  readonly isWanted: boolean;
  /**
   * Whether the claim demands that the subformula have the value that it wants. An atom demanded to be false is an honest
   * "never".
   */
  readonly isDemanded: boolean;
  /** Whether the subformula is beneath no temporal operator, and so speaks of the first step. */
  readonly isAtStart: boolean;
}

export class VacuityAnalysis {
  private readonly ranges = new Map<Formula, [least: number, most: number]>();
  /** The atoms that hold at some step. */
  private readonly everyAtom: bigint;

  constructor(
    private readonly negation: Negation,
    /** The letters of every step of the process, and then those of its first steps. */
    private readonly letters: readonly bigint[],
    private readonly firstLetters: readonly bigint[],
    private readonly isHidden: (events: Expression) => boolean,
  ) {
    this.everyAtom = letters.reduce((all, letter) => all | letter, 0n);
  }

  /** The reasons, in words, why a formula may hold vacuously. */
  reasons(formula: Formula): string[] {
    return [...new Set(this.within(formula, { isWanted: true, isDemanded: true, isAtStart: true }))];
  }

  private within(formula: Formula, position: Position): string[] {
    if ('events' in formula) return this.ofAtom(formula, position);
    if (!('operands' in formula)) return [];
    const { kind, operands } = formula;
    const { isWanted, isDemanded } = position;
    const isAtStart = position.isAtStart && !TEMPORAL.includes(kind);
    const [first, second] = operands;
    if (kind === 'not') return this.within(first, { ...position, isWanted: !isWanted });
    if (kind === '=>' && second.kind === 'false')
      return this.within(first, { ...position, isWanted: !isWanted });
    if (kind === '=>') {
      const premise = this.within(first, { isWanted: !isWanted, isDemanded: false, isAtStart });
      const never = (letters: readonly bigint[]): boolean =>
        letters.every((each) => this.at(first, each) === NO);
      const text = `the premise ${quote(first.at)}`;
      // What a dead premise leads to is beside the point.
      if (isWanted && never(this.letters)) return premise.length > 0 ? premise : [`${text} never holds`];
      if (isWanted && isAtStart && never(this.firstLetters))
        return [`${text} is false at the start, and no G applies it to later steps`];
      return [
        ...premise,
        ...this.within(second, { isWanted, isDemanded: isDemanded && isWanted && isAtStart, isAtStart }),
      ];
    }
    const passesOn = (isWanted ? ['&', 'G', 'X'] : ['or', 'F', 'X']).includes(kind);
    return operands.flatMap((operand) =>
      this.within(operand, { isWanted, isDemanded: isDemanded && passesOn, isAtStart }),
    );
  }

  private ofAtom(
    { kind, events }: Formula & { events: Expression },
    { isWanted, isDemanded }: Position,
  ): string[] {
    const isFairness = kind === 'WF' || kind === 'SF';
    // To assume fairness to what never happens is to assume nothing, which takes nothing from the claim.
    if ((isFairness && !isWanted) || this.isEverEnabled(events)) return [];
    if (this.isHidden(events)) return [`the formula names ${quote(events.at)}, which the process hides`];
    if (isDemanded && !isWanted) return [];
    return [`${quote(events.at)} ${kind === 'next event' ? 'never happens' : 'is never enabled'}`];
  }

  private isEverEnabled(events: Expression): boolean {
    return this.has(this.everyAtom, events, enabledAtom);
  }

  private has(letter: bigint, events: Expression, atom: (set: number) => bigint): boolean {
    return this.negation.setsOf(events).some((set) => (letter & atom(set)) !== 0n);
  }

  private rangeOf(formula: Formula): [least: number, most: number] {
    if (!this.ranges.has(formula)) {
      const values = new Set(this.letters.map((letter) => this.at(formula, letter)));
      this.ranges.set(formula, [Math.min(...values), Math.max(...values)]);
    }
    return this.ranges.get(formula)!;
  }

  /** What is known of a formula on every run that starts with a letter. */
  private at(formula: Formula, letter: bigint): number {
    const { min, max } = Math;
    if ('events' in formula) {
      const { kind, events } = formula;
      if (kind === 'WF' || kind === 'SF') return this.isEverEnabled(events) ? MAYBE : YES;
      return Number(this.has(letter, events, kind === 'enabled' ? enabledAtom : takenAtom));
    }
    if (!('operands' in formula))
      return Number(formula.kind === 'deadlock' ? (letter & enabledAtom(0)) === 0n : formula.kind === 'true');
    const [p, q] = formula.operands.map((operand) => this.at(operand, letter));
    const later = (i: number): number => {
      const [least, most] = this.rangeOf(formula.operands[i]);
      return least === most ? least : MAYBE;
    };
    switch (formula.kind) {
      case 'not':
        return YES - p;
      case '&':
        return min(p, q);
      case 'or':
        return max(p, q);
      case '=>':
        return max(YES - p, q);
      case '<=>':
        return max(min(p, q), YES - max(p, q));
      case 'X':
        return later(0);
      case 'G':
        return min(p, later(0));
      case 'F':
        return max(p, later(0));
      case 'U':
        return max(q, min(p, later(1)));
      case 'W':
        return max(q, min(p, max(later(0), later(1))));
      case 'R':
        return min(q, max(p, later(1)));
    }
  }
}
