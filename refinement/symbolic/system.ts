/**
 * A question as variables and the actions that change them. A row is written when its value is first reached, and may
 * bring new actions. No state that was found before can take those, so no cached result ever goes stale.
 */
import { ROW_COST } from '../../csp/base/allowance.js';
import { ration } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { holdsParallel } from '../../csp/semantics/operation.js';
import { OMEGA, Process } from '../../csp/semantics/process.js';
import type { Growth } from '../lts/budget/growth.js';
import type { Question } from '../lts/question.js';
import type { MonitorEvent } from '../lts/specification.js';
import { Network } from '../network/network.js';
import type { Slot } from '../network/slot.js';
import type { Meter } from './meter.js';
import { Component, Monitor, type Variable } from './variables.js';
import { type Share, Unsuited, Vectors } from './vectors.js';

/** What one variable does in an action. */
export interface Part {
  readonly variable: Variable;
  readonly event: number;
  /** If given, the value that it takes in place of the target in its row. */
  readonly forced?: number;
}

/** A synchronisation vector with the monitors that hear it. */
export interface Action {
  readonly event: number;
  readonly parts: readonly Part[];
}

/** An event that no monitor allows. */
const UNHEARD_OF = -2;
/** Rows are written ahead only to learn who synchronises with whom. */
const LOOKAHEAD = threshold('symbolic: rows of a component written ahead', 300, [0, 2]);
const LOOKAHEAD_WORK = 60_000 * ROW_COST;
/** The rows of a component that is infinite alone may cost more and more to evaluate, and never be needed. */
const COSTLY_ROW_POLLS = 100_000;

export class System {
  readonly components: Component[];
  readonly monitors: Monitor[];
  readonly variables: Variable[];
  readonly actions: Action[] = [];
  /** Whether the evaluator is at work. If it is stopped then, nothing may use it again. */
  isEvaluating = false;
  private readonly network: Network;
  private readonly bySlot: Map<Slot, Component>;
  private readonly vectors = new Vectors((event, shares) => this.addAction(event, shares));
  /** The part of the work that has gone into rows. */
  rowWork = 0;
  private waysSeen = 0;
  private readonly eventsSeen = new Set<number>();
  /** No more of their rows are written ahead. */
  private readonly costly = new Set<Variable>();

  constructor(
    private readonly question: Question,
    private readonly meter: Meter,
    hearsHidden: boolean,
  ) {
    const { process, specification, factors } = question;
    const network = (this.network = new Network(process, undefined, 'fixed'));
    const leaves = (network.tables.fields as Slot[]).filter((slot) => slot.shapes.size === 0);
    const monitored = factors?.monitors ?? (specification ? [specification] : []);
    this.components = leaves.map((slot, i) => new Component(i, slot, network.rules));
    this.monitors = monitored.map((each, i) => new Monitor(leaves.length + i, each, hearsHidden));
    this.variables = [...this.components, ...this.monitors];
    this.bySlot = new Map(this.components.map((component) => [component.slot, component]));
  }

  /** Whether some rule of the shell leads to a fault. */
  get canFail(): boolean {
    return this.network.rules.canFail;
  }

  get growth(): Growth {
    return this.network.growth;
  }

  /** By variable. */
  get initial(): number[] {
    return this.variables.map((variable) => (variable instanceof Monitor ? 1 : 0));
  }

  writeAhead(): void {
    const end = this.meter.work + LOOKAHEAD_WORK;
    for (let value = 0; value < LOOKAHEAD.value && this.meter.work < end; value++) {
      for (const component of this.components) {
        if (this.costly.has(component)) continue;
        const content = component.slot.contents[value];
        if (content instanceof Process && (value === 0 || !holdsParallel(content)))
          this.reach(component, value);
      }
    }
    this.growth.ahead = this.growth.most;
  }

  /** Must be called before a value enters a diagram. */
  reach(variable: Variable, value: number): void {
    if (!variable.hasRow(value)) this.writeRow(variable, value);
  }

  private writeRow(variable: Variable, value: number): void {
    const { vectors } = this;
    const before = vectors.size;
    const isTerm = variable instanceof Component && holdsParallel(variable.slot.contents[value]);
    const isLone = variable instanceof Component && !variable.slot.parent;
    if (isTerm && isLone)
      throw new Unsuited('its network is not made of parallel, hiding and renaming alone');
    const isCheap = ration(COSTLY_ROW_POLLS);
    if (variable instanceof Component) this.growth.evaluating = variable.slot.contents[value] as Process;
    const count = this.evaluating(() => variable.writeRow(value));
    this.growth.evaluating = undefined;
    if (!isCheap()) this.costly.add(variable);
    const { activated } = this.network.rules;
    while (this.waysSeen < activated.length) vectors.add(activated[this.waysSeen++]);
    if (isLone) this.addLoneActions(variable, value);
    const work = ROW_COST * (isTerm ? 5 : 1) * (1 + count) + 10 * (vectors.size - before);
    this.rowWork += work;
    this.meter.charge(work);
  }

  evaluating<T>(work: () => T): T {
    this.isEvaluating = true;
    const answer = work();
    this.isEvaluating = false;
    return answer;
  }

  /** A process of one component has no rules. */
  private addLoneActions(component: Component, value: number): void {
    for (const event of component.eventsAmong(value)) {
      if (!this.eventsSeen.has(event)) this.addAction(event, [{ offer: component.slot.offer(event) }]);
      this.eventsSeen.add(event);
    }
  }

  private addAction(event: number, shares: readonly Share[]): void {
    const parts: Part[] = shares.map(({ offer, failure }) => ({
      variable: this.bySlot.get(offer.slot)!,
      event: offer.event,
      forced: failure && offer.slot.valueFor(failure),
    }));
    for (const heard of this.listenersTo(event)) {
      this.monitors[heard.monitor].expect(heard.event);
      parts.push({ variable: this.monitors[heard.monitor], event: heard.event });
    }
    this.actions.push({ event, parts });
  }

  private listenersTo(event: number): readonly MonitorEvent[] {
    const { factors } = this.question;
    if (this.monitors.length === 0 || (event === TAU && !this.monitors[0].hearsHidden)) return [];
    if (!factors) return [{ monitor: 0, event }];
    return factors.parts.get(event) ?? [{ monitor: 0, event: UNHEARD_OF }];
  }

  /** The term for some values, by variable, that were reached by an event. */
  termOf(values: readonly number[], event?: number): Process {
    if (event === TICK) return OMEGA;
    const vector: number[] = [];
    for (const { slot, index } of this.components) vector[slot.index] = values[index];
    return this.network.stateOf(vector);
  }
}
