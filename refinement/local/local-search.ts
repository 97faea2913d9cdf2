/**
 * Checks a trace refinement on as few components as it can. A counterexample that is no run of the whole network names a
 * component to bring back (Clarke, Grumberg, Jha, Lu and Veith, "Counterexample-guided abstraction refinement", 2000).
 */

import { path } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { Outcome, Question, Violation } from '../lts/question.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import type { Component } from '../symbolic/variables.js';
import { Unsuited } from '../symbolic/vectors.js';
import { Abstraction, type Projection, projectionsOf } from './abstraction.js';
import { concretionOf } from './concretion.js';
import { type Parts, Unfit } from './parts.js';

type Demanded = Pick<Question, 'factors'> & { readonly specification: Specification };

export type LocalAnswer =
  /** `performed` may have events that the whole network never does. */
  | { readonly kind: 'holds'; readonly performed: ReadonlySet<number> }
  | { readonly kind: 'fails'; readonly violation: Violation }
  /** No one component refuses this trace, but it may be no trace of the whole. `bringBack` acts on that. */
  | { readonly kind: 'doubtful'; readonly trace: number[]; readonly by: readonly Component[] };

/** Up to this many, components come back one at a time, so that a proof names no more than it needs. */
const FEW = 6;

/** For each action, the work of setting up a search. */
const ROUND_COST = 300;

const PROVED = path('local: proved with components left out');
const REFUTED = path('local: a run of the whole from a run of a part');
const SPURIOUS = path('local: a component brought back');
const FAULTY = path('local: a fault met in a part');

export class LocalSearch {
  readonly kept = new Set<Component>();

  constructor(
    private readonly parts: Parts,
    /** Whether the specification takes part in a visible event. */
    private readonly hears: (event: number) => boolean = () => true,
  ) {}

  /** Whether it has come to keep so much that it is unlikely to gain anything. */
  get isBloated(): boolean {
    return this.kept.size >= FEW && 2 * this.kept.size > this.parts.components.length;
  }

  /** The components that it keeps. */
  get names(): string[] {
    return this.parts.namesOf(this.inOrder());
  }

  bringBack(components: Iterable<Component>): void {
    for (const component of components) this.kept.add(component);
  }

  /** Keeps the components that take part in some events. */
  keepThoseWith(test: (event: number) => boolean): void {
    this.parts.start();
    for (const { event, parts } of this.parts.system.actions)
      if (test(event)) this.bringBack(parts.map(({ variable }) => variable as Component));
  }

  /** Answers nothing if no component can be left out. `onRound` may throw. */
  run(demands: Demanded, resources: Resources, onRound?: () => void): LocalAnswer | undefined {
    const { parts } = this;
    try {
      parts.start();
      while (this.kept.size < parts.components.length && !parts.areUnfit) {
        onRound?.();
        const answer = this.round(demands, resources);
        if (answer) return answer;
      }
    } catch (error) {
      if (!(error instanceof Unsuited || error instanceof Unfit)) throw error;
      parts.isUnsuited = true;
    }
    return undefined;
  }

  private readonly isHeard = (event: number): boolean => event !== TAU && this.hears(event);

  private inOrder(): Component[] {
    return this.parts.components.filter((component) => this.kept.has(component));
  }

  private round(demands: Demanded, resources: Resources): LocalAnswer | undefined {
    const { parts, kept } = this;
    const project = (): Projection[] => projectionsOf(parts.system.actions, kept, this.isHeard);
    const abstraction = new Abstraction(parts, this.inOrder(), project());
    resources.onWork?.(ROUND_COST * (1 + parts.system.actions.length));
    let outcome: Outcome;
    try {
      outcome = search(
        { ...demands, process: abstraction.process, isStandIn: true },
        { ...resources, partialOrder: false, note: undefined },
      );
    } catch (error) {
      if (!(error instanceof FaultAfter)) throw error;
      FAULTY.taken++;
      this.bringBack(this.neighbours());
      return undefined;
    }
    // A component's own hidden steps need no rule, so the run may have some that were unknown at the start.
    if (outcome.violation)
      return this.examine(
        outcome.violation,
        new Abstraction(parts, abstraction.kept, project()),
        demands.specification,
      );

    // A pass stands only once every action is known, and every component that is left out is known to have no fault.
    const { figures } = resources.budget;
    if (!parts.complete(resources)) return undefined;
    resources.budget.figures = figures;
    const faulty = parts.components.filter((component) => component.faults.size > 0 && !kept.has(component));
    if (faulty.length === 0 && project().length === abstraction.projections.length) {
      PROVED.taken++;
      return { kind: 'holds', performed: outcome.performed };
    }
    this.bringBack(faulty);
    return undefined;
  }

  private examine(
    { run, mayBeLong }: Violation,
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
    const found = concretionOf(this.parts.system, kept, this.isHeard, actions, values);
    if (found.kind === 'doubtful')
      return { ...found, trace: steps.map(({ event }) => event).filter((event) => event !== TAU) };
    if (found.kind === 'refused') {
      SPURIOUS.taken++;
      this.bringBack(kept.size < FEW ? found.by.slice(0, 1) : found.by);
      return undefined;
    }
    REFUTED.taken++;
    const isLonger = found.run.events.length > run.events.length;
    return { kind: 'fails', violation: { kind: 'trace', run: found.run, mayBeLong: mayBeLong || isLonger } };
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
