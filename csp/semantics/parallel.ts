/** The firing rules of the parallel operators. */
import { Atom, unique } from '../values/intern.js';
import type { SetValue } from '../values/sets.js';
import { newTag, type Value } from '../values/value.js';
import { AlphabetIndex } from './alphabets.js';
import { TAU, TICK, eventValue } from './events.js';
import { Operator, passes, type Firing, type Partner } from './operation.js';
import { OMEGA } from './process.js';
import type { EventRelation } from './relation.js';

const PARALLEL = newTag();
const NONE: readonly Firing[] = [];

/** Every operand but the first, each with the same event. */
export function allOthers(count: number, event: number): Partner[] {
  return Array.from({ length: count - 1 }, (_, i) => ({ operand: i + 1, event }));
}

abstract class Parallel extends Operator {
  readonly tag = PARALLEL;
  override readonly concurrent = true;

  constructor(protected readonly count: number) {
    super();
  }

  /** As in FDR, the operands terminate together, in one step. */
  protected override onTick(operand: number): readonly Firing[] {
    return operand === 0 ? [{ event: TICK, partners: allOthers(this.count, TICK), becomes: OMEGA }] : [];
  }
}

/** `[| A |]`, and `|||` when the set is empty. */
export class Synchronised extends Parallel {
  override readonly hidesNothing = true;

  constructor(
    private readonly shared: SetValue,
    count: number,
  ) {
    super(count);
  }

  protected rule(operand: number, event: number): readonly Firing[] {
    if (!this.shared.has(eventValue(event))) return passes(event);
    return operand === 0 ? [{ event, partners: allOthers(this.count, event) }] : NONE;
  }

  identity(): Value[] {
    return [Atom.of('[| |]'), this.count, this.shared.handle];
  }

  format(operands: string[]): string {
    return operands.join(this.shared.bound === 0 ? ' ||| ' : ` [| ${this.shared.describe()} |] `);
  }
}

export class Alphabetised extends Parallel {
  override readonly hidesNothing = true;

  private index?: AlphabetIndex;

  constructor(private readonly alphabets: readonly SetValue[]) {
    super(alphabets.length);
  }

  protected rule(operand: number, event: number): readonly Firing[] {
    const holders = (this.index ??= new AlphabetIndex(this.alphabets)).holders(event);
    if (holders[0] !== operand) return NONE;
    return [{ event, partners: holders.slice(1).map((other) => ({ operand: other, event })) }];
  }

  identity(): Value[] {
    return [Atom.of('||'), ...this.alphabets.map((alphabet) => alphabet.handle)];
  }

  format(operands: string[]): string {
    return operands.map((operand, i) => `[${this.alphabets[i].describe()}] ${operand}`).join(' || ');
  }
}

export class Linked extends Parallel {
  constructor(private readonly links: EventRelation) {
    super(2);
  }

  protected rule(operand: number, event: number): readonly Firing[] {
    if (operand === 1) return this.links.reaches(event) ? [] : passes(event);
    if (!this.links.relates(event)) return passes(event);
    return this.links.image(event).map((other) => ({ event: TAU, partners: [{ operand: 1, event: other }] }));
  }

  identity(): Value[] {
    return [Atom.of('<->'), unique(this.links)];
  }

  format(operands: string[]): string {
    return operands.join(` [${this.links.showWith('<->')}] `);
  }
}
