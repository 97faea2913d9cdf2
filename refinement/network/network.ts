/**
 * Splits a process into components under a shell of operators, so that the search need not touch terms.
 *
 * Each place in the term is a *slot*, with a field of its own. A slot holds either a plain state, whose
 * transitions are tabulated, or a *shape*: an operator whose operands have slots beneath it. A slot may move
 * between the two, so a network after a prefix, or under `;`, `/\` or `[| |>`, is as quick as any other.
 */
import { poll, uninterrupted, within, workDone } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { CHASE } from '../../csp/semantics/chase.js';
import { Interrupt, Sliding, SynchronisingChoice } from '../../csp/semantics/control.js';
import { type Firing, holdsParallel, Operation, type Operator } from '../../csp/semantics/operation.js';
import { Priority } from '../../csp/semantics/priority.js';
import {
  type Process,
  settle,
  target,
  type Transition,
  transitionsOf,
  withoutRepeats,
} from '../../csp/semantics/process.js';
import { Hiding, Renaming } from '../../csp/semantics/relabelling.js';
import { Call } from '../../csp/semantics/sequential.js';
import { unique } from '../../csp/values/intern.js';
import { Growth } from '../budget/growth.js';
import { ALLOWANCES } from '../scheduler/weights.js';
import { ChaseShapes, isChasable } from './chase-shapes.js';
import { Labels } from './labels.js';
import { Rules } from './rules.js';
import { type Representatives, Shape, Slot, type SlotOwner } from './slot.js';
import { type CompiledNetwork, Tables } from './tables.js';

/** Limits on the slots that are added after the start. Recursion through parallel would add them for ever. */
const MAX_LATE_SLOTS = threshold('search: late slots', 512, [0, 3]);
const MAX_SHAPES = threshold('search: shapes of a slot', 12, [1]);
const MAX_GENERATION = threshold('search: generations of slots', 3, [1]);
/** A process that has started networks more deeply than this within its own is taken to go on doing so. */
const RECURSIVE_GENERATION = 3;
/** How many states of each component are tabulated ahead of need, so that small ones never change the layout. */
const LOOKAHEAD = threshold('search: look-ahead', 48, [0, 2]);

const LOOKAHEAD_WORK = threshold('search: factor on the work of looking ahead', 1, [0.0001]);

const LATE_SHAPE = path('search: a network that starts late');
const OUT_OF_SLOTS = path('search: a network left as a term');
const CLEARING = path('search: a network that is left');

/** Whether a state has processes running side by side beneath operators that the tables can express. */
function isNetwork(state: Process): state is Operation {
  if (!holdsParallel(state)) return false;
  poll();
  const { operator } = state;
  if (operator instanceof Sliding || operator instanceof Interrupt || operator instanceof SynchronisingChoice)
    return false;
  if (operator === CHASE) return isChasable(state.operands[0]);
  return operator.concurrent || state.operands.some(isNetwork);
}

function isPlain(state: Process): boolean {
  return state.constructor === Call || !isNetwork(state);
}

/**
 * The transitions of a state, as many as the tables would give. A component has each transition once, but two components
 * may take a network to the same state by the same event, and those steps count apart.
 */
export function countedTransitionsOf(state: Process): readonly Transition[] {
  return isNetwork(state)
    ? state.transitionsGiven(state.operands.map(countedTransitionsOf), withoutRepeats(state.operator.own()))
    : withoutRepeats(transitionsOf(state));
}

/** Whether an operator stays in force until its operands terminate, and never looks at what else they offer. */
export function isFixed(operator: Operator): boolean {
  return operator.concurrent || operator instanceof Hiding || operator instanceof Renaming;
}

export function isFixedNetwork(state: Process): state is Operation {
  if (!holdsParallel(state) || !isFixed(state.operator)) return false;
  return state.operator.concurrent || state.operands.some(isFixedNetwork);
}

export function isSteadyNetwork(state: Process): state is Operation {
  if (!holdsParallel(state) || !(isFixed(state.operator) || state.operator instanceof Priority)) return false;
  return state.operator.concurrent || state.operands.some(isSteadyNetwork);
}

/** Networks that a slot, by its index, comes to hold after some steps. */
export type Launch = readonly [slot: number, networks: readonly Process[]];

export class Network implements SlotOwner {
  readonly growth = new Growth();
  readonly tables = new Tables();
  readonly rules: Rules = new Rules(this);
  readonly labels = new Labels(this.tables);
  private readonly chases = new ChaseShapes(this);
  readonly root = new Slot(this, undefined, 0, 0);
  terms = 0;
  /** Whether some network has had to be left as one component. */
  isOutOfSlots = false;
  private started = false;
  private lateSlots = 0;

  /**
   * The initial state has zero in every field. A `fixed` shell has only operators that are `isFixed`, and a `steady` one has
   * priorities too. Neither has a row written ahead, or gains a shape after the start but those of `launches`. An
   * `unprepared` one is a changing one with no row written ahead.
   */
  constructor(
    process: Process,
    readonly representatives?: Representatives,
    private readonly shell: 'fixed' | 'steady' | 'changing' | 'unprepared' = 'changing',
    launches: readonly Launch[] = [],
  ) {
    this.place(this.root, settle(process), []);
    for (const [slot, networks] of launches)
      for (const state of networks) this.place(this.tables.fields[slot] as Slot, state, []);
    this.started = true;
    if (this.root.shapes.size > 0 && shell === 'changing')
      this.tabulateAhead(LOOKAHEAD.value, (slot, value) => slot.fillAhead(value));
  }

  /**
   * Writes the first rows of each component, as far as an allowance goes. The components take turns, so that an event which
   * few rows have is met after those that most have. A network that is held as one term is left out: it has many successors,
   * and each is a large term.
   */
  tabulateAhead(rows: number, write: (slot: Slot, value: number) => void): void {
    const slots = new Set((this.tables.fields as Slot[]).filter((slot) => !holdsParallel(slot.contents[0])));
    const end = workDone() + ALLOWANCES.rowsAhead * LOOKAHEAD_WORK.value;
    for (let value = 0; value < rows && workDone() < end; value++) {
      for (const slot of slots) {
        if (value >= slot.count || holdsParallel(slot.contents[value])) continue;
        // The rows of a component that is infinite alone may cost more and more.
        if (!within(ALLOWANCES.rowAhead, () => write(slot, value))) slots.delete(slot);
      }
    }
    this.growth.ahead = this.growth.most;
  }

  compiled(): CompiledNetwork {
    uninterrupted(() => {
      this.chases.tabulate();
      this.rules.compile();
    });
    return this.tables.compiled();
  }

  /** The term that a vector of fields stands for. It has the tables' own shape, to which no law has been applied. */
  stateOf(vector: readonly number[], representatives?: Representatives, slot = this.root): Process {
    const content = slot.contents[vector[slot.index] ?? 0];
    if (!(content instanceof Shape))
      return slot.representativeIn(representatives, content as Process) ?? (content as Process);
    return unique(
      new Operation(
        content.operator,
        content.operands.map((operand) => this.stateOf(vector, representatives, operand)),
      ),
    );
  }

  /** The states of the components in a vector of fields. */
  termsOf(vector: readonly number[], slot = this.root): Process[] {
    const content = slot.contents[vector[slot.index] ?? 0];
    return content instanceof Shape
      ? content.operands.flatMap((operand) => this.termsOf(vector, operand))
      : [content as Process];
  }

  /** The effect that takes a slot to a state, from a shape or from a plain state. */
  effect(slot: Slot, from: Shape | undefined, state: Process): number {
    if (!from && isPlain(state)) return slot.valueFor(state);
    const assignments: number[] = [];
    this.place(slot, state, assignments);
    return ~this.tables.heap.append([
      0,
      from ? this.clearingOf(from) : 0,
      assignments.length / 2,
      ...assignments,
    ]);
  }

  /** The pairs of a field and a value that the effect from a plain state assigns. */
  assignmentsOf(slot: Slot, state: Process): number[] {
    if (isPlain(state)) return [slot.index, slot.valueFor(state)];
    const assignments: number[] = [];
    this.place(slot, state, assignments);
    return assignments;
  }

  patchTo(from: Shape, next: NonNullable<Firing['becomes']>): number {
    if (next === 'operand') throw new Error('an operator that hands over to an operand cannot be a shape');
    return ~this.effect(from.slot, from, target(next));
  }

  /** An effect with one more alternative. */
  either(slot: Slot, others: number, effect: number): number {
    const { heap } = this.tables;
    const asPatch = (each: number): number => (each < 0 ? ~each : heap.append([0, 0, 1, slot.index, each]));
    const rest = asPatch(others);
    const first = asPatch(effect);
    // A lead may share the patch, and must not see the alternatives, so the chain gets a copy.
    const copy = heap.append(heap.data.slice(first, first + 3 + 2 * heap.data[first + 2]));
    heap.data[copy] = rest;
    return ~copy;
  }

  /** Lists the assignments that put a state into a slot. */
  private place(slot: Slot, state: Process, assignments: number[]): void {
    const isShape = this.isShape(slot, state);
    const shape = isShape ? (slot.shapes.get(state.operator) ?? this.addShape(slot, state)) : undefined;
    assignments.push(slot.index, shape ? shape.value : slot.valueFor(state));
    shape?.operands.forEach((operand, i) =>
      this.place(operand, (state as Operation).operands[i], assignments),
    );
  }

  private isShape(slot: Slot, state: Process): state is Operation {
    if (this.shell === 'fixed') return isFixedNetwork(state);
    if (this.shell === 'steady')
      return isSteadyNetwork(state) && (!this.started || slot.shapes.has(state.operator));
    return isNetwork(state) && (state.operator !== CHASE || this.chases.admits(slot, state));
  }

  private addShape(slot: Slot, { operator, operands }: Operation): Shape | undefined {
    const isFirstContent = slot.count === (slot.generation > 0 ? 1 : 0);
    const generation = slot.generation + Number(!isFirstContent);
    if (generation > RECURSIVE_GENERATION) this.growth.recursion ??= slot.recurrent();
    // What is beneath a chase must be in the tables whole.
    if (this.started && !slot.chase) {
      if (
        generation > MAX_GENERATION.value ||
        slot.shapes.size >= MAX_SHAPES.value ||
        this.lateSlots >= MAX_LATE_SLOTS.value
      ) {
        OUT_OF_SLOTS.taken++;
        this.isOutOfSlots = true;
        return undefined;
      }
      LATE_SHAPE.taken++;
      this.lateSlots += operands.length;
    }
    const shape = new Shape(slot, operator, slot.contents.length);
    slot.add(shape);
    if (slot.shapes.size === 0) this.growth.components += operands.length - 1;
    slot.shapes.set(operator, shape);
    if (operator instanceof Priority) this.labels.enter(shape, operator);
    if (operator === CHASE) this.chases.enter(shape);
    for (let i = 0; i < operands.length; i++) shape.operands.push(new Slot(this, shape, i, generation));
    for (let above = slot.parent; above; above = above.slot.parent)
      if (above.clearing !== 0) this.writeClearing(above);
    return shape;
  }

  private clearingOf(shape: Shape): number {
    if (shape.clearing === 0) {
      CLEARING.taken++;
      shape.clearing = this.tables.heap.reserve(1);
      this.writeClearing(shape);
    }
    return shape.clearing;
  }

  private writeClearing(shape: Shape): void {
    const assignments = shape.descendants().flatMap((slot) => [slot.index, slot.valueFor('absent')]);
    const address = this.tables.heap.append([assignments.length / 2, ...assignments]);
    this.tables.heap.data[shape.clearing] = address;
  }
}
