import { asData } from '../../csp/evaluator/collections.js';
import type { Expression, MemoryClaim } from '../../csp/syntax/tree.js';
import { Data } from '../../csp/values/dots.js';
import { intern } from '../../csp/values/intern.js';
import { asTuple } from '../../csp/values/structures.js';
import { force, type Lazy } from '../../csp/values/value.js';
import { fieldsOf, MemoryInterface, type Port } from './memory-interface.js';

/** The memory whose channels a claim names. */
export function memoryOf(
  claim: MemoryClaim,
  evaluate: <T>(e: Expression, convert: (value: Lazy) => T) => T,
): MemoryInterface {
  const initial = claim.initial && evaluate(claim.initial, intern);
  const [atomic, fence] = (['atomic', 'fence'] as const).map(
    (role) => claim[role] && evaluate(claim[role], (value) => (fieldsOf(asData(value), role), asData(value))),
  );
  const portOf = (lazy: Lazy): Port => {
    const value = force(lazy);
    return value instanceof Data ? value : [asData(asTuple(value).items[0]), asData(asTuple(value).items[1])];
  };
  return evaluate(claim.channels, (pair) => {
    const [read, write] = asTuple(pair).items.map(portOf);
    return new MemoryInterface(read, write, initial, { atomic, fence });
  });
}
