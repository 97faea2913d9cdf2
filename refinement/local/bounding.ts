/**
 * A proof that leaves a component out must still know every action that it can take part in, and that it meets no fault. So
 * each such component is *bounded*: a row is written for every state that it can reach, alone or beside a few neighbours.
 *
 * A search beside neighbours leaves the other components out, and so rests on their bounds in turn. That is no vicious circle.
 * For as long as every component keeps to its bound, a run of the whole takes only known actions. So each search covers the
 * next step of that run too, and the components keep to their bounds after it.
 */
import { path, threshold } from '../../csp/base/tuning.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { Component, Variable } from '../network/variables.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, type Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { PROMISE, SHARES } from '../scheduler/weights.js';
import { reducedSearch } from '../strategy/reduced-search.js';
import type { Resources } from '../strategy/resources.js';
import { Abstraction, type Projection, projectionsOf } from './abstraction.js';
import type { Parts } from './parts.js';

/** A component with more states than this is taken to be infinite alone. */
const MOST_ROWS = threshold('local: most states of a component alone', 1_000_000, [1, 3, 50]);

const IN_CONTEXT = path('local: a component bounded beside its neighbours');

/** A search that has bounded some components. It stands for as long as no new action concerns them. */
interface ContextBound {
  readonly kept: ReadonlySet<Component>;
  readonly projections: number;
  /** How many actions there were when the bound was last known to stand. */
  actions: number;
}

export class Bounding {
  /** For each component, how many of its values are known to have rows. */
  private readonly written: number[];
  private readonly contexts = new Map<Component, ContextBound>();
  /** A factor on the share of searches beside neighbours, from how the last component was bounded. */
  private promise = 1;

  constructor(readonly parts: Parts) {
    this.written = parts.components.map(() => 0);
  }

  /** Bounds every component but those that a proof keeps, and answers the ones that may then meet a fault. */
  *allBut(kept: ReadonlySet<Component>, resources: Resources): Task<Component[]> {
    const others = this.parts.components.filter((component) => !kept.has(component));
    for (let component; (component = others.find((each) => !this.isBounded(each)));) {
      const answer = yield* this.bound(component, resources);
      if (answer instanceof Declined) throw answer;
    }
    this.parts.requireActions();
    return others.filter((component) => component.faults.size > 0 && !this.standsInContext(component));
  }

  private isBounded(component: Component): boolean {
    return this.written[component.index] === component.slot.count || this.standsInContext(component);
  }

  private standsInContext(component: Component): boolean {
    const bound = this.contexts.get(component);
    const { length } = this.parts.system.actions;
    if (bound && bound.actions < length && this.project(bound.kept).length === bound.projections)
      bound.actions = length;
    return bound?.actions === length;
  }

  private project(kept: ReadonlySet<Variable>): Projection[] {
    return projectionsOf(this.parts.system.actions, kept, () => false);
  }

  private *bound(component: Component, resources: Resources): Task<true | Declined> {
    let isContested = false;
    const answer = yield* portfolio<true>(
      { share: SHARES.componentAlone, start: () => this.alone(component) },
      {
        share: SHARES.componentInContext,
        promise: () => this.promise,
        start: () => ((isContested = true), this.beside(component, new Set([component]), resources)),
      },
    );
    if (isContested) this.promise = this.contexts.has(component) ? PROMISE.contextWon : PROMISE.contextLost;
    return answer;
  }

  private alone(component: Component): Task<true | Declined> {
    const { written } = this;
    const { slot, index } = component;
    return stepping(() => {
      if (written[index] === slot.count) return true;
      if (written[index] >= MOST_ROWS.value) return new Declined('a component has too many states');
      if (component.holdsState(written[index])) this.parts.system.reach(component, written[index], true);
      written[index]++;
      return undefined;
    });
  }

  /** Bounds a component beside one more neighbour than `some` has, and after a while beside more again. */
  private *beside(
    component: Component,
    some: ReadonlySet<Component>,
    resources: Resources,
  ): Task<true | Declined> {
    const neighbour = this.closestTo(component, some);
    if (!neighbour) return new Declined('a component has too many states');
    const kept = new Set(some).add(neighbour);
    return yield* portfolio<true>(
      { share: SHARES.lone, start: () => this.search(kept, resources) },
      { share: SHARES.moreNeighbours, start: () => this.beside(component, kept, resources) },
    );
  }

  /** The component outside a set that shares the most actions with one member, or else with any. */
  private closestTo(component: Component, some: ReadonlySet<Variable>): Component | undefined {
    const { system, components } = this.parts;
    const scores = components.map(() => 0);
    for (const { parts } of system.actions) {
      const has = (test: (variable: Variable) => boolean): boolean =>
        parts.some(({ variable }) => test(variable));
      const score = has((each) => each === component)
        ? system.actions.length
        : Number(has((each) => some.has(each)));
      for (const { variable } of parts) if (!some.has(variable)) scores[variable.index] += score;
    }
    const best = Math.max(...scores);
    return best > 0 ? components[scores.indexOf(best)] : undefined;
  }

  private *search(kept: ReadonlySet<Component>, { ledger }: Resources): Task<true | Declined> {
    const { parts } = this;
    for (;;) {
      const actions = parts.system.actions.length;
      const projections = this.project(kept);
      const { process } = new Abstraction(
        parts,
        parts.components.filter((each) => kept.has(each)),
        projections,
      );
      try {
        const answer = yield* reducedSearch({ process, isStandIn: true }, { ledger });
        if (answer instanceof Declined) return answer;
      } catch (error) {
        if (error instanceof FaultAfter) return new Declined('a component may meet a fault');
        throw error;
      }
      if (this.project(kept).length > projections.length) continue;
      IN_CONTEXT.taken++;
      const bound = { kept, projections: projections.length, actions };
      for (const each of kept) this.contexts.set(each, bound);
      return true;
    }
  }
}
