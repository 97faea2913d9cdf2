/** A value taken apart, in terms that belong to no one instance, so that it can be built again in another with other identities. */
import { Numbering } from '../base/numbering.js';
import { Closure, type FunctionSite } from '../evaluator/closure.js';
import type { PlacedSite } from '../evaluator/frames.js';
import { sequence, Sequencing } from '../semantics/control.js';
import { Operation } from '../semantics/operation.js';
import { DIV, isFailed, OMEGA, Process, SKIP, STOP } from '../semantics/process.js';
import { Call, ExternalChoice, InternalChoice, Prefix, type PrefixSite } from '../semantics/sequential.js';
import type { Span } from '../syntax/source.js';
import { Data, Dotted, joinItems, stretch } from '../values/dots.js';
import { intern, internAll } from '../values/intern.js';
import { MapValue } from '../values/maps.js';
import { ExplicitSet, SetValue } from '../values/sets.js';
import { Char, Sequence, Tuple } from '../values/structures.js';
import { force, type Frame, glimpse, type Lazy, type Value } from '../values/value.js';
import { type GenericInstance, Identity } from './instance.js';
import { notGeneric } from './refusals.js';

/** A way to make a value from its parts. */
export interface Maker {
  /** A number that all makers of the same thing share. */
  readonly id: number;
  /** For a set or a map, whose parts have no order. Those of a map are pairs. */
  readonly bag?: 'set' | 'map';
  readonly at?: Span;
  make(parts: Value[], instance: GenericInstance): Value;
}

export interface Compound {
  readonly maker: Maker;
  readonly parts: readonly Outline[];
  /** The same for values that differ only in their identities. */
  readonly blind: string;
  /** With no repeats. */
  readonly identities: readonly Identity[];
}

export type Outline = Identity | Compound;

const LONGEST = 2000;

export const blindOf = (outline: Outline): string =>
  outline instanceof Identity ? `?${outline.sort}` : outline.blind;

export const identitiesIn = (outline: Outline): readonly Identity[] =>
  outline instanceof Identity ? [outline] : outline.identities;

export const byBlind = (a: Outline, b: Outline): number =>
  blindOf(a) < blindOf(b) ? -1 : Number(blindOf(a) > blindOf(b));

export class Outlines {
  private readonly things = new Numbering<unknown>();
  private readonly makers = new Map<string, Maker>();
  private readonly known = new Map<Value, Outline>();

  /** It throws a `ScriptError` if a part is faulty, or is of a kind that cannot be built again. */
  of(lazy: Lazy, instance: GenericInstance): Outline {
    const value = force(lazy);
    if (value instanceof Identity) return value;
    const isInterned = typeof value !== 'object' || value.id !== 0;
    let outline = isInterned ? this.known.get(value) : undefined;
    if (outline) return outline;
    const [maker, parts] = this.partsOf(value, instance);
    outline = this.compound(
      maker,
      parts.map((part) => this.of(part, instance)),
    );
    if (isInterned) this.known.set(value, outline);
    return outline;
  }

  /** A choice between some processes, in an order that their identities do not change. */
  choice(branches: readonly Outline[]): Outline {
    return branches.length === 1 ? branches[0] : this.compound(this.external, branches.toSorted(byBlind));
  }

  private get external(): Maker {
    return this.maker('[]', (parts) => new ExternalChoice(parts as Process[], false));
  }

  private compound(maker: Maker, given: readonly Outline[]): Compound {
    const parts = maker.bag ? given.toSorted(byBlind) : given;
    return {
      maker,
      parts,
      blind: parts.length === 0 ? `${maker.id}` : `${maker.id}(${parts.map(blindOf)})`,
      identities: [...new Set(parts.flatMap(identitiesIn))],
    };
  }

  private maker(key: string, make: Maker['make'], more?: Pick<Maker, 'bag' | 'at'>): Maker {
    if (!this.makers.has(key)) this.makers.set(key, { id: this.makers.size, make, ...more });
    return this.makers.get(key)!;
  }

  private partsOf(value: Value, instance: GenericInstance): [Maker, readonly Lazy[]] {
    if (
      typeof value !== 'object' ||
      value instanceof Char ||
      [STOP, SKIP, OMEGA, DIV].includes(value as Process)
    ) {
      const constant = intern(value);
      return [this.maker(`constant ${this.things.number(constant)}`, () => constant), []];
    }
    if (value instanceof Data) {
      const binding = instance.bindingOf(value.head)!;
      const make: Maker['make'] = (parts, { evaluator }) =>
        internAll(parts).reduce<Data>(stretch, evaluator.constructorOf(binding).bare);
      return [this.maker(`data ${this.things.number(binding)}`, make), value.fields];
    }
    if (value instanceof Dotted)
      return [this.maker('.', (parts) => joinItems(internAll(parts))), value.items];
    if (value instanceof Tuple) return [this.maker('()', (parts) => new Tuple(parts)), value.items];
    if (value instanceof Sequence && value.endsWithin(LONGEST))
      return [this.maker('<>', (parts) => Sequence.of(parts)), value.toArray()];
    if (value instanceof SetValue && value.bound <= LONGEST)
      return [this.maker('{}', (parts) => ExplicitSet.of(parts), { bag: 'set' }), value.members];
    if (value instanceof MapValue) {
      const make: Maker['make'] = (parts) =>
        MapValue.of(parts.map((pair) => (pair as Tuple).items as [Lazy, Lazy]));
      return [this.maker('(||)', make, { bag: 'map' }), value.entries().map((entry) => new Tuple(entry))];
    }
    if (value instanceof Call)
      return this.closure(
        'call',
        value,
        value.args,
        (site, frame, args) => new Call(site as FunctionSite, frame, args),
      );
    if (value instanceof Prefix)
      return this.closure(
        'prefix',
        value,
        value.args,
        (site, frame, args) => new Prefix(site as PlacedSite & PrefixSite, frame, args),
      );
    if (value instanceof Closure) {
      const { groups } = value;
      return this.closure(
        `function ${groups}`,
        value,
        value.given,
        (site, frame, args) => new Closure(site as FunctionSite, frame, args, groups),
      );
    }
    if (value instanceof ExternalChoice) return [this.external, value.branches];
    if (value instanceof InternalChoice)
      return [this.maker('|~|', (parts) => new InternalChoice(parts as Process[])), value.branches];
    if (value instanceof Operation && value.operator instanceof Sequencing)
      return [
        this.maker(';', ([first, next]) => sequence(first as Process, next as Process)),
        [value.operands[0], value.operator.next],
      ];
    if (value instanceof Process && isFailed(value)) value.transitions();
    throw notGeneric(
      value instanceof Process
        ? `a component becomes ${glimpse(value)}, but may use only prefix, choice and ; once it has started`
        : `a component holds ${glimpse(value)}, which is too large or is a predefined function`,
      undefined,
    );
  }

  private closure(
    kind: string,
    value: Call | Prefix | Closure,
    args: readonly Lazy[],
    make: (site: PlacedSite, frame: Frame, args: Value[]) => Value,
  ): [Maker, Lazy[]] {
    const site = value.site as unknown as PlacedSite;
    const captures = site.captures();
    const count = captures.length;
    const maker = this.maker(
      `${kind} ${site.role} ${this.things.number(site.node)}`,
      (parts, instance) => {
        const own = instance.siteLike(site);
        return make(own, own.frameWith(parts.slice(0, count)), parts.slice(count));
      },
      { at: site.at },
    );
    return [maker, [...captures.map(({ read }) => read(value.frame)), ...args]];
  }
}
