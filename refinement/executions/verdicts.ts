/** Decides whether a memory model allows an execution, and gives the evidence. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { isAtomic, isRead, type Execution, type MemoryOperation } from './execution.js';
import { interleave } from './interleavings.js';
import { MODELS, MODELS_WITH_ATOMICS } from './models/index.js';
import { Axioms } from './solver/axioms.js';

export interface Ordering {
  /** The two operations, by their places in the execution, from 0. */
  readonly from: number;
  readonly to: number;
  readonly rule: string;
  /** For a model with several views, the one in which `to` is placed. */
  readonly view?: string;
}

export interface Refutation {
  /** Some operations that the model forbids by themselves. */
  readonly operations: number[];
  readonly reason: string;
  /** Orderings that are all required, where no case analysis is needed. */
  readonly cycle?: Ordering[];
}

export interface ExecutionVerdict {
  readonly model: string;
  /** Whether the model allows the execution. Null if a budget ran out. */
  readonly allowed: boolean | null;
  readonly reason?: string;
  /** An order of operations for each view. */
  readonly witness?: { readonly view: string; readonly order: number[] }[];
  readonly refutation?: Refutation;
}

type ExecutionWitness = NonNullable<ExecutionVerdict['witness']>;

/** The time after which the search for a smaller forbidden subset settles for what it has. */
const SHRINKING_MS = 5000;

function unwritten(execution: Execution): MemoryOperation | undefined {
  return execution.operations.find((op) => isRead(op) && execution.originsOf(op).length === 0);
}

/** Each group of axioms with all their plain consequences drawn, as far as the first that has a cycle. */
function* deductions(model: string, execution: Execution): Generator<Axioms> {
  for (const part of MODELS[model](execution)) {
    const axioms = new Axioms(execution);
    part(axioms);
    axioms.deduce();
    yield axioms;
  }
}

function contradiction(model: string, execution: Execution): Axioms | undefined {
  for (const axioms of deductions(model, execution)) if (axioms.solver.order.conflict) return axioms;
  return undefined;
}

/** An operation to which a model gives no meaning. */
export function undefinedIn(model: string, { operations }: Execution): MemoryOperation | undefined {
  return MODELS_WITH_ATOMICS.includes(model) ? undefined : operations.find(isAtomic);
}

export function requireDefined(model: string, execution: Execution): void {
  const op = undefinedIn(model, execution);
  if (op)
    throw new ScriptError(
      'unsupported-operation',
      `${model} does not define atomic operations such as ${op.text}; the models that do are ${MODELS_WITH_ATOMICS.join(', ')}`,
      op.at,
    );
}

/** An order for each view if a model allows an execution, or else nothing. A model does not allow what it gives no meaning. */
export function witnessFor(model: string, execution: Execution): ExecutionWitness | undefined {
  if (undefinedIn(model, execution) || unwritten(execution)) return undefined;
  const witness: ExecutionWitness = [];
  for (const { solver, views, operationAt } of deductions(model, execution)) {
    if (solver.order.conflict) return undefined;
    const serial = model === 'sc' && solver.choices.length > 0 ? interleave(execution) : undefined;
    if (serial !== undefined)
      return serial ? [{ view: '', order: serial.map(({ index }) => index) }] : undefined;
    if (!solver.search()) return undefined;
    const sorted = solver.order.sorted(
      [...operationAt.keys()].sort((a, b) => operationAt[a].index - operationAt[b].index),
    );
    for (const view of views) {
      const order = sorted.filter(
        (node) => view.at(operationAt[node]) === node && view.shown(operationAt[node]),
      );
      if (order.length > 0)
        witness.push({ view: view.name, order: order.map((node) => operationAt[node].index) });
    }
  }
  return witness;
}

/** Drops ever smaller stretches while what is left stays forbidden. */
function shrink(whole: Execution, isForbidden: (execution: Execution) => boolean): Execution {
  const deadline = performance.now() + SHRINKING_MS;
  let execution = whole;
  for (
    let size = whole.operations.length >> 1 || 1;
    performance.now() < deadline;
    size = Math.max(1, Math.min(size, execution.operations.length) >> 1)
  ) {
    const before = execution;
    for (let from = 0; from < execution.operations.length && performance.now() < deadline;) {
      const smaller = execution.subset(execution.operations.toSpliced(from, size));
      if (isForbidden(smaller)) execution = smaller;
      else from += size;
    }
    if (size === 1 && execution === before) break;
  }
  return execution;
}

function cycleOf({ solver, operationAt, viewAt }: Axioms): Ordering[] {
  const cycle: Ordering[] = [];
  for (const { from, to, rule } of solver.order.cycle()) {
    const joins = rule === 'program order' && cycle.at(-1)?.rule === rule;
    const { name } = viewAt[to];
    cycle.push({
      from: joins ? cycle.pop()!.from : operationAt[from].index,
      to: operationAt[to].index,
      rule,
      ...(name && { view: name }),
    });
  }
  const first = cycle.reduce((best, { from }, i) => (from < cycle[best].from ? i : best), 0);
  return [...cycle.slice(first), ...cycle.slice(0, first)];
}

/** Explains an execution that the model is known to forbid. */
export function refute(model: string, execution: Execution): Refutation {
  const orphan = unwritten(execution);
  if (orphan)
    return {
      operations: [orphan.index],
      reason: `${orphan.text} returns a value that ${orphan.old === orphan.value ? 'nothing else writes' : 'is never written'} there`,
    };
  const isPlain = contradiction(model, execution) !== undefined;
  const core = shrink(execution, (part) =>
    isPlain ? contradiction(model, part) !== undefined : !witnessFor(model, part),
  );
  const operations = core.operations.map(({ index }) => index);
  const axioms = contradiction(model, core);
  if (axioms)
    return {
      operations,
      reason: 'these orderings are all required, and they form a cycle',
      cycle: cycleOf(axioms),
    };
  return {
    operations,
    reason:
      'every order of the writes, with every choice of the write that each read returns, leads to a cycle',
  };
}

export function verdictOn(model: string, execution: Execution): ExecutionVerdict {
  requireDefined(model, execution);
  const witness = witnessFor(model, execution);
  return witness
    ? { model, allowed: true, witness }
    : { model, allowed: false, refutation: refute(model, execution) };
}
