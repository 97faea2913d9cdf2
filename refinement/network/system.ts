/**
 * A question as variables and the actions that change them. A row is written when its value is first reached, and may
 * bring new actions. No state that was found before can take those, so no cached result ever goes stale.
 */
import { workDone } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { holdsParallel } from '../../csp/semantics/operation.js';
import { OMEGA, type Process } from '../../csp/semantics/process.js';
import type { Growth } from '../budget/growth.js';
import { Halt } from '../budget/halt.js';
import type { Question } from '../lts/question.js';
import type { MonitorEvent } from '../lts/specification.js';
import { Network } from './network.js';
import type { Slot } from './slot.js';
import { Declined } from '../scheduler/task.js';
import { Component, Monitor, type Variable } from './variables.js';
import { type Participation, SyncVectors } from './vectors.js';

/** What one variable does in an action. */
export interface ActionPart {
  readonly variable: Variable;
  readonly event: number;
  /** If given, the value that the variable takes in place of the target in its row. */
  readonly forced?: number;
}

/** A synchronisation vector with the monitors that hear it. */
export interface Action {
  readonly event: number;
  readonly parts: readonly ActionPart[];
}

/** An event that no monitor allows. */
const UNHEARD_OF = -2;
/** How many rows of each component are written ahead, only to learn who synchronises with whom. */
const LOOKAHEAD = threshold('symbolic: rows of a component written ahead', 300, [0, 2]);

export class System {
  readonly components: Component[];
  readonly monitors: Monitor[];
  readonly variables: Variable[];
  readonly actions: Action[] = [];
  /** Whether a budget has stopped the evaluator or the specification, which other methods share, in the middle of a change. */
  isSpoilt = false;
  /** Why the system cannot be used, once its actions have proved too many to list. */
  refusal?: Declined;
  private readonly network: Network;
  private readonly bySlot: Map<Slot, Component>;
  private readonly vectors = new SyncVectors(({ event }, shares) => this.addAction(event, shares));
  /** The part of the work that has gone into rows. */
  rowWork = 0;
  /** How many rows are those of networks, which a variable lists state by state. */
  networkRows = 0;
  private rulesSeen = 0;
  private readonly eventsSeen = new Set<number>();

  constructor(
    private readonly question: Question,
    hearsHidden = false,
  ) {
    const { process, specification } = question;
    const network = (this.network = new Network(process, undefined, 'fixed'));
    const leaves = (network.tables.fields as Slot[]).filter((slot) => slot.shapes.size === 0);
    const monitored = specification?.factors?.monitors ?? (specification ? [specification] : []);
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

  /** The initial value of each variable. */
  get initial(): number[] {
    return this.variables.map((variable) => (variable instanceof Monitor ? 1 : 0));
  }

  writeAhead(): void {
    this.network.tabulateAhead(LOOKAHEAD.value, (slot, value) => {
      const component = this.bySlot.get(slot);
      if (component?.holdsState(value)) this.reach(component, value, true);
    });
  }

  /** Writes a value's row, as must be done before the value enters a diagram. A row written ahead may never be reached. */
  reach(variable: Variable, value: number, isAhead = false): void {
    if (this.refusal) throw this.refusal;
    if (variable.hasRow(value)) return;
    const before = workDone();
    try {
      this.writeRow(variable, value, isAhead);
    } catch (error) {
      if (error instanceof Declined) this.refusal = error;
      throw error;
    } finally {
      this.rowWork += workDone() - before;
    }
  }

  private writeRow(variable: Variable, value: number, isAhead: boolean): void {
    const slot = variable instanceof Component ? variable.slot : undefined;
    const state = slot?.contents[value] as Process;
    if (slot && !slot.parent && holdsParallel(state))
      throw new Declined('its network is not made of parallel, hiding and renaming alone');
    if (holdsParallel(state)) this.networkRows++;
    if (slot && !isAhead) slot.noteReached((this.growth.evaluating = state));
    this.evaluating(() => variable.writeRow(value));
    this.growth.evaluating = undefined;
    const { activated } = this.network.rules;
    while (this.rulesSeen < activated.length) this.vectors.add(activated[this.rulesSeen++]);
    if (slot && !slot.parent) this.addLoneActions(variable as Component, value);
  }

  /** Does work that changes what other methods share. */
  evaluating<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.isSpoilt ||= error instanceof Halt || error instanceof RangeError;
      throw error;
    }
  }

  /** Adds the actions of a process of one component, which has no rules to make them. */
  private addLoneActions(component: Component, value: number): void {
    for (const event of component.eventsAmong(value)) {
      if (!this.eventsSeen.has(event)) this.addAction(event, [{ offer: component.slot.offer(event) }]);
      this.eventsSeen.add(event);
    }
  }

  private addAction(event: number, shares: readonly Participation[]): void {
    const parts: ActionPart[] = shares.map(({ offer, failure }) => ({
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
    const factors = this.question.specification?.factors;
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
