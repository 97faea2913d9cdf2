/** Writes what a question demands into the tables, where every worker can read it. */
import type { Question } from '../lts/question.js';
import type { Factors } from '../lts/specification.js';
import { NO_LEADS, type Tables } from '../network/tables.js';
import type { Goal } from './product.js';
import { SpecificationField } from './specification-field.js';

export function goalOf({ specification, noDeadlock = false }: Question, tables: Tables, prune = false): Goal {
  const goal = { specification: -1, monitors: 0, owners: 0, deadlock: noDeadlock, inclusion: 0, group: 0 };
  if (specification?.factors) return { ...goal, ...writeMonitors(specification.factors, tables) };
  if (!specification) return goal;
  const { index, inclusion } = new SpecificationField(tables, specification, prune);
  return { ...goal, specification: index, inclusion };
}

function writeMonitors(
  { monitors, parts, owners }: Factors,
  tables: Tables,
): Pick<Goal, 'monitors' | 'owners'> {
  const fields = monitors.map((monitor) => new SpecificationField(tables, monitor, false).index);
  const listOf = (count: number, items: readonly number[]): number => tables.heap.append([count, ...items]);
  const rowOf = <T>(
    lists: ReadonlyMap<number, readonly T[]>,
    flatten: (item: T) => number | number[],
  ): number =>
    tables.writeRow(
      NO_LEADS,
      [...lists].flatMap(([event, some]) => [event, listOf(some.length, some.flatMap(flatten))]),
      0,
    );
  return {
    monitors: rowOf(parts, ({ monitor, event }) => [fields[monitor], event]),
    owners: owners
      ? listOf(
          owners.length,
          owners.flatMap(({ owned }, i) => [fields[i], rowOf(owned, (event) => event)]),
        )
      : 0,
  };
}
