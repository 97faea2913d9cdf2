/**
 * Signature refinement (Blom and Orzan, "Distributed state space minimization", 2003). Each round parts the states of a class
 * by their sets of an event and a target's class. It reads the edges in order, so a round is far cheaper than a pass of
 * Paige and Tarjan's method. Once few states change class, a round looks only at their predecessors.
 *
 * Rounds compare hashes. A collision can only keep states together, and `isBisimulation` would then say so.
 */
import { spend } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { Buckets, type Graph } from '../lts/graph.js';
import { IntSet } from '../lts/grouping.js';
import { claimInts, IntList } from '../lts/int-list.js';
import { StateIndex } from '../lts/state-index.js';

type GraphEdges = Pick<Graph, 'starts' | 'pairs'>;

/** How often, on average, the rounds may read each edge. */
const MOST_PASSES = threshold('search: passes of signature refinement', 24, [0, 1]);
const HASH_MASK = threshold('search: bits of the hash of a signature', -1, [1]);
/** A round is over all states until fewer than one in so many of them change class. */
const FEW_MOVED = threshold('search: states for each that moves in a sparse round', 8, [0]);
/** The fixed cost of a round, in edges. */
const ROUND_COST = 600;

const FROM_MOVED = path('bisimulation: a round of signatures over predecessors');

function hashOf(event: number, target: number): number {
  const hash = Math.imul(Math.imul(event, 0x85ebca6b) ^ (target + 1), 0x9e3779b1);
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x7feb352d);
  return mixed ^ (mixed >>> 16);
}

/** The signature of one state at a time. */
class StateSignature {
  /** A hash table. A cell is the number of its signature, an event, a class, and the last state that was found to have them. */
  private readonly cells: Int32Array;
  private serial = 0;
  private size = 0;
  private mask = 0;

  constructor(private readonly graph: GraphEdges) {
    const { starts } = graph;
    let widest = 1;
    for (let state = 1; state < starts.length; state++)
      widest = Math.max(widest, starts[state] - starts[state - 1]);
    this.cells = claimInts(16 << (32 - Math.clz32(widest)));
  }

  /** Takes the signature of a state, and answers its hash. */
  take(state: number, classes: Int32Array): number {
    const { starts, pairs } = this.graph;
    const { cells } = this;
    const degree = starts[state + 1] - starts[state];
    spend(1 + (degree >> 2));
    const serial = ++this.serial;
    this.mask = (16 << (32 - Math.clz32(degree))) - 4;
    let sum = 0;
    let size = 0;
    for (let i = 2 * starts[state], end = i + 2 * degree; i < end; i += 2) {
      const target = classes[pairs[i + 1]];
      const hash = hashOf(pairs[i], target);
      const cell = this.cellOf(hash, pairs[i], target);
      if (cells[cell] === serial) continue;
      cells[cell] = serial;
      cells[cell + 1] = pairs[i];
      cells[cell + 2] = target;
      cells[cell + 3] = state;
      sum = (sum + hash) | 0;
      size++;
    }
    this.size = size;
    return sum;
  }

  /** Whether another state has the signature that was last taken. */
  isSharedBy(state: number, classes: Int32Array): boolean {
    const { starts, pairs } = this.graph;
    const { cells } = this;
    spend(1 + ((starts[state + 1] - starts[state]) >> 2));
    let size = 0;
    for (let i = 2 * starts[state]; i < 2 * starts[state + 1]; i += 2) {
      const target = classes[pairs[i + 1]];
      const cell = this.cellOf(hashOf(pairs[i], target), pairs[i], target);
      if (cells[cell] !== this.serial) return false;
      if (cells[cell + 3] !== state) size++;
      cells[cell + 3] = state;
    }
    return size === this.size;
  }

  private cellOf(hash: number, event: number, target: number): number {
    const { cells, mask, serial } = this;
    let cell = hash & mask;
    while (cells[cell] === serial && (cells[cell + 1] !== event || cells[cell + 2] !== target))
      cell = (cell + 4) & mask;
    return cell;
  }
}

/** For each state, the sources of its incoming edges. */
function predecessorsIn({ starts, pairs }: GraphEdges): Buckets {
  const incoming = new Buckets(pairs.length / 2, starts.length - 1, (edge) => pairs[2 * edge + 1]);
  const sources = claimInts(pairs.length / 2);
  for (let state = 0; state + 1 < starts.length; state++)
    sources.fill(state, starts[state], starts[state + 1]);
  for (let i = 0; i < sources.length; i++) incoming.items[i] = sources[incoming.items[i]];
  return incoming;
}

class SignatureRounds {
  /** The states that the next round is to look at. The others of each class have one signature, which none of these has. */
  readonly open = new IntSet();
  /** How many states and edges have been read. */
  work = 0;
  private readonly signature: StateSignature;
  private readonly sizes: Int32Array;
  /** For each class, how many of its states are open, and the hash of those that keep its number if all are. */
  private readonly opened: Int32Array;
  private readonly keepers: Int32Array;
  private readonly hashes: Int32Array;
  private readonly moved = new IntList();
  private predecessors?: Buckets;

  constructor(
    private readonly graph: GraphEdges,
    private readonly classes: Int32Array,
    private count: number,
  ) {
    this.signature = new StateSignature(graph);
    this.sizes = claimInts(classes.length);
    this.opened = claimInts(classes.length);
    this.keepers = claimInts(classes.length);
    this.hashes = claimInts(classes.length);
    for (let state = 0; state < classes.length; state++) this.sizes[classes[state]]++;
    this.openAll();
  }

  round(): void {
    const { open, moved } = this;
    const { length } = open.members;
    this.hashOpen();
    this.split();
    open.clear();
    if (moved.length === 0) return;
    if (moved.length * FEW_MOVED.value > length && !this.predecessors) this.openAll();
    else this.openPredecessors();
  }

  private hashOpen(): void {
    const { classes, opened, keepers, hashes, signature } = this;
    const { starts } = this.graph;
    const { data: states, length } = this.open.members;
    let work = ROUND_COST + length;
    for (let i = 0; i < length; i++) {
      const state = states[i];
      work += starts[state + 1] - starts[state];
      keepers[classes[state]] = hashes[i] = signature.take(state, classes) & HASH_MASK.value;
      opened[classes[state]]++;
    }
    this.work += work;
  }

  /** Moves the open states to new classes, by their hashes. */
  private split(): void {
    const { classes, sizes, opened, keepers, hashes, moved, count } = this;
    const { data: states, length } = this.open.members;
    const parts = new StateIndex(2);
    const key = new Int32Array(2);
    moved.length = 0;
    for (let i = 0; i < length; i++) {
      const block = classes[states[i]];
      if (opened[block] === sizes[block] && keepers[block] === hashes[i]) continue;
      key[0] = block;
      key[1] = hashes[i];
      hashes[moved.length] = count + parts.add(key, 0);
      moved.push(states[i]);
    }
    for (let i = 0; i < length; i++) opened[classes[states[i]]] = 0;
    for (let i = 0; i < moved.length; i++) {
      sizes[classes[moved.data[i]]]--;
      sizes[(classes[moved.data[i]] = hashes[i])]++;
    }
    this.count += parts.size;
  }

  private openAll(): void {
    const { classes, sizes, open } = this;
    for (let state = 0; state < classes.length; state++) if (sizes[classes[state]] > 1) open.add(state);
    this.work += classes.length >> 2;
  }

  private openPredecessors(): void {
    const { classes, sizes, open, moved } = this;
    const { starts, items } = (this.predecessors ??= predecessorsIn(this.graph));
    FROM_MOVED.taken++;
    for (let i = 0; i < moved.length; i++) {
      const state = moved.data[i];
      this.work += starts[state + 1] - starts[state];
      for (let at = starts[state]; at < starts[state + 1]; at++)
        if (sizes[classes[items[at]]] > 1) open.add(items[at]);
    }
  }
}

/**
 * Refines some classes, which are numbered from 0 to below `count`, in place. Bisimilar states stay together. It answers false
 * if it gave up while rounds still parted states.
 */
export function refineBySignatures(graph: GraphEdges, classes: Int32Array, count: number): boolean {
  const rounds = new SignatureRounds(graph, classes, count);
  const most = MOST_PASSES.value * (ROUND_COST + classes.length + graph.pairs.length / 2);
  while (rounds.open.members.length > 0 && rounds.work < most) rounds.round();
  return rounds.open.members.length === 0;
}

/** Whether the states of each class have one signature. */
export function isBisimulation(graph: GraphEdges, classes: Int32Array): boolean {
  const signature = new StateSignature(graph);
  const { starts, items } = new Buckets(classes.length, classes.length, (state) => classes[state]);
  for (let block = 0; block < classes.length; block++) {
    if (starts[block + 1] - starts[block] > 1) signature.take(items[starts[block]], classes);
    for (let i = starts[block] + 1; i < starts[block + 1]; i++)
      if (!signature.isSharedBy(items[i], classes)) return false;
  }
  return true;
}
