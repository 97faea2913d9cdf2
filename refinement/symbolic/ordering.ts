/**
 * Orders the variables so that those which act together lie close together. The size of a diagram can change
 * exponentially with the order, and no heuristic is best everywhere, so this offers several.
 */
import { poll } from '../../csp/base/interrupts.js';

/** The index of the variable at each level. */
export type VariableOrder = readonly number[];
/** The variables of an action. */
type Hyperedge = readonly number[];

const FORCE_ROUNDS = 200;
const SIFTING_WORK = 3_000_000;

class Hypergraph {
  readonly groups: Hyperedge[];
  /** For each variable, the groups that it is in. */
  readonly memberships: Hyperedge[][];

  constructor(
    readonly size: number,
    all: readonly Hyperedge[],
  ) {
    const distinct = new Map(all.map((group) => [group.toSorted((a, b) => a - b).join(), group]));
    // A group of every variable is as long in one order as in another.
    this.groups = [...distinct.values()].filter(({ length }) => length > 1 && length < size);
    this.memberships = Array.from({ length: size }, () => []);
    for (const group of this.groups) for (const member of group) this.memberships[member].push(group);
  }

  /** The sum over the groups of the levels that they span. */
  spanOf(order: VariableOrder): number {
    const levels = levelsOf(order);
    return this.groups.reduce((sum, group) => sum + bottomOf(group, levels) - topOf(group, levels), 0);
  }

  /** An order or its reverse, whichever has the actions start lower. Saturation does best that way. */
  upright(order: VariableOrder): VariableOrder {
    const levels = levelsOf(order);
    const lean = this.groups.reduce(
      (sum, group) => sum + topOf(group, levels) + bottomOf(group, levels) - (this.size - 1),
      0,
    );
    return lean >= 0 ? order : order.toReversed();
  }
}

function levelsOf(order: VariableOrder): number[] {
  const levels = [...order];
  order.forEach((variable, level) => (levels[variable] = level));
  return levels;
}

function topOf(group: Hyperedge, levels: readonly number[]): number {
  let top = levels.length;
  for (const member of group) top = Math.min(top, levels[member]);
  return top;
}

function bottomOf(group: Hyperedge, levels: readonly number[]): number {
  let bottom = 0;
  for (const member of group) bottom = Math.max(bottom, levels[member]);
  return bottom;
}

/** Moves each variable to the mean of its groups' centres, again and again (Aloul, Markov and Sakallah, 2003). */
function force(graph: Hypergraph, start: VariableOrder): VariableOrder {
  let best = start;
  let least = graph.spanOf(start);
  for (let round = 0, order = start; round < FORCE_ROUNDS; round++) {
    const levels = levelsOf(order);
    const pulls = levels.map(() => 0);
    for (const group of graph.groups) {
      poll();
      const centre = group.reduce((sum, member) => sum + levels[member], 0) / group.length;
      for (const member of group) pulls[member] += centre / graph.memberships[member].length;
    }
    const next = order.toSorted((a, b) => pulls[a] - pulls[b]);
    if (next.every((variable, level) => variable === order[level])) break;
    order = next;
    const span = graph.spanOf(order);
    if (span < least) [best, least] = [order, span];
  }
  return best;
}

/**
 * Grows the order from one end, always by the variable that leaves the fewest groups cut, and among those by the one
 * most lately touched. Unlike FORCE, it finishes one cluster before it starts another.
 */
function greedy({ size, memberships, groups }: Hypergraph): VariableOrder {
  const placed = new Map<Hyperedge, number>(groups.map((group) => [group, 0]));
  const left = new Set(Array.from({ length: size }, (_, variable) => variable));
  const touched = memberships.map(() => 0);
  const growth = memberships.map(({ length }) => length);
  const order: number[] = [];
  while (left.size > 0) {
    const rank = (variable: number): number =>
      (touched[variable] > 0 ? 0 : 2 * size * (groups.length + 1)) +
      growth[variable] * size -
      touched[variable];
    let next = -1;
    for (const variable of left) if (next < 0 || rank(variable) < rank(next)) next = variable;
    poll();
    left.delete(next);
    order.push(next);
    for (const group of memberships[next]) {
      const count = placed.get(group)! + 1;
      placed.set(group, count);
      for (const member of group) {
        touched[member] = order.length;
        growth[member] -= Number(count === 1) + Number(count === group.length - 1);
      }
    }
  }
  return order;
}

/** Moves each variable in turn to the level where the total span is least, as far as an allowance goes. */
function sift({ size, memberships }: Hypergraph, start: VariableOrder): VariableOrder {
  const order = [...start];
  const levels = levelsOf(order);
  let work = 0;
  const spanAround = (variable: number): number => {
    let span = 0;
    for (const group of memberships[variable]) {
      span += bottomOf(group, levels) - topOf(group, levels);
      work += group.length;
    }
    return span;
  };
  const exchange = (upper: number): void => {
    [order[upper], order[upper + 1]] = [order[upper + 1], order[upper]];
    levels[order[upper]] = upper;
    levels[order[upper + 1]] = upper + 1;
    work++;
  };
  const step = (upper: number): number => {
    const before = spanAround(order[upper]) + spanAround(order[upper + 1]);
    exchange(upper);
    return spanAround(order[upper]) + spanAround(order[upper + 1]) - before;
  };
  for (let hasGained = true; hasGained;) {
    hasGained = false;
    for (let variable = 0; variable < size && work < SIFTING_WORK; variable++) {
      poll();
      const home = levels[variable];
      let best = home;
      let least = 0;
      for (const direction of [-1, 1]) {
        for (let change = 0, level = home + direction; level >= 0 && level < size; level += direction) {
          change += step(Math.min(level, level - direction));
          if (change < least) [best, least] = [level, change];
        }
        const rest = direction < 0 ? home : best;
        while (levels[variable] !== rest) exchange(levels[variable] - Number(levels[variable] > rest));
      }
      hasGained ||= least < 0;
    }
  }
  return order;
}

/** Distinct orders, the most promising first. */
export function ordersFor(size: number, groups: readonly Hyperedge[]): VariableOrder[] {
  const graph = new Hypergraph(size, groups);
  const written = Array.from({ length: size }, (_, variable) => variable);
  const grown = greedy(graph);
  const improved = [grown, force(graph, written)]
    .map((order) => graph.upright(sift(graph, order)))
    .sort((a, b) => graph.spanOf(a) - graph.spanOf(b));
  const orders = [...improved, grown, written].flatMap((order) => [order, order.toReversed()]);
  return [...new Map(orders.map((order) => [order.join(), order])).values()];
}
