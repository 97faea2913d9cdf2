/**
 * SPARC's total and partial store orders: a write may wait in a buffer while later reads go ahead. An atomic
 * operation waits as a write does, and holds back what follows as a read does.
 */
import { isAny, isFence, isRead, isWrite } from '../execution.js';
import type { AxiomaticModel } from '../solver/axioms.js';

const storeOrder =
  (scope?: 'same address'): AxiomaticModel =>
  ({ operations }) => [
    (axioms) => {
      const memory = axioms.view('', operations);
      axioms.keep(memory, isWrite, isWrite, 'program order', scope);
      axioms.keep(memory, isRead, isAny, 'program order');
      axioms.keep(memory, isAny, isFence, 'a fence');
      axioms.keep(memory, isFence, isAny, 'a fence');
      axioms.serialise(memory, { forwarding: true });
    },
  ];

export const tso = storeOrder();
export const pso = storeOrder('same address');
