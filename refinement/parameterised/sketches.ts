/** Splits a state into a skeleton, slots and colours, and builds a state from those. See `rows.ts` for the words. */
import { Numbering } from '../../csp/base/numbering.js';
import { type GenericInstance, Identity } from '../../csp/generic/instance.js';
import { byBlind, type Compound, identitiesIn, type Maker, type Outline } from '../../csp/generic/outline.js';
import { notGeneric } from '../../csp/generic/refusals.js';
import type { Value } from '../../csp/values/value.js';
import type { Family } from './family.js';
import { FRESH, type Skeleton } from './rows.js';

/** In a member of a set, the identity whose colour it is part of. */
const BEARER = -1;

/** A slot, `BEARER`, or a maker with its parts. A set or a map with a `place` also has the members that the colours give. */
type Sketch = number | { readonly maker: Maker; readonly parts: readonly Sketch[]; readonly place?: number };

interface Colour {
  readonly sort: number;
  readonly members: readonly (readonly [place: number, member: Sketch])[];
}

export interface SplitState {
  readonly skeleton: Skeleton;
  readonly slots: readonly Identity[];
  colourOf(identity: Identity): number;
}

/** Whether an identity that a state holds only in members of sets, or in keys, is to become a colour, and not a slot. */
export type Forgetting = (identity: Identity, isWholeMember: boolean) => boolean;

function keyOf(sketch: Sketch): string {
  if (typeof sketch === 'number') return `?${sketch}`;
  return sketch.parts.length === 0 ? `${sketch.maker.id}` : `${sketch.maker.id}(${sketch.parts.map(keyOf)})`;
}

const colourKey = ({ sort, members }: Colour): string =>
  `${sort} ${members.map(([place, member]) => `${place}:${keyOf(member)}`).sort()}`;

const keyIn = (bag: Compound, member: Outline): Outline =>
  bag.maker.bag === 'map' ? (member as Compound).parts[0] : member;

export class Sketches {
  private readonly skeletons = new Map<string, Skeleton>();
  private readonly sketches = new Map<Skeleton, Sketch>();
  private readonly colours = new Numbering<Colour>(colourKey);

  constructor(
    private readonly family: Family,
    private readonly forgets: Forgetting,
  ) {
    for (const sort of family.sorts.keys()) this.colours.number({ sort, members: [] });
  }

  sortOf(colour: number): number {
    return this.colours.values[colour].sort;
  }

  /**
   * Of the identities that are only in sets, just the `known` ones may get slots. Any other stands for all of its colour. It throws
   * a `ScriptError` if the state has no such form.
   */
  split(state: Outline, owner: Identity | undefined, known: readonly Identity[]): SplitState {
    const slots = this.slotsOf(state, owner, known);
    const at = state instanceof Identity ? undefined : state.maker.at;
    if (slots.length > FRESH) throw notGeneric(`a state holds more than ${FRESH} identities at once`, at);
    const borne = new Map<Identity, [number, Sketch][]>();
    let places = 0;
    const sketch = (outline: Outline, hasPlaces: boolean, bearer?: Identity): Sketch => {
      if (outline instanceof Identity) {
        if (outline === bearer || slots.includes(outline))
          return outline === bearer ? BEARER : slots.indexOf(outline);
        throw notGeneric('a state holds a set that relates any number of identities to each other', at);
      }
      const { maker } = outline;
      if (!maker.bag) return { maker, parts: outline.parts.map((part) => sketch(part, hasPlaces, bearer)) };
      const place = hasPlaces ? places++ : undefined;
      const order = (member: Outline): string => `${identitiesIn(member).map((each) => slots.indexOf(each))}`;
      const parts: Sketch[] = [];
      for (const member of outline.parts.toSorted(
        (a, b) => byBlind(a, b) || (order(a) < order(b) ? -1 : 1),
      )) {
        const loose = identitiesIn(keyIn(outline, member)).find((each) => !slots.includes(each));
        if (!loose || place === undefined)
          parts.push(sketch(member, hasPlaces && maker.bag === 'map', bearer));
        else
          (borne.get(loose) ?? borne.set(loose, []).get(loose)!).push([place, sketch(member, false, loose)]);
      }
      return { maker, parts, place };
    };
    const whole = sketch(state, true);
    const sorts = slots.map(({ sort }) => sort);
    const key = `${owner !== undefined} ${sorts} ${keyOf(whole)}`;
    if (!this.skeletons.has(key)) {
      this.skeletons.set(key, this.family.skeletons.add(sorts));
      this.sketches.set(this.skeletons.get(key)!, whole);
    }
    return {
      skeleton: this.skeletons.get(key)!,
      slots,
      colourOf: (each) =>
        borne.has(each) ? this.colours.number({ sort: each.sort, members: borne.get(each)! }) : each.sort,
    };
  }

  build(
    skeleton: Skeleton,
    slots: readonly Identity[],
    colours: ReadonlyMap<Identity, number>,
    instance: GenericInstance,
  ): Value {
    const build = (sketch: Sketch, bearer?: Identity): Value => {
      if (typeof sketch === 'number') return sketch === BEARER ? bearer! : slots[sketch];
      const parts = sketch.parts.map((part) => build(part, bearer));
      if (sketch.place !== undefined)
        for (const [identity, colour] of colours)
          for (const [place, member] of this.colours.values[colour].members)
            if (place === sketch.place) parts.push(build(member, identity));
      return sketch.maker.make(parts, instance);
    };
    return build(this.sketches.get(skeleton)!);
  }

  private slotsOf(state: Outline, owner: Identity | undefined, known: readonly Identity[]): Identity[] {
    const slots = new Set(owner ? [owner] : []);
    const bags: Compound[] = [];
    const visit = (outline: Outline): void => {
      if (outline instanceof Identity) slots.add(outline);
      else if (outline.identities.length === 0) return;
      else if (outline.maker.bag) bags.push(outline);
      else outline.parts.forEach(visit);
    };
    const looseIn = (outline: Outline): Identity[] =>
      identitiesIn(outline).filter((each) => !slots.has(each));
    visit(state);
    for (const bag of bags) {
      for (const member of bag.parts) {
        const key = keyIn(bag, member);
        const loose = looseIn(key);
        for (const each of loose.filter((one) => known.includes(one)))
          if (loose.length > 1 || !this.forgets(each, key === each)) slots.add(each);
        if (key === member) continue;
        const [, value] = (member as Compound).parts;
        if (looseIn(key).length === 0) visit(value);
        else
          for (const each of looseIn(value))
            if (known.includes(each) && !loose.includes(each)) slots.add(each);
      }
    }
    return [...slots];
  }
}
