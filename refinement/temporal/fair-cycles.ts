/**
 * Looks for a fair accepting cycle, by strongly connected components (Emerson and Lei, 1987). A component that
 * enables a strongly fair set and never takes it loses the states that enable it, and is split again.
 */
import { stronglyConnected } from '../../csp/base/strong-components.js';
import { poll } from '../../csp/base/interrupts.js';
import { Buckets } from '../lts/graph.js';
import type { Negation } from './negation.js';
import type { Label, TemporalProduct } from './product.js';

/** A cycle as the edges that lead from a node back to it. */
export interface Cycle {
  readonly node: number;
  readonly edges: number[];
}

/** What a cycle through some labels would leave undone. */
interface UnmetConditions {
  readonly postponed: bigint;
  readonly weak: bigint;
  readonly strong: bigint;
}

const isClear = ({ postponed, weak, strong }: UnmetConditions): boolean => (postponed | weak | strong) === 0n;

function debtsOf(labels: readonly Label[], { weak, strong }: Negation): UnmetConditions {
  let postponed = -1n;
  let sometimes = 0n;
  let always = -1n;
  for (const label of labels) {
    postponed &= label.postponed;
    sometimes |= label.letter;
    always &= label.letter;
  }
  return {
    postponed,
    weak: weak & (always >> 1n) & ~sometimes,
    strong: strong & (sometimes >> 1n) & ~sometimes,
  };
}

/** A fair accepting cycle among the expanded nodes, if there is one. */
export function fairCycle(product: TemporalProduct): Cycle | undefined {
  const { labels, negation, expanded } = product;
  const starts = product.starts.view();
  const labelOf = product.labelNumbers.view();
  /** The target of each edge. One that is ruled out has the target -1. */
  const targets = product.targets.view().slice();
  for (let edge = 0; edge < targets.length; edge++) if (targets[edge] >= expanded) targets[edge] = -1;

  for (let again = targets.length > 0; again;) {
    again = false;
    const { count, of } = stronglyConnected(starts, (edge) => targets[edge]);
    const { starts: bounds, items } = new Buckets(expanded, count, (node) => of[node]);
    const stamps = new Int32Array(labels.length).fill(-1);
    let nearest = Infinity;
    for (let component = 0; component < count; component++) {
      poll();
      const inside: Label[] = [];
      for (let i = bounds[component]; i < bounds[component + 1]; i++) {
        for (let edge = starts[items[i]]; edge < starts[items[i] + 1]; edge++) {
          if (targets[edge] < 0 || of[targets[edge]] !== component) targets[edge] = -1;
          else if (stamps[labelOf[edge]] !== component) {
            inside.push(labels[labelOf[edge]]);
            stamps[labelOf[edge]] = component;
          }
        }
      }
      if (inside.length === 0) continue;
      const debts = debtsOf(inside, negation);
      if (isClear(debts)) {
        nearest = Math.min(nearest, items[bounds[component]]);
        continue;
      }
      const isHopeless = (debts.postponed | debts.weak) !== 0n;
      again ||= !isHopeless;
      const banned = new Set(inside.filter(({ letter }) => isHopeless || (letter >> 1n) & debts.strong));
      for (let i = bounds[component]; i < bounds[component + 1]; i++) {
        for (let edge = starts[items[i]]; edge < starts[items[i] + 1]; edge++)
          if (isHopeless || banned.has(labels[labelOf[edge]])) targets[edge] = -1;
      }
    }
    if (nearest < Infinity) return { node: nearest, edges: cycleThrough(nearest, product, targets) };
  }
  return undefined;
}

/** A fair cycle through a node. It goes to the nearest edge that meets an unmet condition, until none is left, and comes home. */
function cycleThrough(home: number, product: TemporalProduct, targets: Int32Array): number[] {
  const starts = product.starts.view();
  const labelAt = (edge: number): Label => product.labels[product.labelNumbers.data[edge]];
  const pathTo = (from: number, isWanted: (edge: number) => boolean): number[] => {
    const ways = new Map<number, [edge: number, before: number] | undefined>([[from, undefined]]);
    for (const node of ways.keys()) {
      poll();
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        if (targets[edge] < 0) continue;
        if (!ways.has(targets[edge])) ways.set(targets[edge], [edge, node]);
        if (!isWanted(edge)) continue;
        const path = [edge];
        for (let way = ways.get(node); way; way = ways.get(way[1])) path.push(way[0]);
        return path.reverse();
      }
    }
    throw new Error('a fair component has no fair cycle');
  };

  const isHomeward = (edge: number): boolean => targets[edge] === home;
  const shortest = pathTo(home, isHomeward);
  if (isClear(debtsOf(shortest.map(labelAt), product.negation))) return shortest;
  const postponed = product.labels.reduce((all, label) => all | label.postponed, 0n);
  for (let edges: number[] = []; ;) {
    const at = edges.length > 0 ? targets[edges.at(-1)!] : home;
    const debts =
      edges.length > 0
        ? debtsOf(edges.map(labelAt), product.negation)
        : { postponed, weak: product.negation.weak, strong: 0n };
    const isDone = isClear(debts);
    if (isDone && at === home && edges.length > 0) return edges;
    const pays = (edge: number): boolean => {
      const { letter, postponed } = labelAt(edge);
      return (
        ((debts.postponed & ~postponed) |
          (debts.weak & (letter | ~(letter >> 1n))) |
          (debts.strong & letter)) !==
        0n
      );
    };
    edges = edges.concat(pathTo(at, isDone ? isHomeward : pays));
  }
}
