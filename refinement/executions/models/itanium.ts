/**
 * Intel's Itanium rules of 2002, for write-back memory. A write happens locally, then once for each processor.
 * What a read returns follows Higham, Jackson and Kawash (2006): the free choice of other papers is too weak.
 */
import { isAny, isFence, isRead, isWrite, type Filter } from '../execution.js';
import { writesByAddress, type AxiomaticModel, type View } from '../solver/axioms.js';
import { dependences } from './dependence.js';

export const isAcquire: Filter = (op) => isFence(op) || (isRead(op) && op.ordered === true);
export const isRelease: Filter = (op) => isFence(op) || (isWrite(op) && op.ordered === true);

export const itanium: AxiomaticModel = (execution) => [
  (axioms) => {
    const { operations, threads } = execution;
    const local = axioms.view('', operations);
    local.shown = () => false;
    const seen = new Map<string, View>();
    for (const processor of threads.keys()) {
      const [first] = seen.values();
      // A release reaches all processors at once.
      const view = axioms.view(`processor ${processor}`, operations, (op) =>
        !isWrite(op) ? local.at(op) : op.ordered ? first?.at(op) : undefined,
      );
      view.shown = (op) => isWrite(op) || op.processor === processor;
      seen.set(processor, view);
    }

    axioms.keep(local, isAcquire, isAny, 'an acquire or a fence');
    axioms.keep(local, isAny, isRelease, 'a release or a fence');
    axioms.keep(local, isWrite, isAny, 'program order at one address', 'same address');
    axioms.keep(local, isAny, isWrite, 'program order at one address', 'same address');
    for (const [read, op] of dependences(execution, ['data']))
      axioms.before(local.at(read), local.at(op), 'register dependence');
    for (const [processor, view] of seen) {
      for (const write of view.all(isWrite)) {
        const issuer = seen.get(write.processor)!;
        axioms.before(
          (view === issuer ? local : issuer).at(write),
          view.at(write),
          'a write reaches its own processor first',
        );
      }
      axioms.keep(view, isAny, isRelease, 'a release or a fence');
      axioms.keep(view, isWrite, isWrite, 'coherence', 'same address');
      axioms.serialise(view, { reads: (op) => op.processor === processor, forwarding: true });
    }
    axioms.agree([...seen.values()], writesByAddress(execution), 'coherence');
  },
];
