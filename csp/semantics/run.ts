import { ScriptError } from '../base/diagnostic.js';
import { TAU, eventName } from './events.js';
import type { Process } from './process.js';

/** Steps of a process, hidden ones included. There is one more state than there are events. */
export interface Run {
  readonly states: readonly Process[];
  readonly events: readonly number[];
}

export function traceOf(events: readonly number[]): string[] {
  return events.filter((event) => event !== TAU).map(eventName);
}

/** A fault in the script that shows only after some events. */
export class FaultAfter extends ScriptError {
  constructor({ code, message, at }: ScriptError, events: readonly number[]) {
    super(code, message, at);
    this.trace = traceOf(events);
  }
}
