/**
 * The ways in which the operations on one address can take effect, each at one instant between its request and its reply. A
 * history is linearizable if that of each address is (Herlihy and Wing, 1990).
 */

import { memoised } from '../../csp/base/memoised.js';
import { type Access, contradicts, isOfKind, type MemoryInterface } from '../executions/memory-interface.js';
import { sortedSet } from '../lts/list-index.js';
import { type Configuration, Front } from './front.js';
import type { Machine } from './subsets.js';

interface Call {
  readonly request: Access;
  /** For a read, the values that the address has had since the request. For a write, its own once it has taken effect. */
  readonly values: readonly number[];
}

type State = Configuration<Call>;

export class Linearizations extends Front<Call> {
  constructor(
    memory: MemoryInterface,
    private readonly mostOpen: number,
  ) {
    super(memory, register(memory));
    // A read that has seen more values can do all that it could with fewer.
    this.covers = memoised((state: number) => {
      const { inner, queues } = this.configurations.values[state];
      const steps = queues.flatMap((queue, processor) =>
        queue.flatMap((call, at) =>
          (call.values.length > 1 ? call.values : []).map((value) => {
            const fewer = { ...call, values: call.values.filter((other) => other !== value) };
            return this.configurations.number({
              inner,
              queues: queues.with(processor, queue.with(at, fewer)),
            });
          }),
        ),
      );
      return sortedSet(steps.flatMap((next) => [next, ...this.covers!(next)]));
    });
  }

  protected keyOf({ request, values }: Call): string {
    return `${request.event}=${values.join('/')}`;
  }

  protected step(from: State, access: Access): State[] {
    const { kind, phase, processor, value } = access;
    const queue = from.queues[processor];
    const changed = (calls: readonly Call[]): State[] => [
      { ...from, queues: from.queues.with(processor, calls) },
    ];
    if (!phase) return this.pass(from, access).map((state) => this.seen(state));
    if (phase === 'request')
      return queue.length < this.mostOpen
        ? changed([...queue, { request: access, values: [] }]).map((state) => this.seen(state))
        : [];
    const at = queue.findIndex(({ request }) => isOfKind(access, request));
    if (at < 0 || contradicts(access, queue[at].request)) return [];
    return queue[at].values.includes(kind === 'read' ? value : queue[at].request.value)
      ? changed(queue.toSpliced(at, 1))
      : [];
  }

  protected silentSteps(from: State): State[] {
    return from.queues.flatMap((queue) =>
      queue.flatMap(({ request, values }, at) => {
        if (request.kind === 'read' || values.length > 0) return [];
        return this.pass(from, request, queue.with(at, { request, values: [request.value] })).map((state) =>
          this.seen(state),
        );
      }),
    );
  }

  /** Every open read could take effect now. */
  private seen({ inner, queues }: State): State {
    const value = inner ^ this.memory.initial;
    const look = (call: Call): Call =>
      call.request.kind === 'read' ? { ...call, values: [...sortedSet([...call.values, value])] } : call;
    return { inner, queues: queues.map((queue) => queue.map(look)) };
  }
}

/** One address of a serial memory. Its state is its value exclusive-or the initial one, so that it starts at 0. */
function register({ initial }: MemoryInterface): Machine {
  return {
    after(state, { kind, value, old }) {
      const expected = kind === 'read' ? value : old;
      return expected === undefined || expected === (state ^ initial) ? [value ^ initial] : [];
    },
  };
}
