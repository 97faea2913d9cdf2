/** Priority: an event is blocked while its operand can do one that outranks it. */
import { collecting } from '../base/diagnostic.js';
import { Atom } from '../values/intern.js';
import { SetValue } from '../values/sets.js';
import { newTag, type Value } from '../values/value.js';
import { FIRST_VISIBLE, TAU, eventValue } from './events.js';
import { Operation, Operator, passes, type Firing } from './operation.js';
import { Process } from './process.js';

const PRIORITY = newTag();
/** The rank of an event that neither blocks nor is blocked. */
export const UNRANKED = -1;

export class Priority extends Operator {
  readonly tag = PRIORITY;
  override readonly hidesNothing = true;
  private readonly ranks = new Map<number, number>();
  /** The ranks that block some other. */
  readonly blockers: ReadonlySet<number>;

  constructor(
    private readonly name: string,
    /** Interned values that tell this from others of its name. */
    private readonly args: readonly Value[],
    /** For a visible event. Tau and tick have rank 0. */
    private readonly findRank: (event: number) => number,
    /** For each rank, those that block it. */
    readonly above: readonly (readonly number[])[],
  ) {
    super();
    this.blockers = new Set(above.flat());
  }

  /** `rule` raises any fault in finding a rank. */
  rankOf(event: number): number {
    if (event < FIRST_VISIBLE) return 0;
    let rank = this.ranks.get(event);
    if (rank === undefined)
      this.ranks.set(event, (rank = collecting([], () => this.findRank(event)) ?? UNRANKED));
    return rank;
  }

  protected rule(_: number, event: number): readonly Firing[] {
    this.findRank(event);
    return passes(event);
  }

  override admitted(offered: Iterable<number>): (event: number) => boolean {
    const present = new Set<number>();
    for (const event of offered) present.add(this.rankOf(event));
    return (event) => !this.above[this.rankOf(event)]?.some((rank) => present.has(rank));
  }

  /** Prioritising twice is prioritising once, which keeps recursion through priority finite. */
  override simplify([operand]: readonly Process[]): Process | undefined {
    return operand instanceof Operation && operand.operator === this ? operand : undefined;
  }

  identity(): Value[] {
    return [Atom.of(this.name), ...this.args];
  }

  format([operand]: string[]): string {
    return `${this.name}(${operand}, ...)`;
  }
}

/** `prioritise`: the earlier sets come first, and tau and tick rank with the first. */
export function prioritised(process: Process, levels: readonly SetValue[]): Process {
  const operator = new Priority(
    'prioritise',
    levels.map((set) => set.handle),
    (event) => levels.findIndex((set) => set.has(eventValue(event))),
    levels.map((_, level) => Array.from({ length: level }, (_, higher) => higher)),
  );
  return new Operation(operator, [process]);
}

/** `prioritisepo`: `above` holds every event that outranks an ordered event, tau included. */
export function partiallyPrioritised(
  process: Process,
  above: ReadonlyMap<number, ReadonlySet<number>>,
  args: readonly Value[],
): Process {
  const ranks = new Map([TAU, ...above.keys()].map((event, rank) => [event, rank]));
  const higher = Array.from(above.values(), (events) => Array.from(events, (event) => ranks.get(event)!));
  const operator = new Priority('prioritisepo', args, (event) => ranks.get(event) ?? UNRANKED, [
    [],
    ...higher,
  ]);
  return new Operation(operator, [process]);
}
