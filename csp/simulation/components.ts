/** Finds the processes that run side by side in a state, and follows them across a step. */
import { charge } from '../base/interrupts.js';
import { Handover } from '../semantics/control.js';
import type { Derivation, Move } from '../semantics/derivation.js';
import { holdsParallel, Operation, type Operator } from '../semantics/operation.js';
import type { Process } from '../semantics/process.js';
import { Hiding, Renaming } from '../semantics/relabelling.js';

export interface ComponentTerm {
  /** Tells it from the others for as long as the network keeps its shape. */
  readonly key: string;
  readonly state: Process;
}

export function hasParts(state: Process): state is Operation {
  if (!(state instanceof Operation) || state.operator.isOpaque) return false;
  return holdsParallel(state) && (state.operator.concurrent || state.operands.some(hasParts));
}

function leftmost(term: Process): Process {
  return term instanceof Operation ? leftmost(term.operands[0]) : term;
}

export function keyBelow(
  key: string,
  { operator, operands }: { operator: Operator; operands: readonly unknown[] },
  operand: number,
): string {
  // The components of `(A ||| B) ; (C ||| D)` are four. The tag of what waits stays the same when its values change.
  if (operator instanceof Handover) return `${key};${leftmost(operator.next).tag}`;
  return operands.length > 1 ? `${key}/${operand}` : key;
}

/** The processes that run side by side in a state. */
export function componentsOf(state: Process, key = ''): ComponentTerm[] {
  charge(2);
  if (!hasParts(state)) return [{ key, state }];
  return state.operands.flatMap((operand, i) => componentsOf(operand, keyBelow(key, state, i)));
}

/** The component that holds the operand at a path. */
export function componentAt(whole: Process, path: readonly number[]): ComponentTerm {
  let state = whole;
  let key = '';
  for (let depth = 0; depth < path.length && hasParts(state); depth++) {
    key = keyBelow(key, state, path[depth]);
    state = state.operands[path[depth]];
  }
  return { key, state };
}

/** A component without the hidings, renamings and priorities around it. */
function unwrapped(state: Process): Process {
  const isWrapped = state instanceof Operation && state.operands.length === 1 && !state.operator.isOpaque;
  return isWrapped && !(state.operator instanceof Handover) ? unwrapped(state.operands[0]) : state;
}

/** The states between which a component moves. In `P ; Q` the move is made by `P`, which knows nothing of what follows. */
export function endsOfMove(whole: Process, { target }: Derivation, move: Move): Pick<Move, 'from' | 'to'> {
  let before = whole;
  let after = target;
  for (let depth = 0; depth < move.path.length && hasParts(before); depth++) {
    if (!(after instanceof Operation) || !isAlike(before.operator, after.operator)) return move;
    before = before.operands[move.path[depth]];
    after = after.operands[move.path[depth]];
  }
  const from = unwrapped(before);
  const handsOver = from instanceof Operation && from.operator instanceof Handover && !hasParts(from);
  return handsOver ? { from, to: unwrapped(after) } : move;
}

/** Whether an operator is still in place after a step. A hiding or a renaming absorbs another that appears beneath it. */
export function isAlike(before: Operator, after: Operator): boolean {
  return before === after || (isRelabelling(before) && before.constructor === after.constructor);
}

export function isRelabelling(operator: Operator): boolean {
  return operator instanceof Hiding || operator instanceof Renaming;
}
