/**
 * A partial order that grows and can be undone. The nodes are cut into chains, and each node records the first
 * place that it reaches in each chain, so that asking "is a before b" is one load (Manovit and Hangal's TSOtool).
 */
import { poll } from '../../../csp/base/interrupts.js';
import { groupsOf } from '../../../csp/base/strong-components.js';
import { Halt } from '../../budget/halt.js';
import { IntList } from '../../lts/int-list.js';

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly rule: string;
}

const MAX_CELLS = 200_000_000;

export class PartialOrder {
  /** The edge that would have closed a cycle. */
  conflict?: Edge;
  /** The nodes that have come to reach more, and have yet to be looked at. */
  readonly changed = new Set<number>();
  readonly chainOf: number[] = [];
  readonly placeOf: number[] = [];
  private readonly lengths: number[] = [];
  private readonly incoming: Edge[][] = [];
  private readonly added: Edge[] = [];
  private readonly trail = new IntList();
  private recording = false;
  private reach?: Int32Array;

  get size(): number {
    return this.incoming.length;
  }

  node(): number {
    return this.incoming.push([]) - 1;
  }

  /** The place in a chain from which on it follows a node. */
  firstAfter(node: number, chain: number): number {
    return this.reach![node * this.lengths.length + chain];
  }

  reaches(from: number, to: number): boolean {
    return this.firstAfter(from, this.chainOf[to]) <= this.placeOf[to];
  }

  /** How many nodes follow one. A node with more of them comes earlier. */
  followers(node: number): number {
    return this.lengths.reduce((sum, length, chain) => sum + length - this.firstAfter(node, chain), 0);
  }

  add(from: number, to: number, rule: string): void {
    const { reach } = this;
    if (from === to || this.conflict || (reach && this.reaches(from, to))) return;
    const edge = { from, to, rule };
    if (reach && this.reaches(to, from)) this.conflict = edge;
    else {
      this.incoming[to].push(edge);
      if (this.recording) this.added.push(edge);
      if (reach) this.spread(reach, from, to);
    }
  }

  /** Ends the edges that always hold, which must have no cycle, and chooses the chains from them. */
  seal(): void {
    const { chainOf, placeOf, lengths, incoming } = this;
    const sorted = this.sorted();
    const behind: Int32Array[] = [];
    for (const node of sorted) {
      poll();
      if (this.size * lengths.length > MAX_CELLS)
        throw new Halt('the execution is too large for this model', 'method');
      const counts = (behind[node] = new Int32Array(lengths.length + 1));
      for (const { from } of incoming[node])
        behind[from].forEach((count, chain) => (counts[chain] = Math.max(counts[chain], count)));
      const open = lengths.findIndex((length, chain) => counts[chain] === length);
      const chain = (chainOf[node] = open >= 0 ? open : lengths.push(0) - 1);
      counts[chain] = (placeOf[node] = lengths[chain]++) + 1;
    }
    const width = lengths.length;
    const reach = (this.reach = new Int32Array(this.size * width));
    for (const node of sorted) reach.set(lengths, node * width);
    for (const node of sorted.reverse()) {
      reach[node * width + chainOf[node]] = placeOf[node];
      for (const { from } of incoming[node]) {
        for (let chain = 0; chain < width; chain++)
          reach[from * width + chain] = Math.min(reach[from * width + chain], reach[node * width + chain]);
      }
    }
  }

  /** Answers a way back to the present. */
  mark(): () => void {
    const { trail, added, reach } = this;
    const cells = trail.length;
    const edges = added.length;
    this.recording = true;
    return () => {
      for (; trail.length > cells; trail.length -= 2)
        reach![trail.data[trail.length - 2]] = trail.data[trail.length - 1];
      while (added.length > edges) this.incoming[added.pop()!.to].pop();
      this.conflict = undefined;
      this.changed.clear();
    };
  }

  /** A total order that extends this one, and otherwise keeps to a preferred one. */
  sorted(preferred = [...this.incoming.keys()]): number[] {
    return groupsOf(preferred, (node) => this.incoming[node].map(({ from }) => from)).flat();
  }

  /** The shortest cycle through the conflict. */
  cycle(): Edge[] {
    const conflict = this.conflict!;
    const leaving = new Map([[conflict.from, conflict]]);
    for (const node of leaving.keys())
      for (const edge of this.incoming[node]) if (!leaving.has(edge.from)) leaving.set(edge.from, edge);
    const edges = [leaving.get(conflict.to)!];
    while (edges.at(-1) !== conflict) edges.push(leaving.get(edges.at(-1)!.to)!);
    return edges;
  }

  private spread(reach: Int32Array, from: number, to: number): void {
    const width = this.lengths.length;
    const gained: number[] = [];
    for (let chain = 0; chain < width; chain++)
      if (reach[to * width + chain] < reach[from * width + chain]) gained.push(chain);
    for (let pending = [from], node; (node = pending.pop()) !== undefined;) {
      poll();
      let grew = false;
      for (const chain of gained) {
        const cell = node * width + chain;
        if (reach[to * width + chain] >= reach[cell]) continue;
        if (this.recording) {
          this.trail.push(cell);
          this.trail.push(reach[cell]);
        }
        reach[cell] = reach[to * width + chain];
        grew = true;
      }
      if (!grew) continue;
      this.changed.add(node);
      for (const edge of this.incoming[node]) pending.push(edge.from);
    }
  }
}
