/**
 * Finds the least set of views that is closed under steps (Abdulla, Haziza and Holík, "All for the price of few", 2013). A view is
 * the shared components and k nodes, up to the names of identities. Every k nodes of every reachable state, at any size of at
 * least k, then form one of those views. With *contexts*, a view may also remember one more node that must exist.
 */
import { charge } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import type { Budget } from '../budget/budget.js';
import { gauged, type Gauge } from '../scheduler/account.js';
import { Declined, type Statistics, type Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { Alarm, Expansion, type RuleInstance, type ViewSpace } from './expansion.js';
import { Outsiders } from './outsiders.js';
import { type NodeScene, Scenes } from './scenes.js';
import type { GenericSystem } from './system.js';

/** A component that is infinite even up to renaming would otherwise keep a check going for ever. */
const MOST_VIEWS = threshold('every size: most views', 2_000_000, [20_000]);

interface StoredView {
  readonly id: number;
  /** The same view with no context, which covers this one. */
  readonly plain: number;
  readonly depth: number;
  /** How it was first reached, with the name in the parent of each of its identities. */
  readonly origin?: {
    readonly parent: StoredView;
    readonly step: RuleInstance;
    readonly names: readonly number[];
  };
  /** When it was last expanded, by the clock of `Skeletons`. */
  expandedAt: number;
  isQueued: boolean;
}

/** The steps of the views that led to an alarm. Identities keep their numbers along it, and the last step is the alarm's. */
export interface AlarmTrail {
  readonly alarm: Alarm;
  readonly steps: readonly RuleInstance[];
  /** The node whose monitor refused, if it is a node's. */
  readonly owner?: number;
}

export class ViewSearch implements ViewSpace, Gauge {
  readonly scenes: Scenes;
  readonly outsiders: Outsiders;
  private readonly views = new Map<number, StoredView>();
  /** New views come before those that have only to be looked at again, so that each look finds more. */
  private readonly queues = [new Queue<StoredView>(), new Queue<StoredView>()];
  private current?: StoredView;
  private transitions = 0;

  constructor(
    readonly system: GenericSystem,
    k: number,
    readonly hasContexts: boolean,
    private readonly budget: Budget,
  ) {
    this.scenes = new Scenes(system, k);
    this.outsiders = new Outsiders(system.network.family.skeletons.all, (id) =>
      this.requeue(this.views.get(id)!),
    );
  }

  get statistics(): Statistics {
    const { views, transitions, current } = this;
    return { engine: 'explicit', states: views.size, transitions, depth: current?.depth ?? 0 };
  }

  get bytes(): number {
    return this.scenes.bytes + 1000 * this.views.size;
  }

  /** It answers nothing if no view breaks the claim. */
  *run(): Task<AlarmTrail | undefined> {
    this.reach(this.scenes.initial(), undefined);
    try {
      yield* gauged(
        this,
        stepping(() => this.advance()),
      );
      return undefined;
    } catch (error) {
      if (error instanceof Alarm) return this.trailTo(error);
      throw error;
    }
  }

  reach(scene: NodeScene, context: number | undefined, step?: RuleInstance): void {
    const { scenes, views, current } = this;
    charge(COSTS.viewStep);
    if (!current || current.expandedAt < 0) this.transitions++;
    const { id: plain, order } = scenes.plain(scene);
    if (views.has(plain)) return;
    const id = context === undefined ? plain : scenes.withContext(scene, order, context);
    if (views.has(id)) return;
    const origin = current && { parent: current, step: step!, names: [...scenes.renamed] };
    const view = {
      id,
      plain,
      depth: current ? current.depth + 1 : 0,
      origin,
      expandedAt: -1,
      isQueued: true,
    };
    views.set(id, view);
    this.queues[0].push(view);
  }

  /** Expands one view. It answers true once there is none left to expand. */
  private advance(): true | undefined {
    const { views, system } = this;
    const queue = this.queues.find((each) => each.first);
    if (!queue) return this.requeueStale() ? undefined : true;
    this.budget.requireStates(views.size);
    if (views.size > MOST_VIEWS.value) throw new Declined('there are too many views');
    const view = (this.current = queue.first!);
    // A view stays at the head of its queue until it is done, since the evaluator may be cut off.
    view.isQueued = false;
    if (view.id === view.plain || !views.has(view.plain)) {
      const { clock } = system.network.family.skeletons;
      new Expansion(this, view.id, this.scenes.view(view.id)).run();
      view.expandedAt = clock;
    } else view.expandedAt = Infinity;
    queue.drop();
    return undefined;
  }

  private requeue(view: StoredView): void {
    if (!view.isQueued) this.queues[1].push(view);
    view.isQueued = true;
  }

  /** Queues the views that were expanded before the last change to the rules, or to a row of theirs. */
  private requeueStale(): boolean {
    const { system, scenes } = this;
    system.update();
    const { clock } = system.network.family.skeletons;
    charge(this.views.size);
    for (const view of this.views.values()) {
      const { expandedAt } = view;
      if (expandedAt >= clock) continue;
      if (
        expandedAt < system.changedAt ||
        scenes.view(view.id).locals.some((local) => local!.skeleton.changedAt > expandedAt)
      )
        this.requeue(view);
      else view.expandedAt = clock;
    }
    return this.queues[1].first !== undefined;
  }

  private trailTo(alarm: Alarm): AlarmTrail {
    const { sortCount } = this.scenes;
    const origins = [];
    for (let { origin } = this.current!; origin; { origin } = origin.parent) origins.push(origin);
    let count = 0;
    let numbers = new Map<number, number>();
    const numberOf = (identity: number): number =>
      numbers.get(identity) ??
      numbers.set(identity, sortCount * count++ + (identity % sortCount)).get(identity)!;
    const renamed = ({ rule, values }: RuleInstance): RuleInstance => ({
      rule,
      values: values.map(numberOf),
    });
    const steps = origins.reverse().map(({ step, names }) => {
      const taken = renamed(step);
      numbers = new Map(
        names.flatMap((identity, name) => (identity === undefined ? [] : [[name, numberOf(identity)]])),
      );
      return taken;
    });
    steps.push(renamed(alarm.step));
    const { cause } = alarm;
    const isOwned = typeof cause === 'number' && cause >= this.system.shared.length;
    return {
      alarm,
      steps,
      owner: isOwned ? numberOf(this.scenes.view(this.current!.id).locals[cause]!.slots[0]) : undefined,
    };
  }
}

class Queue<T> {
  private items: T[] = [];
  private next = 0;

  get first(): T | undefined {
    return this.items[this.next];
  }

  push(item: T): void {
    this.items.push(item);
  }

  drop(): void {
    if (++this.next < this.items.length) return;
    this.items = [];
    this.next = 0;
  }
}
