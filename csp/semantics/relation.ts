import { collecting, located } from '../base/diagnostic.js';
import { charge, poll } from '../base/interrupts.js';
import type { Span } from '../syntax/source.js';
import { Productions } from '../values/completions.js';
import { absence, Data, dot } from '../values/dots.js';
import { Atom, unique } from '../values/intern.js';
import { SMALL } from '../values/sets.js';
import { Composite, fault, glimpse, newTag, type Value } from '../values/value.js';
import { eventNumber, eventValue } from './events.js';

const RELATION = newTag();

/** The pairs of a renaming or of a linked parallel. A pair of prefixes relates events with the same rest. */
export class EventRelation extends Composite {
  readonly tag = RELATION;
  private reversed?: EventRelation;
  private byLeft?: Map<Data, Data[]>;

  constructor(
    private readonly pairs: readonly (readonly [Data, Data])[],
    private readonly at: Span,
  ) {
    super();
  }

  private get converse(): EventRelation {
    return (this.reversed ??= unique(
      new EventRelation(
        this.pairs.map(([left, right]) => [right, left]),
        this.at,
      ),
    ));
  }

  relates(event: number): boolean {
    return this.matches(eventValue(event)).length > 0;
  }

  image(event: number): number[] {
    const value = eventValue(event);
    try {
      const related = this.matches(value).map(([left, right]) => value.after(left).reduce<Value>(dot, right));
      return [...new Set(related.map(eventNumber))];
    } catch (error) {
      throw located(error, this.at);
    }
  }

  /** The events that are related to this one. */
  preimage(event: number): number[] {
    const value = eventValue(event);
    return this.converse
      .matches(value)
      .flatMap(
        ([right, left]) =>
          collecting([], () => eventNumber(value.after(right).reduce<Value>(dot, left))) ?? [],
      );
  }

  /** Whether some event is related to this one. It is a fault if a pair names this one and a stray, as it is for `image`. */
  reaches(event: number): boolean {
    for (const [, left] of this.converse.matches(eventValue(event)))
      if (left.strays > 0) throw located(absence(left), this.at);
    return this.preimage(event).length > 0;
  }

  smallDomain(): number[] | undefined {
    const domain = new Productions(this.pairs.map(([left]) => left).filter(({ strays }) => strays === 0));
    return domain.bound <= SMALL.value ? domain.members.map(eventNumber) : undefined;
  }

  /** A link joins one event to one event. */
  requireOneToOne(at: Span): void {
    for (const side of [this, this.converse]) {
      for (const [left, right] of side.pairs) {
        const clash = side
          .matches(left)
          .find(([from, to]) => left.after(from).reduce<Value>(dot, to) !== right);
        if (clash)
          throw fault(
            'ambiguous-link',
            `${glimpse(left)} is linked twice: to ${glimpse(right)} and by ${glimpse(clash[0])} <-> ${glimpse(clash[1])}`,
            at,
          );
      }
    }
  }

  private matches(value: Data): [Data, Data][] {
    if (!this.byLeft) {
      this.byLeft = new Map();
      for (const [left, right] of this.pairs)
        if (!this.byLeft.get(left)?.push(right)) this.byLeft.set(left, [right]);
    }
    poll();
    const found: [Data, Data][] = [];
    for (let prefix: Data | undefined = value; prefix; prefix = shorten(prefix)) {
      for (const right of this.byLeft.get(prefix) ?? []) found.push([prefix, right]);
    }
    return found;
  }

  /** A relation that can fail is told from its equals elsewhere, so that the fault is blamed on the right line. */
  identity(): Value[] {
    charge(2 * this.pairs.length);
    const isSafe = this.pairs.every(([left, right]) => takeTheSameFields(left, right));
    const { source, start } = this.at;
    return isSafe ? this.pairs.flat() : [Atom.of(`${source.name} ${start}`), ...this.pairs.flat()];
  }

  show(): string {
    return this.showWith('<-');
  }

  showWith(arrow: string): string {
    const shown = this.pairs.slice(0, 6).map((pair) => pair.map((side) => glimpse(side)).join(` ${arrow} `));
    return [...shown, ...(this.pairs.length > 6 ? ['...'] : [])].join(', ');
  }
}

function takeTheSameFields(left: Data, right: Data): boolean {
  if (!left.head.isChannel || !right.head.isChannel || left.openField || right.openField) return false;
  if (left.strays > 0 || right.strays > 0) return false;
  const given = left.head.fields.slice(left.fields.length);
  const wanted = right.head.fields.slice(right.fields.length);
  return given.length === wanted.length && given.every((set, i) => set.handle === wanted[i].handle);
}

/** The value without the last thing that was dotted on. */
export function shorten({ head, fields }: Data): Data | undefined {
  if (fields.length === 0) return undefined;
  const last = fields.at(-1);
  const inner = last instanceof Data ? shorten(last) : undefined;
  const kept = [...fields.slice(0, -1), ...(inner ? [inner] : [])];
  return kept.length === 0 ? head.bare : unique(new Data(head, kept));
}
