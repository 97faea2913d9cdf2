/** The Aldebaran format: a header `des (initial, transitions, states)`, then `(from, "label", to)` on each line. */
import { ScriptError, plural } from '../../csp/base/diagnostic.js';
import { TAU, TICK, eventNumber } from '../../csp/semantics/events.js';
import type { Source, Span } from '../../csp/syntax/source.js';
import { Constructor } from '../../csp/values/dots.js';
import { Buckets, Graph } from './graph.js';
import { IntList } from './int-list.js';

export const MAX_ALDEBARAN_BYTES = 500 * 2 ** 20;
export const INTERNAL_LABELS = ['tau', 'i'];

const HEADER = /^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$/i;
const EDGE = /^\(\s*(\d+)\s*,(.*),\s*(\d+)\s*\)$/s;

const events = new Map<string, number>();

function eventFor(label: string): number {
  if (!events.has(label)) events.set(label, eventNumber(new Constructor(label, true, () => []).bare));
  return events.get(label)!;
}

/** Reads files that are to be compared, and so must agree on which labels are hidden. */
export class AldebaranReader {
  /** Where each hidden label first occurs. */
  private readonly met = new Map<string, Span>();

  constructor(private readonly chosen?: readonly string[]) {}

  read(source: Source): Graph {
    const hidden = new Set(this.chosen ?? INTERNAL_LABELS);
    return readGraph(source, (label, start, end) => {
      if (!hidden.has(label)) return eventFor(label);
      if (!this.met.has(label)) this.met.set(label, source.span(start, end));
      return TAU;
    });
  }

  /** Doubts about the hidden labels of the files read so far. */
  warnings(): ScriptError[] {
    const { chosen, met } = this;
    if (chosen)
      return chosen
        .filter((label) => !met.has(label) && !INTERNAL_LABELS.includes(label))
        .map((label) => new ScriptError('unused-label', `--hidden: no transition has the label ${label}`));
    if (met.size < INTERNAL_LABELS.length) return [];
    const message =
      'both tau and i occur, and both are read as hidden steps, though a tool writes only one of them for that: say which with --hidden tau, --hidden i or --hidden tau,i';
    return [new ScriptError('ambiguous-label', message, met.get('i'))];
  }
}

function readGraph(source: Source, eventOf: (label: string, start: number, end: number) => number): Graph {
  const froms = new IntList();
  const labels = new IntList();
  const tos = new IntList();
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
    labels.push(eventOf(label[1] ?? label[2], start, end));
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
