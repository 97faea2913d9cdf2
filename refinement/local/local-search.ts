/**
 * Checks a trace refinement on as few components as it can. A counterexample that is no run of the whole network names a
 * component to bring back (Clarke, Grumberg, Jha, Lu and Veith, "Counterexample-guided abstraction refinement", 2000).
 */

import { plural } from '../../csp/base/diagnostic.js';
import { charge } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { SearchAnswer, Violation } from '../lts/question.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import type { Component } from '../network/variables.js';
import { currentAccount } from '../scheduler/account.js';
import { Declined, fails, type Fails, type Task } from '../scheduler/task.js';
import { isTurnOver, retrying } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import { Abstraction, type Projection, projectionsOf } from './abstraction.js';
import type { Bounding } from './bounding.js';
import { concretise } from './concretisation.js';
import type { Parts } from './parts.js';

/** A trace that no one component refuses, but that may be no trace of the whole. `bringBack` acts on that. */
export interface Doubt {
  readonly kind: 'doubtful';
  readonly trace: number[];
  readonly by: readonly Component[];
}

/** The answer of a local search. If the claim holds, `performed` may have events that the whole network never does. */
export type LocalAnswer = SearchAnswer | Doubt;

/** Until this many are kept, components come back one at a time, so that a proof names no more than it needs. */
const FEW = 6;

const PROVED = path('local: proved with components left out');
const REFUTED = path('local: a run of the whole from a run of a part');
const SPURIOUS = path('local: a component brought back');
const FAULTY = path('local: a fault met in a part');

export class LocalSearch {
  readonly kept = new Set<Component>();
  private readonly parts: Parts;

  constructor(
    private readonly bounding: Bounding,
    /** Whether the specification takes part in a visible event. */
    private readonly hears: (event: number) => boolean = () => true,
  ) {
    this.parts = bounding.parts;
  }

  /** Whether the search has come to keep so much that it is unlikely to gain anything. */
  get isBloated(): boolean {
    return this.kept.size >= FEW && 2 * this.kept.size > this.parts.components.length;
  }

  /** The names of the components that the search keeps. */
  get names(): string[] {
    return this.parts.namesOf(this.inOrder());
  }

  bringBack(components: Iterable<Component>): void {
    for (const component of components) this.kept.add(component);
  }

  /** Keeps the components that take part in some events. */
  keepThoseWith(test: (event: number) => boolean): void {
    for (const { event, parts } of this.parts.system.actions)
      if (test(event)) this.bringBack(parts.map(({ variable }) => variable as Component));
  }

  /**
   * Searches in rounds until it has an answer or a doubt. `progress` words how far the caller has got, from how many are
   * kept.
   */
  *run(
    specification: Specification,
    resources: Resources,
    progress = (kept: string) => kept,
  ): Task<LocalAnswer> {
    const { parts } = this;
    while (this.kept.size < parts.components.length) {
      parts.requireActions();
      currentAccount().progress = progress(
        `${this.kept.size} of ${plural(parts.components.length, 'component')} kept`,
      );
      const answer = yield* this.round(specification, resources);
      if (answer) return answer;
      if (isTurnOver()) yield;
    }
    return new Declined('no component could be left out');
  }

  /** Searches as `run` does, and brings components back whenever it is in doubt. */
  *decide(specification: Specification, resources: Resources): Task<SearchAnswer> {
    for (;;) {
      const answer = yield* this.run(specification, resources);
      if (answer.kind !== 'doubtful') return answer;
      this.bringBack(answer.by);
    }
  }

  private readonly isHeard = (event: number): boolean => event !== TAU && this.hears(event);

  private inOrder(): Component[] {
    return this.parts.components.filter((component) => this.kept.has(component));
  }

  /** Searches the kept components once. It answers nothing if another round is needed. */
  private *round(specification: Specification, resources: Resources): Task<LocalAnswer | undefined> {
    const { parts, kept } = this;
    const project = (): Projection[] => {
      charge(COSTS.projection * parts.system.actions.length);
      return projectionsOf(parts.system.actions, kept, this.isHeard);
    };
    const abstraction = new Abstraction(parts, this.inOrder(), project());
    let answer: SearchAnswer;
    try {
      answer = yield* search(
        { specification, process: abstraction.process, isStandIn: true },
        { ...resources, partialOrder: false, note: undefined },
      );
    } catch (error) {
      if (!(error instanceof FaultAfter)) throw error;
      FAULTY.taken++;
      this.bringBack(this.neighbours());
      return undefined;
    }
    if (answer.kind === 'declined') return answer;
    // A component's own hidden steps need no rule, so the run may have some that were unknown at the start.
    if (answer.kind === 'fails')
      return yield* retrying(() =>
        this.examine(answer, new Abstraction(parts, abstraction.kept, project()), specification),
      );

    // A pass stands only once every action is known, and every component that is left out is known to have no fault.
    const faulty = yield* this.bounding.allBut(kept, resources);
    if (faulty.length === 0 && project().length === abstraction.projections.length) {
      PROVED.taken++;
      return answer;
    }
    this.bringBack(faulty);
    return undefined;
  }

  private examine(
    { refutation: { run, mayBeLong }, statistics }: Fails<Violation>,
    abstraction: Abstraction,
    specification: Specification,
  ): LocalAnswer | undefined {
    const { kept } = this;
    const values = run.states.map((state) => abstraction.valuesIn(state));
    const { next } = demandsAfter(specification, run);
    const steps = [
      ...run.events.map((taken, i) =>
        abstraction.stepFrom(values[i], (event) => event === taken, values[i + 1]),
      ),
      abstraction.stepFrom(values.at(-1)!, (event) => event !== TAU && !next.has(event)),
    ];
    const actions = steps.map(({ action }) => action);
    const found = concretise(this.parts.system, kept, this.isHeard, actions, values);
    if (found.kind === 'doubtful')
      return { ...found, trace: steps.map(({ event }) => event).filter((event) => event !== TAU) };
    if (found.kind === 'refused') {
      SPURIOUS.taken++;
      this.bringBack(kept.size < FEW ? found.by.slice(0, 1) : found.by);
      return undefined;
    }
    REFUTED.taken++;
    const isLonger = found.run.events.length > run.events.length;
    return fails({ kind: 'trace', run: found.run, mayBeLong: mayBeLong || isLonger }, statistics);
  }

  /** The components that meet a faulty one, or else those that meet a kept one, or else all. */
  private neighbours(): readonly Component[] {
    const { kept, parts } = this;
    const groups = parts.system.actions.map((action) =>
      action.parts.map(({ variable }) => variable as Component),
    );
    const around = (test: (component: Component) => boolean): Component[] =>
      groups
        .filter((group) => group.some((component) => kept.has(component) && test(component)))
        .flat()
        .filter((component) => !kept.has(component));
    return [around(({ faults }) => faults.size > 0), around(() => true), parts.components].find(
      ({ length }) => length > 0,
    )!;
  }
}
