/** Single steps between single states, of which counterexamples are made. */
import { spend } from '../../csp/base/interrupts.js';
import type { Forest } from './forest.js';
import { targetsOf } from '../network/variables.js';
import type { Relation, Tail } from './relation.js';
import { EMPTY } from './forest.js';
import type { State } from './sets.js';

export interface Move {
  readonly event: number;
  readonly target: State;
}

/** The first step from a state into a set that has one of its successors. */
export function moveInto(forest: Forest, relation: Relation, state: State, into: number): Move {
  const target = [...state];
  const follow = (tail: Tail | undefined, level: number, node: number): boolean => {
    if (node === EMPTY || level === state.length) return node !== EMPTY;
    const isPart = tail?.level === level;
    return (isPart ? targetsOf(tail, state[level]) : [state[level]]).some((value) => {
      target[level] = value;
      return follow(isPart ? tail.next : tail, level + 1, forest.childOf(node, value));
    });
  };
  for (let level = 0, node = into; level < state.length && node !== EMPTY; level++) {
    const { heads } = relation.tiers[level];
    const moves = relation.tiers[level].movesFrom(state[level]);
    spend(moves.length);
    for (let i = 1; i < moves.length; i += 2) {
      const { tail, actions } = heads[moves[i]];
      target[level] = moves[i + 1];
      if (follow(tail.next, level + 1, forest.childOf(node, moves[i + 1])))
        return { event: actions[0].event, target };
    }
    target[level] = state[level];
    node = forest.childOf(node, state[level]);
  }
  throw new Error('a state of a diagram has lost its successor');
}
