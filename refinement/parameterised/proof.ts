/** Proves a generic assertion for all large enough sizes of some constants, by trying views of more and more nodes. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { memoised } from '../../csp/base/memoised.js';
import { path } from '../../csp/base/tuning.js';
import { processIn } from '../../csp/evaluator/subjects.js';
import { eventName } from '../../csp/semantics/events.js';
import { Identity } from '../../csp/generic/instance.js';
import type { Assertion, Expression } from '../../csp/syntax/tree.js';
import type { Witness } from '../consistency/witness.js';
import type { Budget } from '../budget/budget.js';
import { currentAccount } from '../scheduler/account.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, type Statistics, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { SHARES } from '../scheduler/weights.js';
import type { Family } from './family.js';
import { Flattening } from './flattening.js';
import type { Observer } from './observer.js';
import type { Forgetting } from './sketches.js';
import { FlatNetwork, GenericSystem } from './system.js';
import { type AlarmTrail, ViewSearch } from './views.js';
import { Wiring } from './wiring.js';

const BY_SPARES = path('every size: proved by spare identities');
const BY_VIEWS = path('every size: proved by views');

/** How many nodes a view has, and whether the members of sets become colours or stay in slots. */
interface Precision {
  readonly nodes: number;
  readonly forgets: boolean;
}

/** Each is tried once those before it in its list have raised an alarm. */
const LOCAL: readonly Precision[] = [
  { nodes: 1, forgets: false },
  { nodes: 1, forgets: true },
];
const GLOBAL: readonly Precision[] = [
  { nodes: 2, forgets: true },
  { nodes: 2, forgets: false },
  { nodes: 3, forgets: true },
];

/** A specification whose monitors may be made less strict after an alarm. */
export interface Monitoring {
  /** What it is called, as a phrase that can follow "with". */
  readonly name?: string;
  /** A factor on its share of the work. */
  promise?(): number;
  observer(forgets: Forgetting): Observer;
  /** Whether the next `observer` allows the trail. */
  learn?(trail: AlarmTrail, observer: Observer, monitor: number | undefined): boolean;
  witness?(): Witness;
}

/** What a claim asks of the network. */
export interface GenericClaim {
  /** The sorts for whose identities it has monitors. */
  readonly nodeSorts: readonly number[];
  readonly allowsTermination: boolean;
  /** Ways to make a specification, any one of which proves the claim. Each search makes its own. */
  readonly monitorings: readonly (() => Monitoring)[];
}

export interface GenericProof {
  readonly kind: 'proved';
  readonly method: 'spare identities' | 'views';
  /** The sort of the nodes or -1, and how many a view has. */
  readonly nodeSort: number;
  readonly nodes: number;
  readonly shared: readonly string[];
  readonly owned: readonly string[];
  readonly witness?: Witness;
  readonly statistics: Statistics;
}

export function wiringOf(family: Family, assertion: Assertion, e: Expression): Wiring {
  return Wiring.of(family, ({ evaluator }) => processIn(assertion, e, evaluator));
}

export class Prover {
  private readonly nodeSort: number;
  /** Whether some state has had a member of a set that one policy forgets and the other keeps. */
  private policyMatters = false;
  private readonly networks = memoised(
    (forgets: boolean) =>
      new FlatNetwork(this.family, this.wiring, new Flattening(this.family, this.policy(forgets), false)),
  );

  constructor(
    private readonly family: Family,
    private readonly wiring: Wiring,
    private readonly claim: GenericClaim,
    private readonly budget: Budget,
    /** Hears what stands in the way. */
    private readonly obstruct: (obstacle: ScriptError | Declined) => void,
  ) {
    const [sort = -1, another] = new Set([...wiring.nodeSorts, ...claim.nodeSorts]);
    if (another !== undefined)
      throw new Declined(
        `both ${family.sorts[sort].name} and ${family.sorts[another].name} have components of their own`,
      );
    this.nodeSort = sort;
  }

  run(): Task<GenericProof | Declined> {
    const ladders =
      this.nodeSort < 0
        ? [{ rungs: LOCAL.map((each) => ({ ...each, nodes: 0 })), share: SHARES.spareIdentities }]
        : [
            { rungs: LOCAL, share: SHARES.spareIdentities },
            { rungs: GLOBAL, share: SHARES.views },
          ];
    return portfolio(
      ...ladders.flatMap(({ rungs, share }) =>
        this.claim.monitorings.map((make) => {
          let monitoring = make();
          const name = `${rungs === GLOBAL ? 'views' : 'spare identities'}${monitoring.name ? ` with ${monitoring.name}` : ''}`;
          const promise = (): number => monitoring.promise?.() ?? 1;
          return { name, share, promise, start: () => this.climb(rungs, () => (monitoring = make())) };
        }),
      ),
    );
  }

  /** A value that is only part of a member, as in a cache of pairs, is never forgotten: there are no nodes to remember it. */
  private policy(forgets: boolean): Forgetting {
    return ({ sort }, isWholeMember) => {
      const mayForget = isWholeMember || sort === this.nodeSort;
      this.policyMatters ||= mayForget;
      return forgets && mayForget;
    };
  }

  private *climb(rungs: readonly Precision[], make: () => Monitoring): Task<GenericProof | Declined> {
    let last: Precision | undefined;
    for (const rung of rungs) {
      if (rung.nodes === last?.nodes && !this.policyMatters) continue;
      try {
        const proof = yield* this.attempt((last = rung), make());
        if (proof) return proof;
      } catch (error) {
        if (!(error instanceof ScriptError || error instanceof Declined)) throw error;
        this.obstruct(error);
      }
    }
    return new Declined('no view is precise enough');
  }

  private *attempt({ nodes, forgets }: Precision, monitoring: Monitoring): Task<GenericProof | undefined> {
    const { nodeSort, claim } = this;
    const account = currentAccount();
    for (;;) {
      const network = yield* retrying(() => this.networks(forgets));
      const observer = yield* retrying(() => monitoring.observer(this.policy(forgets)));
      const system = new GenericSystem(network, observer, nodeSort, claim.allowsTermination);
      const search = new ViewSearch(system, nodes, nodes > 1, this.budget);
      const trail = yield* search.run();
      if (!trail) {
        const names = (kinds: GenericSystem['shared']): string[] =>
          kinds.filter((kind) => !kind.isMonitor).map(({ name }) => name);
        (nodes > 1 ? BY_VIEWS : BY_SPARES).taken++;
        return {
          kind: 'proved',
          method: nodes > 1 ? 'views' : 'spare identities',
          nodeSort,
          nodes,
          shared: names(system.shared),
          owned: names(system.owned),
          witness: monitoring.witness?.(),
          statistics: search.statistics,
        };
      }
      const { cause } = trail.alarm;
      if (cause instanceof ScriptError) throw cause;
      const monitor = cause === undefined ? undefined : observer.kinds.indexOf(search.scenes.kindAt(cause));
      if (yield* retrying(() => monitoring.learn?.(trail, observer, monitor))) continue;
      account.progress = `${nodes > 0 ? `with ${nodes} in view, ` : ''}${yield* retrying(() => this.lastEventOf(trail))} cannot be ruled out`;
      return undefined;
    }
  }

  private lastEventOf({ alarm }: AlarmTrail): string {
    const { family, wiring } = this;
    const { sorts, event } = alarm.step.rule;
    const variables = sorts.map((sort, i) =>
      Identity.of(sort, sorts.slice(0, i).filter((each) => each === sort).length),
    );
    const identities = event.args.map((each) => variables[each]);
    return `a forbidden ${eventName(family.joinEvent({ template: event.template, identities }, wiring.instance))}`;
  }
}
