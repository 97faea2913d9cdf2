/** Actions laid out along an order of levels. */
import { TAU } from '../../csp/semantics/events.js';
import { Operations } from './cache.js';
import type { StateVector } from './sets.js';
import type { Action, ActionPart, System } from '../network/system.js';
import { targetsOf, type Variable } from '../network/variables.js';

/** The parts of an action from one level down. Actions that end alike share them, and so share cached results. */
export interface ActionSuffix {
  readonly level: number;
  readonly variable: Variable;
  readonly event: number;
  /** The value that the variable takes in place of the target in its row, or -1. */
  readonly forced: number;
  readonly next: ActionSuffix | undefined;
  /** The first of the suffix's operation numbers in the cache. */
  readonly operation: number;
}

/** What is added to `operation`, of a suffix or a relation, for each thing that can be done with it. */
export const SATURATED_IMAGE = 0;
export const IMAGE = 1;
export const SOURCES = 2;
export const DISABLED = 3;
const KINDS = 4;

/** The actions whose parts make one and the same whole suffix. */
export interface ActionGroup {
  readonly index: number;
  readonly suffix: ActionSuffix;
  readonly actions: Action[];
}

/** The actions whose highest part is at one level. */
class Tier {
  readonly groups: ActionGroup[] = [];
  private readonly bySuffix = new Map<ActionSuffix, ActionGroup>();
  private readonly byEvent = new Map<number, ActionGroup[]>();
  /** For each value, the number of groups when it was written, and then pairs of a group's index and a target. */
  private readonly moves: number[][] = [];

  constructor(private readonly variable: Variable) {}

  add(suffix: ActionSuffix, action: Action): void {
    if (this.bySuffix.get(suffix)?.actions.push(action)) return;
    const group = { index: this.groups.length, suffix, actions: [action] };
    this.groups.push(group);
    this.bySuffix.set(suffix, group);
    if (!this.byEvent.get(suffix.event)?.push(group)) this.byEvent.set(suffix.event, [group]);
  }

  /** The moves from a value: from index 1 on, pairs of a group's index and a target. */
  movesFrom(value: number): readonly number[] {
    const known = value < this.moves.length ? this.moves[value] : UNWRITTEN;
    if (known[0] === this.groups.length) return known;
    return known !== UNWRITTEN && this.groups.length - known[0] < known.length
      ? this.addMoves(value, known)
      : this.writeMoves(value);
  }

  /** A wide row may be asked for again after each new action, so it takes just the new ones. */
  private addMoves(value: number, moves: number[]): number[] {
    for (; moves[0] < this.groups.length; moves[0]++) {
      const { index, suffix } = this.groups[moves[0]];
      for (const target of targetsOf(suffix, value)) moves.push(index, target);
    }
    return moves;
  }

  private writeMoves(value: number): number[] {
    const { variable, byEvent } = this;
    const pairs = variable.pairs.data;
    const moves = [this.groups.length];
    for (const event of variable.eventsAmong(value, byEvent)) {
      for (const { index, suffix } of byEvent.get(event) ?? []) {
        for (let at = variable.seek(value, event); pairs[at] === event; at += 2)
          moves.push(index, suffix.forced < 0 ? pairs[at + 1] : suffix.forced);
      }
    }
    while (this.moves.length < value) this.moves.push(UNWRITTEN);
    return (this.moves[value] = moves);
  }
}

const UNWRITTEN = [-1];

export interface Relation {
  /** The tier at each level. */
  readonly tiers: readonly Tier[];
  readonly operation: number;
}

export class Encoding {
  readonly operations = new Operations();
  /** The level of each variable, by its index. */
  readonly levels: number[] = [];
  readonly all: Relation;
  readonly hidden: Relation;
  private readonly byEvent = new Map<number, Action[]>();
  private readonly suffixes = new Map<string, ActionSuffix>();
  /** How many of the system's actions the encoding holds. */
  actionsSeen = 0;

  constructor(
    readonly system: System,
    /** The variable at each level. */
    readonly variables: readonly Variable[],
  ) {
    variables.forEach(({ index }, level) => (this.levels[index] = level));
    [this.all, this.hidden] = [0, 1].map(() => ({
      tiers: variables.map((variable) => new Tier(variable)),
      operation: this.operations.reserve(KINDS),
    }));
  }

  get initial(): StateVector {
    const { initial } = this.system;
    const state = this.variables.map(({ index }) => initial[index]);
    state.forEach((value, level) => this.reach(level, value));
    return state;
  }

  /** Writes a value's row and takes in any new actions, as must be done before the value enters a diagram. */
  reach(level: number, value: number): void {
    const { system } = this;
    system.reach(this.variables[level], value);
    while (this.actionsSeen < system.actions.length) this.add(system.actions[this.actionsSeen++]);
  }

  /** The events of the actions so far. */
  get events(): number[] {
    return [...this.byEvent.keys()];
  }

  actionsWith(event: number): readonly Action[] {
    return this.byEvent.get(event) ?? [];
  }

  private add(action: Action): void {
    const suffix = this.suffixOf(action.parts);
    this.all.tiers[suffix.level].add(suffix, action);
    if (action.event === TAU) this.hidden.tiers[suffix.level].add(suffix, action);
    if (!this.byEvent.get(action.event)?.push(action)) this.byEvent.set(action.event, [action]);
  }

  suffixOf(parts: readonly ActionPart[]): ActionSuffix {
    const { levels } = this;
    let next: ActionSuffix | undefined;
    for (const part of parts.toSorted((a, b) => levels[b.variable.index] - levels[a.variable.index])) {
      const { variable, event, forced = -1 } = part;
      const key = `${variable.index} ${event} ${forced} ${next?.operation}`;
      let suffix = this.suffixes.get(key);
      if (!suffix) {
        const operation = this.operations.reserve(KINDS);
        this.suffixes.set(
          key,
          (suffix = { level: levels[variable.index], variable, event, forced, next, operation }),
        );
      }
      next = suffix;
    }
    return next!;
  }
}
