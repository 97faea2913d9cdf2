/** One step of a relation, forwards or backwards, on sets of states. */
import { spend } from '../../csp/base/interrupts.js';
import { COSTS } from '../scheduler/weights.js';
import { targetsOf } from '../network/variables.js';
import { Accumulator } from './accumulator.js';
import { MISS } from './cache.js';
import { EMPTY, type Forest } from './forest.js';
import { DISABLED, type Encoding, IMAGE, type Relation, SOURCES, type ActionSuffix } from './relation.js';
import { intersection, mapped, union } from './sets.js';

export class Images {
  private readonly frames: Accumulator[];
  /** The first of the operations of `afterTier`, one for each level. */
  private readonly tierOperations: number;

  constructor(
    private readonly forest: Forest,
    private readonly encoding: Encoding,
  ) {
    this.frames = encoding.variables.map(() => new Accumulator(forest));
    this.tierOperations = encoding.operations.reserve(forest.levels);
  }

  /** Forgets the nodes that an operation had half made when it was cut off. */
  clear(): void {
    for (const frame of this.frames) frame.clear();
  }

  /** The successors of some states. */
  after(states: number, level = 0): number {
    if (states === EMPTY || level === this.forest.levels) return EMPTY;
    return this.gather(this.encoding.all.operation + IMAGE, level, states, (value, child) => {
      this.add(level, value, this.after(child, level + 1));
      this.addMoves(level, value, child);
    });
  }

  /** The successors of some states by the actions of one tier alone. */
  afterTier(tier: number, states: number, level = 0): number {
    const operation = this.tierOperations + tier;
    return level < tier
      ? mapped(this.forest, operation, states, EMPTY, (_, child) => this.afterTier(tier, child, level + 1))
      : this.gather(operation, level, states, (value, child) => this.addMoves(level, value, child));
  }

  private addMoves(level: number, value: number, child: number): void {
    const tier = this.encoding.all.tiers[level];
    const moves = tier.movesFrom(value);
    spend(moves.length);
    for (let i = 1; i < moves.length; i += 2)
      this.add(level, moves[i + 1], this.afterSuffix(tier.groups[moves[i]].suffix.next, level + 1, child));
  }

  private afterSuffix(suffix: ActionSuffix | undefined, level: number, states: number): number {
    if (!suffix) return states;
    const known = this.forest.cache.get(suffix.operation + IMAGE, states, EMPTY);
    if (known !== MISS) return known;
    return this.gather(suffix.operation + IMAGE, level, states, (value, child) => {
      if (level < suffix.level) return this.add(level, value, this.afterSuffix(suffix, level + 1, child));
      for (const target of targetsOf(suffix, value))
        this.add(level, target, this.afterSuffix(suffix.next, level + 1, child));
    });
  }

  private add(level: number, value: number, child: number): void {
    if (child === EMPTY) return;
    this.encoding.reach(level, value);
    this.frames[level].add(value, child);
  }

  /** The node with all that `visit` adds for the edges of another. */
  private gather(
    operation: number,
    level: number,
    node: number,
    visit: (value: number, child: number) => void,
  ): number {
    const { forest } = this;
    const known = forest.cache.get(operation, node, EMPTY);
    if (known !== MISS) return known;
    const edges = forest.edges.data;
    const start = forest.starts.data[node];
    const end = forest.endOf(node);
    spend(2 * COSTS.diagramCall + end - start);
    for (let at = start; at < end; at += 2) visit(edges[at], edges[at + 1]);
    return forest.cache.set(operation, node, EMPTY, this.frames[level].finish());
  }

  /** Those of some states that have a successor among some others. */
  sources(relation: Relation, states: number, into: number, level = 0): number {
    const { forest } = this;
    if (states === EMPTY || into === EMPTY || level === forest.levels) return EMPTY;
    const tier = relation.tiers[level];
    return mapped(forest, relation.operation + SOURCES, states, into, (value, child) => {
      let found = this.sources(relation, child, forest.childOf(into, value), level + 1);
      const moves = tier.movesFrom(value);
      spend(moves.length);
      for (let i = 1; i < moves.length && found !== child; i += 2) {
        const { next } = tier.groups[moves[i]].suffix;
        found = union(
          forest,
          found,
          this.sourcesOfSuffix(next, level + 1, child, forest.childOf(into, moves[i + 1])),
        );
      }
      return found;
    });
  }

  private sourcesOfSuffix(
    suffix: ActionSuffix | undefined,
    level: number,
    states: number,
    into: number,
  ): number {
    const { forest } = this;
    if (!suffix || into === EMPTY) return intersection(forest, states, into);
    return mapped(forest, suffix.operation + SOURCES, states, into, (value, child) => {
      if (level < suffix.level)
        return this.sourcesOfSuffix(suffix, level + 1, child, forest.childOf(into, value));
      let found = EMPTY;
      for (const target of targetsOf(suffix, value))
        found = union(
          forest,
          found,
          this.sourcesOfSuffix(suffix.next, level + 1, child, forest.childOf(into, target)),
        );
      return found;
    });
  }

  /** Those of some states that have no successor. */
  stuck(relation: Relation, states: number, level = 0): number {
    if (states === EMPTY || level === this.forest.levels) return states;
    const tier = relation.tiers[level];
    return mapped(this.forest, relation.operation + DISABLED, states, EMPTY, (value, child) => {
      let left = this.stuck(relation, child, level + 1);
      if (left === EMPTY) return EMPTY;
      const moves = tier.movesFrom(value);
      for (let i = 1; i < moves.length && left !== EMPTY; i += 2)
        left = this.disabling(tier.groups[moves[i]].suffix.next, left, level + 1);
      return left;
    });
  }

  /** Those of some states in which a suffix cannot be taken. */
  disabling(suffix: ActionSuffix | undefined, states: number, level = 0): number {
    if (!suffix || states === EMPTY) return EMPTY;
    const { variable, event } = suffix;
    return mapped(this.forest, suffix.operation + DISABLED, states, EMPTY, (value, child) => {
      if (level < suffix.level) return this.disabling(suffix, child, level + 1);
      const isOffered = variable.pairs.data[variable.seek(value, event)] === event;
      return isOffered ? this.disabling(suffix.next, child, level + 1) : child;
    });
  }
}
