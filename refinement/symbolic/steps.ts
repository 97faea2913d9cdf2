/** Single steps between single states, of which counterexamples are made. */
import { spend } from '../../csp/base/interrupts.js';
import type { Forest } from './forest.js';
import { targetsOf } from '../network/variables.js';
import type { Relation, ActionSuffix } from './relation.js';
import { EMPTY } from './forest.js';
import type { StateVector } from './sets.js';

export interface SymbolicStep {
  readonly event: number;
  readonly target: StateVector;
}

/** The first step from a state into a set that has one of its successors. */
export function moveInto(forest: Forest, relation: Relation, state: StateVector, into: number): SymbolicStep {
  const target = [...state];
  const follow = (suffix: ActionSuffix | undefined, level: number, node: number): boolean => {
    if (node === EMPTY || level === state.length) return node !== EMPTY;
    const isPart = suffix?.level === level;
    return (isPart ? targetsOf(suffix, state[level]) : [state[level]]).some((value) => {
      target[level] = value;
      return follow(isPart ? suffix.next : suffix, level + 1, forest.childOf(node, value));
    });
  };
  for (let level = 0, node = into; level < state.length && node !== EMPTY; level++) {
    const { groups } = relation.tiers[level];
    const moves = relation.tiers[level].movesFrom(state[level]);
    spend(moves.length);
    for (let i = 1; i < moves.length; i += 2) {
      const { suffix, actions } = groups[moves[i]];
      target[level] = moves[i + 1];
      if (follow(suffix.next, level + 1, forest.childOf(node, moves[i + 1])))
        return { event: actions[0].event, target };
    }
    target[level] = state[level];
    node = forest.childOf(node, state[level]);
  }
  throw new Error('a state of a diagram has lost its successor');
}
