/** The models that know only reads and writes (Yang, Gopalakrishnan, Lindstrom and Slind, "Nemos", 2004). */
import { groupBy } from '../../../csp/base/grouping.js';
import { isAccess, isAny, isRead, isWrite, type MemoryOperation } from '../execution.js';
import { writesByAddress, type Axioms, type AxiomaticModel, type View } from '../solver/axioms.js';

/** One serial order of some operations that keeps each processor's order. */
function serial(axioms: Axioms, name: string, operations: readonly MemoryOperation[], reader?: string): View {
  const view = axioms.view(name, operations.filter(isAccess));
  axioms.keep(view, isAny, isAny, 'program order');
  axioms.serialise(view, { reads: (op) => (reader ?? op.processor) === op.processor });
  return view;
}

function viewOf(axioms: Axioms, processor: string): View {
  return serial(
    axioms,
    `processor ${processor}`,
    axioms.execution.operations.filter((op) => op.processor === processor || isWrite(op)),
  );
}

export const sc: AxiomaticModel = ({ operations }) => [(axioms) => serial(axioms, '', operations)];

export const coherence: AxiomaticModel = ({ operations }) =>
  Array.from(
    groupBy(operations.filter(isAccess), (op) => op.address),
    ([address, accesses]) =>
      (axioms) =>
        serial(axioms, `address ${address}`, accesses),
  );

export const pram: AxiomaticModel = ({ threads }) =>
  Array.from(threads.keys(), (processor) => (axioms) => viewOf(axioms, processor));

/**
 * Goodman's processor consistency. Views agree on the writes to each address, not on every pair as the published formula has
 * it.
 */
export const pc: AxiomaticModel = (execution) => [
  (axioms) =>
    axioms.agree(
      Array.from(execution.threads.keys(), (processor) => viewOf(axioms, processor)),
      writesByAddress(execution),
      'coherence',
    ),
];

/** Causal memory. Other processors' reads are in each view only to carry causality. */
export const causal: AxiomaticModel = ({ operations, threads }) => [
  (axioms) => {
    for (const processor of threads.keys()) {
      const view = serial(axioms, `processor ${processor}`, operations, processor);
      view.shown = (op) => op.processor === processor || isWrite(op);
      for (const read of view.all(isRead))
        axioms.whenReadFrom(
          read,
          (write) => write && axioms.before(view.at(write), view.at(read), 'causality'),
        );
    }
  },
];
