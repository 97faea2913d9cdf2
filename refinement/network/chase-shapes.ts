/**
 * Decides which chases go into the tables, and prepares them. A chase runs between two states of the search, where
 * no row can be written. So it needs a fixed shell over components that are small enough to tabulate in full.
 */
import { collecting } from '../../csp/base/diagnostic.js';
import { poll, within } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { CHASE } from '../../csp/semantics/chase.js';
import { holdsParallel, Operation } from '../../csp/semantics/operation.js';
import { DIV, type Process, transitionsOf } from '../../csp/semantics/process.js';
import { Hiding, Renaming } from '../../csp/semantics/relabelling.js';
import type { Shape, Slot, SlotOwner } from './slot.js';

const MOST_STATES = threshold('search: states of the components beneath a chase', 50_000, [3]);
/** A bound on the work of listing the components. Few states may still have many transitions, or cost more and more. */
const MOST_WORK = 2_000_000;
const TABLED = path('search: a chase in the tables');
const REFUSED = path('search: a chase left as a term');

/**
 * Whether a state is a network whose first hidden step the tables can tell. A renaming inside a parallel could
 * merge two events, whose order would then depend on the row.
 */
export function isChasable(state: Process, isPartner = false): boolean {
  if (!holdsParallel(state)) return false;
  poll();
  const { operator, operands } = state;
  const isFixed =
    operator.concurrent || operator instanceof Hiding || (operator instanceof Renaming && !isPartner);
  return (
    isFixed &&
    operands.every(
      (operand) => !holdsParallel(operand) || isChasable(operand, isPartner || operator.concurrent),
    )
  );
}

export class ChaseShapes {
  private readonly shapes: Shape[] = [];
  /** The slots whose chases have proved too large. */
  private readonly refused = new Set<Slot>();
  private isStale = false;

  constructor(private readonly network: SlotOwner) {}

  /** Whether a slot can hold a chase as a shape. It has room for one shell only. */
  admits(slot: Slot, { operands: [inner] }: Operation): boolean {
    if (this.refused.has(slot)) return false;
    const starts: Process[] = [];
    if (!collectComponents(inner, slot.shapes.get(CHASE)?.operands[0], starts)) return false;
    if (areSmall(starts)) return (this.isStale = true);
    REFUSED.taken++;
    this.refused.add(slot);
    return false;
  }

  enter(shape: Shape): void {
    TABLED.taken++;
    this.shapes.push(shape);
  }

  /** Writes every row beneath each chase. */
  tabulate(): void {
    if (!this.isStale) return;
    this.isStale = false;
    const { tables } = this.network;
    for (const slot of this.shapes.flatMap((shape) => shape.descendants()))
      for (let value = 0; value < slot.count; value++) slot.fillAhead(value);
    const added = this.shapes.slice(tables.chases.length).map((shape) => ({
      field: shape.slot.index,
      value: shape.value,
      fields: shape.descendants().map(({ index }) => index),
      divergence: this.network.patchTo(shape, new Operation(CHASE, [DIV])),
    }));
    tables.chases = [...tables.chases, ...added];
    tables.changed = true;
  }
}

/** Lists the components that a slot has not met, unless the slot has another shell than the state. */
function collectComponents(state: Process, slot: Slot | undefined, into: Process[]): boolean {
  if (!holdsParallel(state)) {
    if (!slot?.knows(state)) into.push(state);
    return !slot || slot.shapes.size === 0;
  }
  const shape = slot?.shapes.get(state.operator);
  if (slot && !shape) return false;
  return state.operands.every((operand, i) => collectComponents(operand, shape?.operands[i], into));
}

function areSmall(starts: readonly Process[]): boolean {
  const reached = new Set(starts);
  const list = (): boolean => {
    for (const state of reached) {
      if (reached.size > MOST_STATES.value || holdsParallel(state)) return false;
      for (const { target } of collecting([], () => transitionsOf(state)) ?? []) reached.add(target);
    }
    return true;
  };
  return within(MOST_WORK, list)?.value ?? false;
}
