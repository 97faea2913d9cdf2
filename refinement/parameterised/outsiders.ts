/**
 * What the nodes outside a view can do. Whenever a node of a view is ready for a rule, that is published under the rest of the view.
 * An outsider may then take that step in any view, provided that it is published beside each k - 1 of the view's nodes.
 */
import { ListIndex } from '../lts/list-index.js';
import type { Skeleton } from './rows.js';
import { type LocalState, NOBODY } from './scenes.js';

/** A view with one node left out, and the identity that has each name in its code. */
export interface Remainder {
  readonly id: number;
  readonly identities: readonly number[];
}

/**
 * The nodes that are ready for one rule beside one remainder. A *signature* is a node's colours and skeletons, which are the same
 * beside any remainder. For each, this has the *descriptions* of such nodes before the step, and for each of those after it.
 */
export type OutsiderOffers = Map<number, Map<number, Set<number>>>;

export class Outsiders {
  private readonly keys = new ListIndex();
  private readonly lists = new ListIndex();
  private readonly ready: (OutsiderOffers | undefined)[] = [];
  private readonly watchers: (Set<number> | undefined)[] = [];
  private readonly scratch = new Int32Array(32);

  constructor(
    private readonly skeletons: readonly Skeleton[],
    private readonly wake: (view: number) => void,
  ) {}

  /** Numbers a question, such as whether a rule's actor is ready, with some identities that the remainder may or may not name. */
  keyOf({ id, identities }: Remainder, question: number, detail: number, values: readonly number[]): number {
    const { scratch } = this;
    scratch[0] = id;
    scratch[1] = question;
    scratch[2] = detail;
    for (let i = 0; i < values.length; i++) scratch[3 + i] = identities.indexOf(values[i]);
    return this.keys.add(scratch, 3 + values.length);
  }

  publish(key: number, signature: number, before: number, afters: readonly number[]): void {
    const readiness = (this.ready[key] ??= new Map());
    const befores = readiness.get(signature) ?? readiness.set(signature, new Map()).get(signature)!;
    let isNew = !befores.has(before);
    const known = befores.get(before) ?? befores.set(before, new Set()).get(before)!;
    for (const after of afters) isNew = known.size < known.add(after).size || isNew;
    if (!isNew) return;
    this.watchers[key]?.forEach(this.wake);
    this.watchers[key] = undefined;
  }

  /** What has been published so far. The view is woken if there is more. */
  read(key: number, view: number): OutsiderOffers | undefined {
    (this.watchers[key] ??= new Set()).add(view);
    return this.ready[key];
  }

  number(list: readonly number[]): number {
    return this.lists.add(Int32Array.from(list));
  }

  listOf(id: number): Int32Array {
    return this.lists.at(id);
  }

  /** Describes a node's components by the names of a remainder, and then by the rule's variables. */
  describe(
    locals: readonly Omit<LocalState, 'colours'>[],
    { identities }: Remainder,
    values: readonly number[],
  ): number {
    const list: number[] = [];
    for (const { skeleton, slots } of locals) {
      list.push(skeleton.id);
      for (const slot of slots) {
        const name = identities.indexOf(slot);
        list.push(name >= 0 ? name : NOBODY - 1 - values.indexOf(slot));
      }
    }
    return this.number(list);
  }

  /** The components that a description gives, unless they hold an identity that has no name. */
  described(id: number, { identities }: Remainder, values: readonly number[]): LocalState[] | undefined {
    const list = this.lists.at(id);
    const locals: LocalState[] = [];
    for (let at = 0; at < list.length;) {
      const skeleton = this.skeletons[list[at++]];
      const names = [...list.subarray(at, (at += skeleton.sorts.length))];
      if (names.includes(NOBODY)) return undefined;
      const slots = names.map((name) => (name >= 0 ? identities[name] : values[NOBODY - 1 - name]));
      locals.push({ skeleton, slots, colours: [] });
    }
    return locals;
  }
}
