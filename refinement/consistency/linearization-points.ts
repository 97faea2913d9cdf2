/** Linearizability of one address as it is defined: a register on which each open call takes effect in a hidden step. */

import { groupBy } from '../../csp/base/grouping.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Access } from '../executions/memory-interface.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex } from '../lts/list-index.js';
import { Lts } from '../lts/lts.js';

/**
 * A state is the register's value and then the open calls, by port and from the oldest. A call is its port and a value: the one
 * that its reply must carry, or for a write that has yet to take effect, the complement of the one that it writes. A read takes
 * the register's value at its request, and may take it again.
 */
export class LinearizationPoints extends Lts {
  private readonly states = new ListIndex();
  private readonly transitions = new IntList();
  /** For each state, where its transitions start, plus one, and where they end. */
  private readonly bounds = new IntList();
  private readonly target = new IntList();
  private readonly starts: readonly Access[];
  private readonly replies: ReadonlyMap<number, readonly Access[]>;
  private readonly repeatsValue: boolean;

  constructor(
    accesses: readonly Access[],
    initial: number,
    private readonly mostOpen: number,
    private readonly onExpand: () => void,
  ) {
    super();
    const replies = accesses.filter(({ phase }) => phase === 'reply');
    this.starts = accesses.filter(({ phase }) => phase !== 'reply');
    this.replies = groupBy(replies, portOf);
    this.repeatsValue = replies.some(({ kind, value }) => kind === 'write' && value >= 0);
    this.states.add(Int32Array.of(initial));
  }

  get size(): number {
    return this.states.size;
  }

  get pairs(): Int32Array {
    return this.transitions.data;
  }

  firstOf(state: number): number {
    const { bounds, transitions } = this;
    if (2 * state >= bounds.length) bounds.extendTo(2 * this.size);
    if (bounds.data[2 * state] === 0) {
      this.onExpand();
      const first = transitions.length;
      const from = this.states.at(state).slice();
      for (const access of this.starts) this.start(from, access);
      for (let at = 1; at < from.length; at += 2) this.continue(from, at);
      bounds.data[2 * state] = first + 1;
      bounds.data[2 * state + 1] = transitions.length;
    }
    return bounds.data[2 * state] - 1;
  }

  endOf(state: number): number {
    return this.bounds.data[2 * state + 1];
  }

  private start(from: Int32Array, access: Access): void {
    const { event, kind, phase, processor, value, old } = access;
    if (!phase) {
      if (kind !== 'write' && (old ?? value) !== from[0]) return;
      this.copy(from)[0] = value;
      return this.add(event);
    }
    const port = portOf(access);
    let open = 0;
    let place = 1;
    for (let at = 1; at < from.length; at += 2) {
      if (from[at] >> 1 === processor) open++;
      if (from[at] <= port) place = at + 2;
    }
    if (open >= this.mostOpen) return;
    const target = this.copy(from, 2).copyWithin(place + 2, place, from.length);
    target[place] = port;
    target[place + 1] = kind === 'read' ? from[0] : ~value;
    this.add(event);
  }

  private continue(from: Int32Array, at: number): void {
    const port = from[at];
    const held = from[at + 1];
    if (held < 0) {
      const target = this.copy(from);
      target[0] = ~held;
      // Forgetting the value of a write that is done merges states.
      target[at + 1] = this.repeatsValue ? ~held : 0;
      return this.add(TAU);
    }
    if (port % 2 === 0 && held !== from[0]) {
      this.copy(from)[at + 1] = from[0];
      this.add(TAU);
    }
    if (at > 1 && from[at - 2] === port) return;
    for (const { event, value } of this.replies.get(port) ?? []) {
      if (value >= 0 && value !== held) continue;
      this.copy(from).copyWithin(at, at + 2, from.length);
      this.target.length -= 2;
      this.add(event);
    }
  }

  /** Starts a target as a copy of a state, with room for more. */
  private copy(from: Int32Array, more = 0): Int32Array {
    const { target } = this;
    target.length = 0;
    target.reserve(from.length + more);
    for (let i = 0; i < from.length; i++) target.data[i] = from[i];
    return target.data;
  }

  private add(event: number): void {
    this.transitions.push(event);
    this.transitions.push(this.states.add(this.target.data, this.target.length));
  }
}

/** A processor has two ports: an even one for reads, and the next for writes. */
export function portOf({ processor, kind }: Access): number {
  return 2 * processor + Number(kind === 'write');
}
