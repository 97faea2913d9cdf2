/** Finds out whether a protocol treats all its processors alike, so that one's proof stands for the others'. */
import type { Access } from '../executions/memory-interface.js';
import { Declined, type Task } from '../scheduler/task.js';
import { Permuting, type SymmetryRequest } from '../strategy/permuting.js';
import { type Reflection, reflectionsOf } from '../symmetry/dihedral.js';
import { Asymmetry } from '../symmetry/identities.js';
import type { Protocol } from './protocol.js';

/** The processors, the addresses and all values but the initial one, which a memory claim tries unasked. */
export function memorySets({
  read,
  processors,
  addresses,
  values,
  initial,
}: Protocol['memory']): SymmetryRequest {
  const members = { processors, addresses, values: values.filter((_, i) => i !== initial) };
  const declared = read.head.fields.slice(read.fields.length);
  return {
    origin: 'unasked',
    sets: Object.entries(members).map(([name, some], i) => ({
      name,
      members: some,
      declared: declared[i],
      isUsedByName: true,
    })),
  };
}

/** Symmetries of the protocol that take any processor to any other, and change nothing else in an access or a commit. */
export function* processorReflections(
  { process, memory }: Protocol,
  commits: readonly Access[],
): Task<Reflection[] | Declined> {
  const permuting = new Permuting(
    { process },
    { origin: 'listed', sets: memorySets(memory).sets.slice(0, 1) },
  );
  for (let placements; (placements = permuting.placements);) {
    try {
      const reflections = yield* reflectionsOf(process, placements[0]);
      for (const reflection of reflections)
        if (![[...memory.accesses.values()], commits].every((some) => movesOnlyProcessors(reflection, some)))
          throw new Asymmetry(reflection.swap);
      return reflections;
    } catch (error) {
      if (!(error instanceof Asymmetry)) throw error;
      permuting.retreat(error, 0);
    }
  }
  return new Declined('the processors differ');
}

function movesOnlyProcessors({ swap, members }: Reflection, accesses: readonly Access[]): boolean {
  const byEvent = new Map(accesses.map((access) => [access.event, access]));
  return accesses.every((access) => {
    const image = byEvent.get(swap.event(access.event));
    return (
      image?.processor === members[access.processor] &&
      (['kind', 'phase', 'address', 'value', 'old'] as const).every((field) => image[field] === access[field])
    );
  });
}
