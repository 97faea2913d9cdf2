/** The Aldebaran format: a header `des (initial, transitions, states)`, then `(from, "label", to)` on each line. */
import { ScriptError, plural } from '../../csp/diagnostic.js';
import { TAU, TICK, eventNumber } from '../../csp/semantics/events.js';
import type { Source } from '../../csp/syntax/source.js';
import { Constructor } from '../../csp/values/dots.js';
import { Buckets, Graph } from './graph.js';
import { IntList } from './int-list.js';

export const MAX_ALDEBARAN_BYTES = 500 * 2 ** 20;
export const INTERNAL_LABELS = ['tau', 'i'];

const HEADER = /^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$/i;
const EDGE = /^\(\s*(\d+)\s*,(.*),\s*(\d+)\s*\)$/s;

const events = new Map(INTERNAL_LABELS.map((label) => [label, TAU]));

function eventFor(label: string): number {
  if (!events.has(label)) events.set(label, eventNumber(new Constructor(label, true, () => []).bare));
  return events.get(label)!;
}

export function readAldebaran(source: Source): Graph {
  const [froms, labels, tos] = [new IntList(), new IntList(), new IntList()];
  // The header may claim any number of states, so only those that occur are given room.
  const numbers = new Map<number, number>();
  let header: { transitions: number; states: number; start: number; end: number } | undefined;
  const refusal = (message: string, start: number, end: number): ScriptError =>
    new ScriptError('bad-aldebaran', message, source.span(start, end));

  for (const { 0: whole, index: start } of source.text.matchAll(/\S[^\n]*/g)) {
    const line = whole.trimEnd();
    const end = start + line.length;
    const state = (digits: string): number => {
      if (Number(digits) >= header!.states)
        throw refusal(
          `state ${digits} is out of range: the header declares ${plural(header!.states, 'state')}`,
          start,
          end,
        );
      if (!numbers.has(Number(digits))) numbers.set(Number(digits), numbers.size);
      return numbers.get(Number(digits))!;
    };
    const [, first, middle, last] = (header ? EDGE : HEADER).exec(line) ?? [];
    if (first === undefined)
      throw refusal(
        `expected ${header ? 'a transition such as (0, "a", 1)' : 'a header such as des (0, 2, 3)'}`,
        start,
        end,
      );
    if (!header) {
      header = { transitions: Number(middle), states: Number(last), start, end };
      state(first);
      continue;
    }
    const label = /^"(.*)"$|^([^"]+)$/s.exec(middle.trim());
    if (!label) throw refusal('this label is empty, or lacks a quote', start, end);
    froms.push(state(first));
    labels.push(eventFor(label[1] ?? label[2]));
    tos.push(state(last));
  }
  if (!header) throw refusal('expected a header such as des (0, 2, 3), but the file is empty', 0, 0);
  if (header.transitions !== froms.length) {
    throw refusal(
      `the header declares ${plural(header.transitions, 'transition')}, but the file has ${froms.length}`,
      header.start,
      header.end,
    );
  }

  const edges = new Buckets(froms.length, numbers.size, (edge) => froms.data[edge]);
  const tick = events.get('✓');
  const terminates = labels
    .view()
    .every((event, edge) => event !== tick || edges.of(tos.data[edge]).length === 0);
  return Graph.build(0, (state, add) => {
    for (const edge of edges.of(state))
      add(terminates && labels.data[edge] === tick ? TICK : labels.data[edge], tos.data[edge]);
  });
}
