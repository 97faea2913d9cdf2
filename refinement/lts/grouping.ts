import { IntList } from './int-list.js';

/** A set of small numbers, in the order in which they were added. Clearing it costs only what it holds. */
export class IntSet {
  readonly members = new IntList();
  /** For each number, its place among the members plus one, or 0. */
  private readonly places = new IntList();

  /** Adds a number, and answers its place among the members. */
  add(item: number): number {
    const { places, members } = this;
    if (item >= places.length) places.extendTo(item + 1);
    if (places.data[item] === 0) {
      members.push(item);
      places.data[item] = members.length;
    }
    return places.data[item] - 1;
  }

  has(item: number): boolean {
    return item < this.places.length && this.places.data[item] !== 0;
  }

  clear(): void {
    const { members, places } = this;
    for (let i = 0; i < members.length; i++) places.data[members.data[i]] = 0;
    members.length = 0;
  }
}

/** Numbers grouped by a key, such as targets by their event. Groups and their items keep their order. */
export class Groups {
  private readonly keys = new IntSet();
  /** For each group, its first and last link. */
  private readonly ends = new IntList();
  /** Pairs of an item and the next link, or 0. */
  private readonly links = new IntList();

  get count(): number {
    return this.keys.members.length;
  }

  keyOf(group: number): number {
    return this.keys.members.data[group];
  }

  add(key: number, item: number): void {
    const { ends, links } = this;
    const at = 2 * this.keys.add(key);
    const link = links.length;
    links.push(item);
    links.push(0);
    if (at === ends.length) {
      ends.push(link);
      ends.push(link);
    } else {
      links.data[ends.data[at + 1] + 1] = link;
      ends.data[at + 1] = link;
    }
  }

  /** Makes a list hold just the items of a group. */
  read(group: number, into: IntList): void {
    const links = this.links.data;
    let link = this.ends.data[2 * group];
    into.length = 0;
    do into.push(links[link]);
    while ((link = links[link + 1]) !== 0);
  }

  clear(): void {
    this.keys.clear();
    this.ends.length = this.links.length = 0;
  }
}
