/**
 * Priority in the tables. A program that passes through a priority ends in a *label* in place of an event, and
 * what outranks others has a label that says that it is possible. Once a state's successors
 * are known, one pass drops those that are outranked. So a priority may be anywhere in a network.
 *
 *     label    event or -1, the rank that it shows or -1, stage, count, (word, mask of the ranks that block it)...
 */
import { path } from '../../csp/base/tuning.js';
import { Priority } from '../../csp/semantics/priority.js';
import { Halt } from '../budget/halt.js';
import { Offer, Shape, Slot } from './slot.js';
import { Tables, type CompiledNetwork } from './tables.js';

/** Labels are numbered from here, by their addresses. */
const FIRST_LABEL = 2 ** 30;
const EVENT = 0;
const SHOWN = 1;
const STAGE = 2;
const BLOCKERS = 3;

const PRIORITY = path('search: a priority in the tables');
const NESTED = path('search: a priority beneath another');

/** The ranks that must all be absent, each followed by a space. The ranks of all priorities are numbered together. */
export type Guard = string;

export function isLabel(event: number): boolean {
  return event >= FIRST_LABEL;
}

export class Labels {
  private readonly priorities = new Map<Shape, { readonly firstRank: number; readonly stage: number }>();
  private readonly known = new Map<string, number>();

  constructor(private readonly tables: Tables) {}

  enter(shape: Shape, { above }: Priority): void {
    const { tables } = this;
    let stage = 0;
    for (let slot: Slot | undefined = shape.slot; slot; slot = slot.parent?.slot) {
      slot.holdsPriority = true;
      if (slot.parent?.operator instanceof Priority) stage++;
    }
    (stage > 0 ? NESTED : PRIORITY).taken++;
    this.priorities.set(shape, { firstRank: tables.ranks, stage });
    tables.ranks += above.length;
    tables.stages = Math.max(tables.stages, stage + 1);
    tables.changed = true;
  }

  /** What an offer needs in order to pass the operator above it. */
  guardOf({ slot: { parent }, event }: Offer): Guard {
    if (!(parent?.operator instanceof Priority)) return '';
    const { firstRank } = this.priorities.get(parent)!;
    const { operator } = parent;
    return (operator.above[operator.rankOf(event)] ?? []).map((rank) => `${firstRank + rank} `).join('');
  }

  blocksOthers({ slot: { parent }, event }: Offer): boolean {
    return (
      parent?.operator instanceof Priority && parent.operator.blockers.has(parent.operator.rankOf(event))
    );
  }

  /** The label that shows an offer to be possible, for an offer that blocks others. It may perform an event too. */
  showing({ slot: { parent }, event }: Offer, guard: Guard, performed = -1): number {
    const { firstRank, stage } = this.priorities.get(parent!)!;
    return this.label(performed, firstRank + (parent!.operator as Priority).rankOf(event), stage, guard);
  }

  performing(event: number, guard: Guard): number {
    return guard === '' ? event : this.label(event, -1, -1, guard);
  }

  private label(event: number, shown: number, stage: number, guard: Guard): number {
    const key = `${event} ${shown} ${guard}`;
    if (!this.known.has(key)) {
      const masks = new Map<number, number>();
      for (const rank of guard.split(' ').slice(0, -1).map(Number))
        masks.set(rank >> 5, (masks.get(rank >> 5) ?? 0) | (1 << rank));
      const address = this.tables.heap.append([event, shown, stage, masks.size, ...[...masks].flat()]);
      if (address >= FIRST_LABEL) throw new Halt('the tables grew too large for priority');
      this.known.set(key, FIRST_LABEL + address);
    }
    return this.known.get(key)!;
  }
}

export class PriorityFilter {
  /** A bit for each rank that is possible in the state at hand. */
  private readonly present: Int32Array;

  constructor(private readonly compiled: CompiledNetwork) {
    this.present = new Int32Array((compiled.ranks + 31) >> 5);
  }

  /** Keeps the successors from `first` on that are real and not outranked, and answers where they now end. */
  apply(events: Int32Array, targets: Int32Array, first: number, count: number): number {
    const { present } = this;
    const { heap, stages } = this.compiled;
    const { words } = this.compiled.layout;
    for (let w = 0; w < present.length; w++) present[w] = 0;
    // What an inner priority blocks cannot outrank anything in an outer one.
    for (let stage = stages - 1; stage >= 0; stage--) {
      for (let i = first; i < count; i++) {
        const label = events[i] - FIRST_LABEL;
        if (label >= 0 && heap[label + STAGE] === stage && !this.isBlocked(label))
          present[heap[label + SHOWN] >> 5] |= 1 << heap[label + SHOWN];
      }
    }
    let kept = first;
    for (let i = first; i < count; i++) {
      const label = events[i] - FIRST_LABEL;
      if (label >= 0 && (heap[label + EVENT] < 0 || this.isBlocked(label))) continue;
      events[kept] = label < 0 ? events[i] : heap[label + EVENT];
      if (kept < i) for (let w = 0; w < words; w++) targets[kept * words + w] = targets[i * words + w];
      kept++;
    }
    return kept;
  }

  private isBlocked(label: number): boolean {
    const { heap } = this.compiled;
    for (let at = label + BLOCKERS + 1, end = at + 2 * heap[label + BLOCKERS]; at < end; at += 2)
      if ((this.present[heap[at]] & heap[at + 1]) !== 0) return true;
    return false;
  }
}
