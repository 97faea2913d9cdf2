/** Takes each state to its owner, and stores those that come here. */
import { IntList } from '../../lts/int-list.js';
import type { Layout } from '../../network/layout.js';
import { kernelsFor, type Kernels } from '../kernels.js';
import type { Transport } from './transport.js';
import type { Goal } from '../product.js';
import type { StateStore } from '../store.js';

const RECENT_WORDS = 1 << 16;
/** A batch this small is a narrow ply, in which few states come round again. */
const FEW = 8;

export class Router {
  readonly outboxes: IntList[];
  /** The bits of each word that decide the owner. Pairs that may be compared must have the same one. */
  private readonly masks: Int32Array;
  private readonly kernels: Kernels;
  /** A batch, sorted by owner, and where each owner's part ends. */
  private dealt = new Int32Array(0);
  private readonly ends: Int32Array;
  /** States sent lately. Independent steps commute, so many come round again soon, and this stays in the CPU's cache. */
  private recent = new Int32Array(0);
  private readonly shift: number;

  constructor(
    private readonly transport: Transport,
    private readonly store: StateStore,
    layout: Layout,
    { inclusion, specification }: Goal,
  ) {
    this.outboxes = Array.from({ length: transport.size }, () => new IntList());
    this.ends = new Int32Array(transport.size);
    this.kernels = kernelsFor(layout.words);
    this.shift = Math.clz32(Math.ceil(RECENT_WORDS / layout.words) - 1);
    this.masks = new Int32Array(layout.words).fill(-1);
    if (inclusion !== 0)
      this.masks[layout.word[specification]] = ~(layout.mask[specification] << layout.shift[specification]);
  }

  /** Takes some states to their owners, and overwrites `states` as it does so. */
  route(states: Int32Array, total: number): void {
    const { store, outboxes, kernels } = this;
    const { rank, size } = this.transport;
    const { words } = store;
    if (this.recent.length === 0 && store.log.size > RECENT_WORDS)
      this.recent = new Int32Array(words << (32 - this.shift));
    const isSifted = this.recent.length > 0 && total > FEW;
    const count = isSifted ? kernels.dropRecent(states, total, this.recent, this.shift) : total;
    if (size === 1) return store.insert(states, 0, count);
    const room = count * words;
    const { ends } = this;
    if (room * size > this.dealt.length) this.dealt = new Int32Array(2 * room * size);
    for (let owner = 0; owner < size; owner++) ends[owner] = owner * room;
    kernels.deal(states, count, this.masks, this.dealt, ends);
    for (let owner = 0; owner < size; owner++) {
      if (owner === rank) store.insert(this.dealt, owner * room, (ends[owner] - owner * room) / words);
      else outboxes[owner].append(this.dealt.subarray(owner * room, ends[owner]));
    }
  }
}
