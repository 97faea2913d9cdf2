/** The form of a set whose members are at hand. */
import { groupBy } from '../../base/grouping.js';
import { charge, poll } from '../../base/interrupts.js';
import type { Value } from '../value.js';
import { Diagram } from './diagrams.js';
import { Others } from './families.js';
import { Form, type FormPart } from './form.js';
import { CHARACTERS, INTEGERS, OTHERS, kindOf } from './kinds.js';
import { Intervals } from './intervals.js';
import { fieldsOf, jointOf, records } from './records.js';

/** Takes members that are interned and distinct. */
export function formOf(members: readonly Value[]): Form {
  charge(2 * members.length);
  return Form.of([...groupBy(members, kindOf)].map(([kind, values]) => partOf(kind, values)));
}

function partOf(kind: number, values: readonly Value[]): FormPart | undefined {
  if (kind === INTEGERS || kind === CHARACTERS) return Intervals.ofMembers(kind, values);
  if (kind === OTHERS) return Others.of(undefined, values);
  return records(kind, jointOf(values[0]), diagramOf(values.map(fieldsOf), 0));
}

function diagramOf(rows: readonly (readonly Value[])[], field: number): Diagram {
  poll();
  if (field === rows[0].length) return Diagram.END;
  const byFirst = groupBy(rows, (row) => row[field]);
  const byRest = groupBy(byFirst.keys(), (first) => diagramOf(byFirst.get(first)!, field + 1));
  return Diagram.of(byRest, formOf)!;
}
