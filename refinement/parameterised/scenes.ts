/**
 * A *scene* is the shared components and a few nodes. The first k nodes are the view's. Position k is for its context, a node that
 * is known to exist, and position k + 1 is for an outsider while it takes a step. Identities are numbers, which a code renames
 * in the order in which they come.
 */
import { ListIndex } from '../lts/list-index.js';
import { type ComponentKind, NO_COLOUR, type Skeleton } from './rows.js';
import type { GenericSystem } from './system.js';

/** At a position with no node, and in a description, for an identity that has no name there. */
export const NOBODY = -1;
/** Identities from this index up are in no stored scene, so a step can take new ones from there. */
export const FIRST_NEW = 200;

/** The state of one component. Its colours are those of the nodes, by position. */
export interface LocalState {
  readonly skeleton: Skeleton;
  readonly slots: readonly number[];
  readonly colours: readonly number[];
}

export interface NodeScene {
  /** The identity of the node at each position. */
  readonly nodes: readonly number[];
  /** The shared components, and then those of each position. A context has no monitors. */
  readonly locals: readonly (LocalState | undefined)[];
}

export function permutationsOf(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first) =>
    permutationsOf(items.filter((each) => each !== first)).map((rest) => [first, ...rest]),
  );
}

export class Scenes {
  readonly sortCount: number;
  /** The identities of the scene that was last encoded, by their new names. */
  readonly renamed: number[] = [];
  /** How many of a node's components are not monitors. */
  readonly working: number;
  private readonly index = new ListIndex();
  private readonly orders: number[][];
  private code = new Int32Array(4096);
  private length = 0;
  private readonly names: number[] = [];
  private readonly next: number[];
  private readonly skeletons: readonly Skeleton[];

  constructor(
    private readonly system: GenericSystem,
    readonly k: number,
  ) {
    const { sorts, skeletons } = system.network.family;
    this.sortCount = sorts.length;
    this.next = sorts.map(() => 0);
    this.skeletons = skeletons.all;
    this.orders = permutationsOf([...Array(k).keys()]);
    this.working = system.owned.filter(({ isMonitor }) => !isMonitor).length;
  }

  get bytes(): number {
    return 4 * this.index.items.length + 200 * this.index.size;
  }

  identity(sort: number, index: number): number {
    return index * this.sortCount + sort;
  }

  /** Where a node's component is in `locals`. */
  placeOf(position: number, kind: number): number {
    return this.system.shared.length + position * this.system.owned.length + kind;
  }

  kindAt(place: number): ComponentKind {
    const { shared, owned } = this.system;
    return place < shared.length ? shared[place] : owned[(place - shared.length) % owned.length];
  }

  initial(): NodeScene {
    const { shared, owned, nodeSort } = this.system;
    const nodes = Array.from({ length: this.k }, (_, i) => this.identity(nodeSort, i));
    const start = ({ initial, initialColours }: ComponentKind, slots: number[]): LocalState => ({
      skeleton: initial,
      slots,
      colours: nodes.map((node) => (slots.includes(node) ? NO_COLOUR : initialColours[nodeSort])),
    });
    const locals = [
      ...shared.map((kind) => start(kind, [])),
      ...nodes.flatMap((node) => owned.map((kind) => start(kind, [node]))),
    ];
    return { nodes: [...nodes, NOBODY], locals };
  }

  /** Numbers the shared components with the nodes at some positions, in that order. */
  project(scene: NodeScene, order: readonly number[]): number {
    this.write(scene, order);
    return this.index.add(this.code, this.length);
  }

  /** Numbers a view without its context, in whichever order of its nodes comes first. */
  plain(scene: NodeScene): { id: number; order: readonly number[] } {
    let [order] = this.orders;
    if (this.orders.length > 1) {
      const rankOf = (position: number): number => {
        let rank = 0;
        const node = scene.nodes[position];
        for (let kind = 0; kind < this.system.owned.length; kind++)
          rank = (Math.imul(rank, 31) + scene.locals[this.placeOf(position, kind)]!.skeleton.id) | 0;
        for (let place = 0; place < this.system.shared.length; place++) {
          const { colours, slots } = scene.locals[place]!;
          rank = (Math.imul(rank, 31) + colours[position] + 64 * slots.indexOf(node)) | 0;
        }
        return rank;
      };
      const ranks = order.map(rankOf);
      order = order.toSorted((a, b) => ranks[a] - ranks[b]);
    }
    return { id: this.project(scene, order), order };
  }

  /** Numbers a view whose context is at some position. */
  withContext(scene: NodeScene, order: readonly number[], context: number): number {
    this.write(scene, order);
    this.push(this.nameOf(scene.nodes[context]));
    for (let place = 0; place < this.system.shared.length; place++)
      this.push(scene.locals[place]!.colours[context]);
    for (let kind = 0; kind < this.working; kind++)
      this.writeLocal(scene.locals[this.placeOf(context, kind)]!, []);
    return this.index.add(this.code, this.length);
  }

  view(id: number): NodeScene {
    const { k, system } = this;
    const code = this.index.at(id);
    let at = 1;
    const read = (count: number): number[] => Array.from(code.subarray(at, (at += count)));
    const readLocal = (colours: number): { skeleton: Skeleton; slots: number[]; colours: number[] } => {
      const skeleton = this.skeletons[code[at++]];
      return { skeleton, slots: read(skeleton.sorts.length), colours: read(colours) };
    };
    const nodes = Array.from({ length: k }, (_, i) => this.identity(system.nodeSort, i));
    const locals = Array.from({ length: this.placeOf(k, 0) }, () => readLocal(k));
    if (at === code.length) return { nodes: [...nodes, NOBODY], locals };
    nodes.push(code[at++]);
    for (let place = 0; place < system.shared.length; place++) locals[place].colours.push(code[at++]);
    for (let kind = 0; kind < this.working; kind++) locals.push(readLocal(0));
    return { nodes, locals };
  }

  private write({ nodes, locals }: NodeScene, order: readonly number[]): void {
    const { shared, owned } = this.system;
    for (const identity of this.renamed) if (identity !== undefined) this.names[identity] = NOBODY;
    this.renamed.length = this.length = 0;
    this.next.fill(0);
    this.push(order.length);
    for (const position of order) this.nameOf(nodes[position]);
    for (let place = 0; place < shared.length; place++) this.writeLocal(locals[place]!, order);
    for (const position of order)
      for (let kind = 0; kind < owned.length; kind++)
        this.writeLocal(locals[this.placeOf(position, kind)]!, order);
  }

  private writeLocal({ skeleton, slots, colours }: LocalState, order: readonly number[]): void {
    this.push(skeleton.id);
    for (let i = 0; i < slots.length; i++) this.push(this.nameOf(slots[i]));
    for (let i = 0; i < order.length; i++) this.push(colours[order[i]]);
  }

  private nameOf(identity: number): number {
    const { names } = this;
    while (names.length <= identity) names.push(NOBODY);
    if (names[identity] === NOBODY) {
      const sort = identity % this.sortCount;
      this.renamed[(names[identity] = this.identity(sort, this.next[sort]++))] = identity;
    }
    return names[identity];
  }

  private push(item: number): void {
    if (this.length === this.code.length) this.code = Int32Array.from([...this.code, ...this.code]);
    this.code[this.length++] = item;
  }
}
