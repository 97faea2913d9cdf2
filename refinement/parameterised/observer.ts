import type { ComponentKind, EventPattern } from './rows.js';
import type { RulePart } from './synchronisations.js';

/** What the monitors do on one event. Nodes that the event does not name all do the same. */
export interface Hearing {
  readonly parts: readonly RulePart[];
  readonly others: readonly RulePart[];
}

/** A generic specification, as monitors that follow the network. */
export interface Observer {
  readonly kinds: readonly ComponentKind[];
  /** The arguments of the event are variables, numbered from 0 as they come. It answers nothing if the event is forbidden. */
  hear(event: EventPattern): Hearing | undefined;
}
