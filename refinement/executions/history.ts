/** What a sequence of accesses amounts to, once replies are matched with their requests. */

import { ScriptError } from '../../csp/base/diagnostic.js';
import { eventName } from '../../csp/semantics/events.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import { show, type Value } from '../../csp/values/value.js';
import { Execution, type MemoryOperation } from './execution.js';
import { type Access, contradicts, isOfKind, type MemoryInterface } from './memory-interface.js';
import { witnessFor } from './verdicts.js';

interface HistoryCall {
  /** The access that carries the call's value, and the place of that in the history. */
  access: Access;
  index: number;
  isOpen: boolean;
}

export class History {
  /** The calls in the order of their requests, which is program order. */
  private readonly calls: HistoryCall[] = [];
  /** The first reply that answers no open request. */
  readonly stray?: Access;

  constructor(
    readonly memory: MemoryInterface,
    readonly accesses: readonly Access[],
  ) {
    for (const [index, access] of accesses.entries()) {
      if (access.phase !== 'reply') {
        this.calls.push({ access, index, isOpen: access.phase === 'request' });
        continue;
      }
      const call = this.calls.find((each) => each.isOpen && isOfKind(access, each.access));
      if (!call || contradicts(access, call.access)) {
        this.stray = access;
        return;
      }
      Object.assign(call, { isOpen: false }, access.kind === 'read' && { access, index });
    }
  }

  /** Throws if a reply answers nothing, which is a fault of the protocol or of the assertion. */
  requireAnswers(events: readonly number[]): void {
    const { stray, memory } = this;
    if (!stray) return;
    const kind = stray.kind as 'read' | 'write';
    const fields = [memory.processors[stray.processor], memory.addresses[stray.address]].map(show);
    const value = kind === 'read' ? [] : [stray.value < 0 ? 'v' : show(memory.values[stray.value])];
    const request = [memory.channels.get(`${kind} request`)!.show(), ...fields, ...value].join('.');
    const message = `the reply ${eventName(stray.event)} answers no open request: ${request} must come first, and each pair of channels is written (request, reply)`;
    throw new FaultAfter(new ScriptError('reply-without-request', message), events);
  }

  /** The execution in which every open write has taken effect. An open read constrains nothing. */
  get execution(): Execution {
    return this.executionWithout([]);
  }

  /** The open writes whose effect could matter. One that nothing follows can always come last. */
  get doubtfulWrites(): readonly HistoryCall[] {
    const isFollowed = (call: HistoryCall, at: number): boolean =>
      this.calls.some(
        ({ access, isOpen }, i) =>
          i > at && access.processor === call.access.processor && !(isOpen && access.kind === 'read'),
      );
    return this.calls.filter(
      (call, at) => call.isOpen && call.access.kind === 'write' && isFollowed(call, at),
    );
  }

  /** Whether a test passes for some choice of the open writes that have taken effect. */
  some(test: (execution: Execution) => boolean): boolean {
    const doubtful = this.doubtfulWrites;
    const from = (next: number, dropped: HistoryCall[]): boolean =>
      next === doubtful.length
        ? test(this.executionWithout(dropped))
        : from(next + 1, dropped) || from(next + 1, [...dropped, doubtful[next]]);
    return !this.stray && from(0, []);
  }

  isAllowedBy(model: string): boolean {
    return this.some((execution) => witnessFor(model, execution) !== undefined);
  }

  private executionWithout(dropped: readonly HistoryCall[]): Execution {
    const { processors, addresses, values, initial } = this.memory;
    const named = (list: readonly Value[], i: number): string => (i < 0 ? '' : show(list[i]));
    const operations = this.calls
      .filter((call) => !(call.isOpen && call.access.kind === 'read') && !dropped.includes(call))
      .map(({ access: { event, kind, processor, address, value, old }, index }) => ({
        index,
        kind: kind as MemoryOperation['kind'],
        processor: named(processors, processor),
        address: named(addresses, address),
        value: named(values, value),
        ...(old !== undefined && { old: named(values, old) }),
        text: eventName(event),
      }));
    return new Execution(operations, named(values, initial));
  }
}
