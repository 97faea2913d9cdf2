/** A generic network together with its monitors: the kinds of component, and the rules by which they all move. */
import { Declined } from '../scheduler/task.js';
import type { Family } from './family.js';
import type { Flattening } from './flattening.js';
import type { Observer } from './observer.js';
import { type ComponentKind, FRESH, HIDDEN, patternKey, type SkeletonRow } from './rows.js';
import { ITSELF, type MeetingRule, type RulePart, SHARED, Synchronisations } from './synchronisations.js';
import type { Wiring } from './wiring.js';

/** A rule of the network with the monitors' parts in it. The kind of a part is its index in `shared` or in `owned`. */
export interface SystemRule extends MeetingRule {
  readonly id: number;
  readonly isForbidden: boolean;
  /** The variables for nodes whose own components move, and then for any other nodes. */
  readonly actors: readonly number[];
  readonly nodes: readonly number[];
  /** Whether only one node can tell that the rule has fired. */
  readonly isPrivate: boolean;
}

/** The part of a system that does not depend on the specification, and that several searches can share. */
export class FlatNetwork {
  readonly kinds: ComponentKind[];
  readonly synchronisations: Synchronisations;

  constructor(
    readonly family: Family,
    readonly wiring: Wiring,
    flattening: Flattening,
  ) {
    this.kinds = wiring.kinds.map((leaf) => flattening.kindOf(leaf, wiring.instance.identities));
    this.synchronisations = new Synchronisations(family, wiring);
  }
}

export class GenericSystem {
  /** In each list, the network's components come before the monitors. */
  readonly shared: ComponentKind[];
  readonly owned: ComponentKind[];
  readonly rules: SystemRule[] = [];
  /** For each kind that is owned, the keys of the events that it must do when another node acts. */
  readonly broadcasts: Set<number>[];
  /** When the rules last grew, by the clock of `Skeletons`. */
  changedAt = 0;
  private readonly terminating = new Set<ComponentKind>();

  constructor(
    readonly network: FlatNetwork,
    private readonly observer: Observer,
    /** The sort of the nodes, or -1 if there are none. */
    readonly nodeSort: number,
    private readonly allowsTermination: boolean,
  ) {
    const all = [...network.kinds, ...observer.kinds];
    this.shared = all.filter(({ isOwned }) => !isOwned);
    this.owned = all.filter(({ isOwned }) => isOwned);
    this.broadcasts = this.owned.map(() => new Set());
  }

  /** Hears of a row that a component has. */
  note(kind: ComponentKind, row: SkeletonRow): void {
    if (kind.isMonitor) return;
    const { kinds, synchronisations } = this.network;
    synchronisations.note(kinds.indexOf(kind), row);
    if (row.terminates && !this.allowsTermination && this.terminating.add(kind).size === kinds.length)
      throw new Declined('the process may terminate');
  }

  /** Adds the rules that the rows so far allow. */
  update(): void {
    const { synchronisations, family } = this.network;
    synchronisations.update();
    while (this.rules.length < synchronisations.rules.length) {
      this.rules.push(this.monitored(synchronisations.rules[this.rules.length]));
      this.changedAt = ++family.skeletons.clock;
    }
  }

  private monitored(rule: MeetingRule): SystemRule {
    const { observer, network, nodeSort } = this;
    const hearing = rule.event.template === HIDDEN ? { parts: [], others: [] } : observer.hear(rule.event);
    const placed = (kinds: readonly ComponentKind[], parts: readonly RulePart[] = []): RulePart[] =>
      parts.map((part) => ({
        ...part,
        kind: (part.owner === SHARED ? this.shared : this.owned).indexOf(kinds[part.kind]),
      }));
    const variables = [...rule.sorts.keys()].filter((each) => rule.sorts[each] === nodeSort);
    const overheard = placed(observer.kinds, hearing?.others);
    const unnamed = variables
      .filter((each) => !rule.event.args.includes(each))
      .flatMap((owner) =>
        overheard.map((part) => ({
          ...part,
          owner,
          args: part.args.map((arg) => (arg === ITSELF ? owner : arg)),
        })),
      );
    const parts = [
      ...placed(network.kinds, rule.parts),
      ...placed(observer.kinds, hearing?.parts),
      ...unnamed,
    ];
    const followers = placed(network.kinds, rule.others);
    for (const { kind, template, args } of followers) {
      const fresh = [...new Set(args.filter((arg) => arg !== ITSELF))];
      this.broadcasts[kind].add(
        patternKey(
          template,
          args.map((arg) => (arg === ITSELF ? 0 : FRESH + fresh.indexOf(arg))),
        ),
      );
    }
    const actors = variables.filter((each) => rule.parts.some(({ owner }) => owner === each));
    const others = rule.others && [...followers, ...overheard];
    return {
      ...rule,
      parts,
      others,
      id: this.rules.length,
      isForbidden: !hearing,
      actors,
      nodes: [...new Set([...actors, ...variables])],
      isPrivate:
        actors.length === 1 && others?.length === 0 && parts.every(({ owner }) => owner === actors[0]),
    };
  }
}
