/**
 * The Alpha of the 2002 manual, at one access size (Abraham and Pinhas, "Exercises in Style", 2003). An atomic
 * operation is a locked load with a conditional store that depends on it and succeeds. It is no barrier.
 */
import { isAny, isFence, isRead, isWrite } from '../execution.js';
import type { AxiomaticModel } from '../solver/axioms.js';
import { dependences } from './dependence.js';

export const alpha: AxiomaticModel = (execution) => [
  (axioms) => {
    const memory = axioms.view('', execution.operations);
    axioms.keep(memory, isAny, isFence, 'a barrier');
    axioms.keep(memory, isFence, isAny, 'a barrier');
    axioms.keep(memory, isRead, isAny, 'program order at one address', 'same address');
    axioms.keep(memory, isWrite, isWrite, 'program order at one address', 'same address');
    axioms.serialise(memory, { forwarding: true });

    // Dependence orders nothing in memory. It only stops a value from justifying itself.
    const pairs = dependences(execution, ['data', 'addr', 'ctrl']);
    if (pairs.length === 0) return;
    const causes = axioms.view('causes', execution.operations);
    causes.shown = () => false;
    for (const read of causes.all(isRead)) {
      axioms.whenReadFrom(
        read,
        (write) => write && axioms.before(causes.at(write), causes.at(read), 'the read returns this write'),
      );
    }
    for (const [read, access] of pairs) {
      let fenced = false;
      for (const op of execution.threads.get(read.processor)!.filter(({ index }) => index >= access.index)) {
        fenced ||= isFence(op);
        if (isWrite(op) && (fenced || op.address === access.address))
          axioms.before(causes.at(read), causes.at(op), 'dependence');
      }
    }
  },
];
