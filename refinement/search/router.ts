/** Takes each state to its owner, and stores those that come here. */
import { IntList } from '../lts/int-list.js';
import type { Layout } from '../lts/layout.js';
import { kernelsFor, type Kernels } from './kernels.js';
import type { Link } from './link.js';
import type { Goal } from './product.js';
import type { StateStore } from './store.js';

const RECENT_WORDS = 1 << 16;

export class Router {
  readonly outboxes: IntList[];
  /** The bits of each word that decide the owner. Pairs that may be compared must have the same one. */
  private readonly masks: Int32Array;
  private readonly kernels: Kernels;
  private owners = new Int32Array(0);
  /** States sent lately. Independent steps commute, so many come round again soon, and this stays in the CPU's cache. */
  private recent = new Int32Array(0);
  private readonly shift: number;

  constructor(
    private readonly link: Link,
    private readonly store: StateStore,
    layout: Layout,
    { inclusion, specification }: Goal,
  ) {
    this.outboxes = Array.from({ length: link.size }, () => new IntList());
    this.kernels = kernelsFor(layout.words);
    this.shift = Math.clz32(Math.ceil(RECENT_WORDS / layout.words) - 1);
    this.masks = new Int32Array(layout.words).fill(-1);
    if (inclusion !== 0)
      this.masks[layout.word[specification]] = ~(layout.mask[specification] << layout.shift[specification]);
  }

  /** It overwrites the states. */
  route(states: Int32Array, total: number): void {
    const { store, outboxes, kernels } = this;
    const { rank, size } = this.link;
    const { words } = store;
    if (this.recent.length === 0 && store.log.size > RECENT_WORDS)
      this.recent = new Int32Array(words << (32 - this.shift));
    const count = this.recent.length > 0 ? kernels.dropRecent(states, total, this.recent, this.shift) : total;
    if (size === 1) return store.insert(states, 0, count);
    if (count > this.owners.length) this.owners = new Int32Array(2 * count);
    const { owners } = this;
    kernels.owners(states, count, this.masks, size, owners);
    for (const outbox of outboxes) outbox.length = outbox.reserve(count * words);
    for (let i = 0, at = 0; i < count; i++) {
      const outbox = outboxes[owners[i]];
      const { data } = outbox;
      for (let w = 0; w < words; w++) data[outbox.length++] = states[at++];
    }
    store.insert(outboxes[rank].data, 0, outboxes[rank].length / words);
    outboxes[rank].length = 0;
  }
}
