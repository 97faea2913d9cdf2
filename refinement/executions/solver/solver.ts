/**
 * Searches for an order with no cycle. Rules of the form "if a is before b, then ..." are applied until nothing
 * follows; then one open choice is made. A choice that has just failed is tried first, so that the search does
 * not wander among choices that have no bearing on it (Gay and others, "Conflict ordering search", 2015).
 */
import { poll } from '../../../csp/base/interrupts.js';
import { groupBy } from '../../../csp/base/grouping.js';
import { PartialOrder } from './order.js';

/** A choice that the solver must make. It answers its alternatives, or nothing if it is settled. */
export type Disjunction = () => (() => void)[] | undefined;

/** Hears that a is before b. It answers true if that says all there is to say about what follows b in its chain. */
export type Consequence = (a: number, b: number) => boolean;

interface OrderWatch {
  readonly nodes: readonly number[];
  readonly then: Consequence;
  /** Whether each pair must be put in some order. */
  readonly total: boolean;
  chains?: number[][];
}

interface Decision {
  readonly choice: Disjunction;
  readonly alternatives: (() => void)[];
  readonly undo: () => void;
  readonly cursor: number;
}

const MAX_CONFLICTS_KEPT = 64;

export class Solver {
  readonly order = new PartialOrder();
  /** Choices to make before any pair is ordered. */
  readonly choices: Disjunction[] = [];
  private readonly watches: OrderWatch[][] = [];
  private readonly undoings: (() => void)[] = [];
  private agenda: number[] = [];
  private cursor = 0;

  whenBefore(firsts: readonly number[], nodes: readonly number[], then: Consequence, total: boolean): void {
    const watch = { nodes, then, total };
    for (const node of firsts) (this.watches[node] ??= []).push(watch);
  }

  onUndo(step: () => void): void {
    this.undoings.push(step);
  }

  /** Applies the rules until nothing more follows, and says whether there is still no cycle. */
  propagate(): boolean {
    const { order } = this;
    for (const a of order.changed) {
      poll();
      order.changed.delete(a);
      for (const watch of this.watches[a] ?? []) {
        for (const chain of this.chainsOf(watch)) {
          let i = this.firstReached(a, chain);
          while (i < chain.length && (chain[i] === a || !watch.then(a, chain[i]))) i++;
        }
      }
      if (order.conflict) break;
    }
    return !order.conflict;
  }

  search(): boolean {
    const { order } = this;
    const followers = new Map(this.watches.flatMap((_, node) => [[node, order.followers(node)]]));
    this.agenda = [...followers.keys()].sort((a, b) => followers.get(b)! - followers.get(a)!);
    const stack: Decision[] = [];
    let conflicts: Disjunction[] = [];
    for (;;) {
      const choice = conflicts.find((each) => each()) ?? this.nextChoice();
      if (!choice) return true;
      stack.push({ choice, alternatives: choice()!, undo: this.mark(), cursor: this.cursor });
      for (;;) {
        const top = stack.at(-1);
        if (!top) return false;
        top.undo();
        this.cursor = top.cursor;
        const alternative = top.alternatives.shift();
        if (!alternative) {
          stack.pop();
          continue;
        }
        alternative();
        if (this.propagate()) break;
        conflicts = [top.choice, ...conflicts.filter((each) => each !== top.choice)].slice(
          0,
          MAX_CONFLICTS_KEPT,
        );
      }
    }
  }

  private mark(): () => void {
    const undoOrder = this.order.mark();
    const count = this.undoings.length;
    return () => {
      undoOrder();
      while (this.undoings.length > count) this.undoings.pop()!();
    };
  }

  private nextChoice(): Disjunction | undefined {
    const { choices, agenda, order } = this;
    for (; this.cursor < choices.length; this.cursor++)
      if (choices[this.cursor]()) return choices[this.cursor];
    for (; this.cursor < choices.length + agenda.length; this.cursor++) {
      const a = agenda[this.cursor - choices.length];
      for (const watch of this.watches[a]) {
        for (const chain of watch.total ? this.chainsOf(watch) : []) {
          const first = firstWhere(chain, (b) => !order.reaches(b, a));
          if (first < this.firstReached(a, chain)) return this.pair(a, chain[first]);
        }
      }
    }
    return undefined;
  }

  private pair(a: number, b: number): Disjunction {
    const { order } = this;
    return () => {
      if (order.reaches(a, b) || order.reaches(b, a)) return undefined;
      const ways = [() => order.add(a, b, 'a choice'), () => order.add(b, a, 'a choice')];
      return order.followers(a) >= order.followers(b) ? ways : ways.reverse();
    };
  }

  private firstReached(a: number, chain: number[]): number {
    const { order } = this;
    const place = order.firstAfter(a, order.chainOf[chain[0]]);
    return firstWhere(chain, (b) => order.placeOf[b] >= place);
  }

  private chainsOf(watch: OrderWatch): number[][] {
    const { chainOf, placeOf } = this.order;
    return (watch.chains ??= [
      ...groupBy(
        watch.nodes.toSorted((a, b) => placeOf[a] - placeOf[b]),
        (node) => chainOf[node],
      ).values(),
    ]);
  }
}

function firstWhere(nodes: number[], test: (node: number) => boolean): number {
  let low = 0;
  for (let high = nodes.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(nodes[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
