/** The Aldebaran format: a header `des (initial, transitions, states)`, then `(from, "label", to)` on each line. */
import { ScriptError, plural } from '../../csp/base/diagnostic.js';
import { TAU, TICK, eventNumber } from '../../csp/semantics/events.js';
import type { Span } from '../../csp/syntax/source.js';
import { Constructor } from '../../csp/values/dots.js';
import { Buckets, Graph } from './graph.js';
import { claimInts } from './int-list.js';
import { forEachLine, type Input, lengthOf, spanOfLine } from './lines.js';

export const MAX_ALDEBARAN_BYTES = 500 * 2 ** 20;
export const INTERNAL_LABELS = ['tau', 'i'];

const HEADER = /^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$/i;
const EDGE = /^\(\s*(\d+)\s*,(.*),\s*(\d+)\s*\)$/s;

/** A transition takes at least as many characters as `(0,a,0)`. */
const SHORTEST_EDGE = 7;

const events = new Map<string, number>();

function eventFor(label: string): number {
  if (!events.has(label)) {
    // A slice of a string keeps the whole of it in memory.
    const copy = structuredClone(label);
    events.set(copy, eventNumber(new Constructor(copy, true, () => []).bare));
  }
  return events.get(label)!;
}

/** Reads files that are to be compared, and so must agree on which labels are hidden. */
export class AldebaranReader {
  /** Where each hidden label first occurs. */
  private readonly met = new Map<string, Span>();

  constructor(private readonly chosen?: readonly string[]) {}

  read(input: Input): Graph {
    const hidden = new Set(this.chosen ?? INTERNAL_LABELS);
    return readGraph(input, (label, at) => {
      if (!hidden.has(label)) return eventFor(label);
      if (!this.met.has(label)) this.met.set(label, at());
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

/** The transitions of a file, in its order. The header may claim any numbers, so the file's length bounds the room given. */
class Edges {
  /** How many transitions have been added, of which only those that the header declares are kept. */
  count = 0;
  /** The state, the event and the target of each transition. */
  readonly triples: Int32Array;
  /** Numbers for the states, if the file could not have used most of those that it declares. */
  private readonly numbers?: Map<number, number>;

  constructor(
    readonly transitions: number,
    readonly states: number,
    length: number,
  ) {
    const most = Math.min(transitions, Math.floor(length / SHORTEST_EDGE));
    this.triples = claimInts(3 * most);
    if (states > 2 * most + 1) this.numbers = new Map();
  }

  numberOf(state: number): number {
    const { numbers } = this;
    if (!numbers) return state;
    if (!numbers.has(state)) numbers.set(state, numbers.size);
    return numbers.get(state)!;
  }

  add(from: number, event: number, to: number): void {
    const at = 3 * this.count++;
    if (at >= this.triples.length) return;
    this.triples[at] = this.numberOf(from);
    this.triples[at + 1] = event;
    this.triples[at + 2] = this.numberOf(to);
  }

  graphFrom(initial: number): Graph {
    const { triples, count } = this;
    const start = this.numberOf(initial);
    const { starts, items } = new Buckets(
      count,
      this.numbers?.size ?? this.states,
      (edge) => triples[3 * edge],
    );
    // The label ✓ is termination only if nothing ever follows it.
    let tick = events.get('✓');
    for (let at = 0; at < triples.length; at += 3)
      if (triples[at + 1] === tick && starts[triples[at + 2]] < starts[triples[at + 2] + 1]) tick = undefined;
    return Graph.build(start, (state, add) => {
      for (let i = starts[state]; i < starts[state + 1]; i++) {
        const at = 3 * items[i];
        add(triples[at + 1] === tick ? TICK : triples[at + 1], triples[at + 2]);
      }
    });
  }
}

function readGraph(input: Input, eventOf: (label: string, at: () => Span) => number): Graph {
  let header: { edges: Edges; initial: number; at: Span } | undefined;
  const refusal = (message: string, at: Span): ScriptError => new ScriptError('bad-aldebaran', message, at);

  forEachLine(input, (text, line) => {
    const at = (): Span => spanOfLine(input.file, text, line);
    const state = (digits: string, states: number): number => {
      if (Number(digits) < states) return Number(digits);
      throw refusal(`state ${digits} is out of range: the header declares ${plural(states, 'state')}`, at());
    };
    const match = (header ? EDGE : HEADER).exec(text.trim());
    if (!match)
      throw refusal(
        `expected ${header ? 'a transition such as (0, "a", 1)' : 'a header such as des (0, 2, 3)'}`,
        at(),
      );
    const { 1: first, 2: middle, 3: last } = match;
    if (!header) {
      const initial = state(first, Number(last));
      header = { edges: new Edges(Number(middle), Number(last), lengthOf(input)), initial, at: at() };
      return;
    }
    const { edges } = header;
    const label = /^"(.*)"$|^([^"]+)$/s.exec(middle.trim());
    if (!label) throw refusal('this label is empty, or lacks a quote', at());
    edges.add(state(first, edges.states), eventOf(label[1] ?? label[2], at), state(last, edges.states));
  });
  if (!header)
    throw refusal(
      'expected a header such as des (0, 2, 3), but the file is empty',
      spanOfLine(input.file, '', 1),
    );
  const { edges, initial, at } = header;
  if (edges.transitions !== edges.count)
    throw refusal(
      `the header declares ${plural(edges.transitions, 'transition')}, but the file has ${edges.count}`,
      at,
    );
  if (edges.triples.length < 3 * edges.count) throw refusal('the file grew while it was read', at);
  return edges.graphFrom(initial);
}
