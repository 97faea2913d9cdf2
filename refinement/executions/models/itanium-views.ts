/** Higham, Jackson and Kawash's bounds on Itanium, each in terms of one view for each processor (2006). */
import { isAccess, isAny, isFence, isRead, isWrite, type MemoryOperation } from '../execution.js';
import {
  writesByAddress,
  type Axioms,
  type AxiomaticModel,
  type AxiomGroup,
  type View,
} from '../solver/axioms.js';
import { dependences } from './dependence.js';
import { isAcquire, isRelease } from './itanium.js';

type AcquireOrder = (axioms: Axioms, view: View) => void;

const RULE = 'acquire order';
const isDomestic = (read: MemoryOperation, write: MemoryOperation | null): boolean =>
  write?.processor === read.processor;
const after = (view: View, first: MemoryOperation): MemoryOperation[] =>
  view.all((op) => op.processor === first.processor && op.index > first.index);

export const A: AcquireOrder = (axioms, view) => axioms.keep(view, isAcquire, isAny, RULE);

/** Acquire order B: an acquire that reads its own processor's write orders nothing. */
export const B: AcquireOrder = (axioms, view) => {
  axioms.keep(view, isFence, isAny, RULE);
  for (const read of view.all((op) => isRead(op) && isAcquire(op))) {
    axioms.whenReadFrom(
      read,
      (write) =>
        isDomestic(read, write) ||
        after(view, read).forEach((op) => axioms.before(view.at(read), view.at(op), RULE)),
    );
  }
};

/** Acquire order C: a read of its own processor's write may pass an acquire. Writes may not, though the paper prints it so. */
export const C: AcquireOrder = (axioms, view) => {
  axioms.keep(view, isAcquire, (op) => !isRead(op), RULE);
  for (const read of view.all(isRead)) {
    const acquires = view.all(
      (op) => isAcquire(op) && op.processor === read.processor && op.index < read.index,
    );
    axioms.whenReadFrom(
      read,
      (write) =>
        isDomestic(read, write) || acquires.forEach((op) => axioms.before(view.at(op), view.at(read), RULE)),
    );
  }
};

/** Acquire order D: the write that an acquire reads from its own processor stands in for the acquire, in every view. */
export const D: AcquireOrder = (axioms, view) => {
  for (const read of axioms.execution.operations.filter((op) => isRead(op) && isAcquire(op))) {
    axioms.whenReadFrom(
      read,
      (write) =>
        isDomestic(read, write) &&
        after(view, read).forEach((op) => axioms.before(view.at(write!), view.at(op), RULE)),
    );
  }
};

/** What all the view models share: location order, coherence, and no cycle of writes seen before one's own. */
function coherentViews(axioms: Axioms, operations: readonly MemoryOperation[]): Map<string, View> {
  const writes = operations.filter(isWrite);
  const issued = axioms.view('issue', writes);
  issued.shown = () => false;
  const views = new Map<string, View>();
  for (const processor of axioms.execution.threads.keys()) {
    // Fences are in every view, or fenced store buffering would be allowed.
    const view = axioms.view(
      `processor ${processor}`,
      operations.filter((op) => !isRead(op) || op.processor === processor),
    );
    views.set(processor, view);
    axioms.keep(view, isWrite, isAny, 'location order', 'same address');
    axioms.keep(view, isAny, isWrite, 'location order', 'same address');
    axioms.serialise(view);
    axioms.whenBefore(
      view,
      writes,
      writes.filter((op) => op.processor === processor),
      (a, b) => {
        axioms.before(
          issued.at(a),
          issued.at(b),
          `processor ${processor} sees the first before its own write`,
        );
        return true;
      },
    );
  }
  axioms.agree([...views.values()], writesByAddress(axioms.execution), 'coherence');
  return views;
}

const satisfying =
  (orders: AcquireOrder[]): AxiomGroup =>
  (axioms) => {
    const { operations } = axioms.execution;
    const views = coherentViews(axioms, operations);
    const releases = operations.filter(isRelease);
    axioms.agree([...views.values()], [releases], 'all views order releases alike');
    for (const [processor, view] of views) {
      for (const order of orders) order(axioms, view);
      axioms.keep(view, isAny, isRelease, 'release order');
      axioms.keep(view, (op) => isRead(op) && isAcquire(op), isAny, 'location order', 'same address');
      axioms.whenBefore(
        view,
        releases,
        view.all((op) => isWrite(op) && op.processor === processor),
        (release, write) => {
          for (const other of views.values())
            axioms.before(
              other.at(release),
              other.at(write),
              `processor ${processor} sees the release before its write`,
            );
          return false;
        },
      );
    }
  };

/** The model in which one set of views satisfies all of some acquire orders. */
export function conjunction(...orders: AcquireOrder[]): AxiomaticModel {
  return () => [satisfying(orders)];
}

/** The model in which each of some acquire orders is satisfied, perhaps by different views. */
export function intersection(...orders: AcquireOrder[]): AxiomaticModel {
  return () => orders.map((order) => satisfying([order]));
}

/** Plain reads and writes, with or without the order that registers and branches impose. */
export function plain(withDependence: boolean): AxiomaticModel {
  return (execution) => [
    (axioms) => {
      const views = coherentViews(axioms, execution.operations.filter(isAccess));
      for (const [read, op] of withDependence ? dependences(execution, ['data', 'addr', 'ctrl']) : []) {
        const { nodes } = views.get(read.processor)!;
        axioms.before(nodes.get(read), nodes.get(op), 'dependence');
      }
    },
  ];
}
