/**
 * The ways in which components can meet, in a form that is the same at every size. A *rule* has variables for a few distinct
 * identities, says what the shared components and those nodes do, and says what every other node does. Rules are read off the
 * operators of one instance, for the events that the rows have had so far.
 */
import { groupBy } from '../../csp/base/grouping.js';
import { charge } from '../../csp/base/interrupts.js';
import type { Identity } from '../../csp/generic/instance.js';
import { TAU } from '../../csp/semantics/events.js';
import { Declined } from '../scheduler/task.js';
import { COSTS } from '../scheduler/weights.js';
import type { Family } from './family.js';
import { combinations, type EventPattern, HIDDEN, type SkeletonRow } from './rows.js';
import type { Junction, Leaf, Wiring } from './wiring.js';

/** In place of a variable: no node, for a shared component, or the node itself, in what every other node does. */
export const SHARED = -1;
export const ITSELF = -2;

const MOST_VECTORS = 200_000;
/** The kind of a part that no component of its node can take. */
const ABSENT = -1;

/** One component's part in a rule. The arguments of its event are variables. */
export interface RulePart extends EventPattern {
  readonly kind: number;
  readonly owner: number;
}

export interface MeetingRule {
  /** The sort of each variable. Those of the event come first. */
  readonly sorts: readonly number[];
  readonly event: EventPattern;
  readonly parts: readonly RulePart[];
  /** Absent if the rule needs what no other node can do, and so applies only when there is none. */
  readonly others?: readonly RulePart[];
}

interface LeafEvent {
  readonly kind: number;
  readonly owner?: Identity;
  readonly event: number;
}

interface Meeting {
  readonly events: readonly LeafEvent[];
  /** The event as it was before it was hidden. */
  readonly shown: number;
}

export class Synchronisations {
  /** It only grows. */
  readonly rules: MeetingRule[] = [];
  private readonly keys = new Set<string>();
  private readonly seenRows: WeakSet<SkeletonRow>[];
  private readonly seenPatterns = new Set<string>();
  /** For each kind, and for each owner by its index, the events that it may offer. */
  private readonly offers: Set<number>[][];
  private isStale = false;

  constructor(
    private readonly family: Family,
    private readonly wiring: Wiring,
  ) {
    this.seenRows = wiring.kinds.map(() => new WeakSet());
    this.offers = wiring.kinds.map(() => []);
    for (const { kind, owner } of wiring.kinds) {
      const parts = [{ kind, owner: owner ? 0 : SHARED, template: HIDDEN, args: [] }];
      this.rules.push({ sorts: owner ? [owner.sort] : [], event: parts[0], parts, others: [] });
    }
  }

  /** Hears of a row that a kind of component has. */
  note(kind: number, row: SkeletonRow): void {
    if (this.seenRows[kind].has(row)) return;
    const { family, wiring } = this;
    const { owner } = wiring.kinds[kind];
    for (const { template, args } of row.patterns) {
      const codes = [...new Set(owner ? [0, ...args] : args)];
      const variables = args.map((code) => codes.indexOf(code));
      const key = `${kind} ${template} ${variables}`;
      if (template === HIDDEN || this.seenPatterns.has(key)) continue;
      const sorts = owner ? [owner.sort] : [];
      family.sortsOf(template).forEach((sort, i) => (sorts[variables[i]] = sort));
      for (const values of combinations(sorts.map((sort) => wiring.instance.identities[sort]))) {
        if (new Set(values).size < values.length) continue;
        const event = family.joinEvent(
          { template, identities: variables.map((each) => values[each]) },
          wiring.instance,
        );
        (this.offers[kind][owner ? values[0].index : 0] ??= new Set()).add(event);
      }
      this.seenPatterns.add(key);
      this.isStale = true;
    }
    this.seenRows[kind].add(row);
  }

  /** Adds the rules that the rows so far allow. */
  update(): void {
    if (!this.isStale) return;
    for (const [event, meetings] of this.meetingsAt(this.wiring.root))
      for (const meeting of meetings) if (this.isFirstOfItsOrbit(meeting.shown)) this.add(event, meeting);
    this.isStale = false;
  }

  private meetingsAt(place: Junction | Leaf): Map<number, Meeting[]> {
    const { owner } = place;
    if ('kind' in place) {
      const events = [...(this.offers[place.kind][owner?.index ?? 0] ?? [])];
      return new Map(
        events.map((event) => [event, [{ events: [{ kind: place.kind, owner, event }], shown: event }]]),
      );
    }
    const offers = place.operands.map((operand) => this.meetingsAt(operand));
    const offered = new Set(offers.flatMap((some) => [...some.keys()]));
    // A node that cannot join in stops nothing in a system that is too small to have that node.
    const meetingsOf = (operand: number, event: number): Meeting[] => {
      const node = owner ? undefined : place.operands[operand].owner;
      return (
        offers[operand].get(event) ??
        (node ? [{ events: [{ kind: ABSENT, owner: node, event }], shown: event }] : [])
      );
    };
    const all = new Map<number, Meeting[]>();
    for (const operand of offers.keys()) {
      for (const event of offered) {
        const leading = meetingsOf(operand, event);
        for (const firing of leading.length > 0 ? place.operator.firings(operand, event) : []) {
          if (firing.becomes) throw new Declined('an operator of the network may meet a fault');
          const sides = [
            leading,
            ...firing.partners.map((partner) => meetingsOf(partner.operand, partner.event)),
          ];
          if (sides.reduce((product, { length }) => product * length, 1) > MOST_VECTORS) throw tooVaried();
          for (const joined of combinations(sides)) {
            const events = joined.flatMap((each) => each.events);
            if (events.every(({ kind }) => kind === ABSENT)) continue;
            charge(COSTS.vector * events.length);
            const meeting = { events, shown: firing.event === TAU ? joined[0].shown : firing.event };
            if (!all.get(firing.event)?.push(meeting)) all.set(firing.event, [meeting]);
          }
        }
      }
    }
    return all;
  }

  private isFirstOfItsOrbit(event: number): boolean {
    const next = this.family.sorts.map(() => 0);
    const { identities } = this.family.splitEvent(event, this.wiring.instance);
    return [...new Set(identities)].every(({ sort, index }) => index === next[sort]++);
  }

  private add(event: number, { events }: Meeting): void {
    const { family, wiring } = this;
    charge(COSTS.projection * events.length);
    const whole = family.splitEvent(event, wiring.instance);
    const all = events
      .map(({ kind, owner, event: own }) => ({ kind, owner, ...family.splitEvent(own, wiring.instance) }))
      .sort((a, b) => a.kind - b.kind);
    const named = new Set([
      ...whole.identities,
      ...all.flatMap(({ owner, identities }) => identities.filter((each) => each !== owner)),
    ]);
    const behaviourOf = (node: Identity): string =>
      all
        .filter(({ owner }) => owner === node)
        .map(
          ({ kind, template, identities }) =>
            `${kind} ${template} ${identities.map((each) => (each === node ? '' : each.id))}`,
        )
        .join(';');
    const unnamed = [...wiring.nodeSorts]
      .flatMap((sort) => wiring.instance.identities[sort])
      .filter((each) => !named.has(each));
    const [crowd = [], ...picked] = [...groupBy(unnamed, behaviourOf).values()].sort(
      (a, b) => b.length - a.length,
    );
    const variables = [...named, ...picked.flat()];
    const isTooMany = (sort: number): boolean =>
      variables.filter((each) => each.sort === sort).length > wiring.mostNamed(sort);
    if (picked.flat().length > wiring.replications || [...family.sorts.keys()].some(isTooMany))
      throw tooVaried();

    const partsOf = (test: (owner?: Identity) => boolean): RulePart[] =>
      all
        .filter(({ owner }) => test(owner))
        .map(({ kind, owner, template, identities }) => {
          const variableOf = (each: Identity): number =>
            variables.includes(each) ? variables.indexOf(each) : ITSELF;
          return {
            kind,
            owner: owner ? variableOf(owner) : SHARED,
            template,
            args: identities.map(variableOf),
          };
        })
        .sort((a, b) => a.kind - b.kind || a.owner - b.owner);
    const parts = partsOf((owner) => !owner || variables.includes(owner));
    const others = partsOf((owner) => owner !== undefined && owner === crowd[0]);
    if (parts.some(({ kind }) => kind === ABSENT)) return;
    const rule = {
      sorts: variables.map(({ sort }) => sort),
      event: { template: whole.template, args: whole.identities.map((each) => variables.indexOf(each)) },
      parts,
      others: others.some(({ kind }) => kind === ABSENT) ? undefined : others,
    };
    if (this.keys.size < this.keys.add(JSON.stringify(rule)).size) this.rules.push(rule);
  }
}

function tooVaried(): Declined {
  return new Declined('each node can join in one event in several ways');
}
