/**
 * Gives requests and replies to a machine that knows only whole operations. Each processor's operations reach it in the order
 * of their requests. A write goes as soon as it can. A read waits for its reply, unless something waits behind it: then it
 * may go at any time, with a guess at its value that the reply must bear out. If writes may be lost, an open one may be
 * passed over instead, and can then never be answered.
 */

import { groupBy } from '../../csp/base/grouping.js';
import { type Access, contradicts, isOfKind, type MemoryInterface } from '../executions/memory-interface.js';
import { type FrontState, Front } from './front.js';
import type { MemoryMachine } from './subsets.js';

interface PortCall {
  /** For a read that has gone, the reply that it stands for. */
  readonly access: Access;
  readonly hasGone: boolean;
  readonly isOpen: boolean;
  readonly isLost?: boolean;
}

type RequestsState = FrontState<PortCall>;

class Requests extends Front<PortCall> {
  private readonly replies = groupBy(
    [...this.memory.accesses.values()].filter(({ kind, phase }) => kind === 'read' && phase === 'reply'),
    ({ processor, address }) => `${processor} ${address}`,
  );

  constructor(
    memory: MemoryInterface,
    machine: MemoryMachine,
    private readonly mostOpen: number,
    private readonly loses: boolean,
  ) {
    super(memory, machine);
  }

  protected keyOf({ access, hasGone, isOpen, isLost }: PortCall): number {
    return 8 * access.event + (isLost ? 4 : 0) + 2 * Number(hasGone) + Number(isOpen);
  }

  protected step(from: RequestsState, access: Access): RequestsState[] {
    if (access.kind === 'commit') return this.pass(from, access);
    const { processor, phase } = access;
    const states = phase === 'reply' ? this.answer(from, access) : this.call(from, access);
    return states
      .flatMap((state) => this.settled(state, processor))
      .filter(({ queues }) => queues[processor].length <= this.mostOpen);
  }

  protected silentSteps(from: RequestsState): RequestsState[] {
    return from.queues.flatMap((queue, processor) => {
      const at = queue.findIndex(({ hasGone }) => !hasGone);
      if (at < 0 || at === queue.length - 1) return [];
      return this.send(from, processor, at).flatMap((state) => this.settled(state, processor));
    });
  }

  private call({ inner, queues }: RequestsState, access: Access): RequestsState[] {
    const { processor, phase, kind } = access;
    const queue = [...queues[processor], { access, hasGone: false, isOpen: phase === 'request' }];
    const state = { inner, queues: queues.with(processor, queue) };
    const returnsValue = !phase && (kind === 'read' || kind === 'atomic');
    return returnsValue ? this.sendThrough(state, processor, queue.length - 1) : [state];
  }

  private answer(from: RequestsState, reply: Access): RequestsState[] {
    const { processor } = reply;
    const at = from.queues[processor].findIndex(({ access, isOpen }) => isOpen && isOfKind(reply, access));
    const call = from.queues[processor][at];
    if (at < 0 || call.isLost || contradicts(reply, call.access)) return [];
    const states =
      reply.kind === 'write'
        ? [from]
        : this.sendThrough(from, processor, at).filter(
            ({ queues }) => queues[processor][at].access === reply,
          );
    return states.map(({ inner, queues }) => {
      const queue = queues[processor];
      return { inner, queues: queues.with(processor, queue.with(at, { ...queue[at], isOpen: false })) };
    });
  }

  private send(from: RequestsState, processor: number, at: number): RequestsState[] {
    const queue = from.queues[processor];
    const { access, isOpen } = queue[at];
    const isGuess = access.kind === 'read' && isOpen;
    const guesses = isGuess ? (this.replies.get(`${processor} ${access.address}`) ?? []) : [access];
    const states = guesses.flatMap((guess) =>
      this.pass(from, guess, queue.with(at, { access: guess, hasGone: true, isOpen })),
    );
    if (!this.loses || access.kind !== 'write' || !isOpen) return states;
    const lost = queue.with(at, { access, hasGone: true, isOpen, isLost: true });
    return [...states, { ...from, queues: from.queues.with(processor, lost) }];
  }

  private sendThrough(from: RequestsState, processor: number, last: number): RequestsState[] {
    const at = from.queues[processor].findIndex(({ hasGone }) => !hasGone);
    if (at < 0 || at > last) return [from];
    return this.send(from, processor, at).flatMap((state) => this.sendThrough(state, processor, last));
  }

  /** Sends what need not wait, and forgets what is over. */
  private settled(from: RequestsState, processor: number): RequestsState[] {
    const queue = from.queues[processor];
    const at = queue.findIndex(({ hasGone }) => !hasGone);
    if (at >= 0 && queue[at].access.kind !== 'read')
      return this.send(from, processor, at).flatMap((state) => this.settled(state, processor));
    return [
      {
        ...from,
        queues: from.queues.with(
          processor,
          queue.filter(({ hasGone, isOpen }) => isOpen || !hasGone),
        ),
      },
    ];
  }
}

export function withRequests(
  memory: MemoryInterface,
  machine: MemoryMachine,
  mostOpen: number,
  loses = false,
): MemoryMachine {
  return memory.hasRequests ? new Requests(memory, machine, mostOpen, loses) : machine;
}
