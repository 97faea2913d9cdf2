/**
 * The product of a process and an automaton, grown breadth first. Only the edges that could lie on an accepting
 * cycle are kept. Few edges differ in what matters, so each has the number of a shared label.
 */
import { charge, uninterrupted } from '../../csp/base/interrupts.js';
import { Numbering } from '../../csp/base/numbering.js';
import { IntList } from '../lts/int-list.js';
import type { Lts } from '../lts/lts.js';
import { COSTS } from '../scheduler/weights.js';
import { enabledAtom, takenAtom, type Negation } from './negation.js';

/** The step of a process that can do nothing. */
export const IDLE = -1;

export interface Label {
  readonly letter: bigint;
  readonly postponed: bigint;
}

export class TemporalProduct {
  /** For each node: the state of the process, that of the automaton, and the node that first led to it. */
  readonly states = new IntList();
  private readonly phases = new IntList();
  readonly parents = new IntList();
  /** Expanded node n has the edges numbered starts[n] up to starts[n + 1]. */
  readonly starts = new IntList();
  readonly targets = new IntList();
  readonly labelNumbers = new IntList();
  readonly labels: Label[] = [];
  transitions = 0;
  /** The first node that has no obligation left, so that every run through it is a counterexample. */
  doomed?: number;
  /** The letters of the steps from expanded nodes. */
  readonly letters = new Set<bigint>();

  private readonly automaton = new Numbering<bigint>();
  private readonly recurs: boolean[] = [];
  /** For each state of the automaton and each state of the process, the node plus one. */
  private readonly nodes: IntList[] = [];
  /** Events, and what states offer, are classed by the sets that they touch. Class 0 touches none. */
  private readonly classes = new Numbering<bigint>();
  private readonly eventClasses: number[] = [];
  private readonly unions: number[][] = [];
  /** By state of the automaton, class of the offer and class of the event: pairs of next state and label. */
  private readonly moves: number[][][][] = [];
  private readonly labelIndex = new Map<string, number>();

  constructor(
    private readonly lts: Lts,
    readonly negation: Negation,
  ) {
    this.classes.number(0n);
    this.starts.push(0);
    this.nodeFor(0, this.phaseFor(negation.start), -1);
  }

  get size(): number {
    return this.states.length;
  }

  get expanded(): number {
    return this.starts.length - 1;
  }

  /** The letters of the steps from a state of the process. */
  lettersAt(state: number): bigint[] {
    const edges = this.edgesFrom(state);
    const offer = this.offerOf(edges);
    const taken = new Set(edges.filter((_, i) => i % 2 === 0).map((event) => this.classOf(event)));
    return [...taken].map((each) => this.letterOf(offer, each));
  }

  /** Adds the letters of the states that the automaton gave up before. The process may be infinite. */
  hearRest(): void {
    const isHeard = new Uint8Array(this.lts.size);
    for (const state of this.states.view()) isHeard[state] = 1;
    for (let state = 0; state < this.lts.size; state++)
      if (!isHeard[state]) for (const letter of this.lettersAt(state)) this.letters.add(letter);
  }

  expandNext(): void {
    const node = this.expanded;
    const phase = this.phases.data[node];
    const edges = this.edgesOf(node);
    const offer = this.offerOf(edges);
    charge((COSTS.listed * edges.length) / 2);
    for (let i = 0; i < edges.length; i += 2) {
      const moves = this.movesFor(phase, offer, this.classOf(edges[i]));
      for (let j = 0; j < moves.length; j += 2) {
        const target = this.nodeFor(edges[i + 1], moves[j], node);
        this.transitions++;
        if (!this.recurs[phase]) continue;
        this.targets.push(target);
        this.labelNumbers.push(moves[j + 1]);
      }
    }
    this.starts.push(this.targets.length);
  }

  /** The event of an edge, with any label unless one is given. */
  eventBetween(from: number, to: number, label?: number): number {
    const edges = this.edgesOf(from);
    for (let i = 0; i < edges.length; i += 2) {
      const moves = this.movesFor(this.phases.data[from], this.offerOf(edges), this.classOf(edges[i]));
      for (let j = 0; j < moves.length && edges[i + 1] === this.states.data[to]; j += 2)
        if (moves[j] === this.phases.data[to] && (label ?? moves[j + 1]) === moves[j + 1]) return edges[i];
    }
    throw new Error('an edge of the product has no event');
  }

  private edgesOf(node: number): Int32Array {
    return this.edgesFrom(this.states.data[node]);
  }

  private edgesFrom(state: number): Int32Array {
    const edges = this.lts.edges(state);
    return edges.length > 0 ? edges : Int32Array.of(IDLE, state);
  }

  private letterOf(offer: number, taken: number): bigint {
    return this.classes.values[offer] * enabledAtom(0) + this.classes.values[taken];
  }

  private classOf(event: number): number {
    if (event === IDLE) return 0;
    return (this.eventClasses[event] ??= this.classes.number(
      this.negation.sets.reduce((mask, has, set) => (has(event) ? mask | takenAtom(set) : mask), 0n),
    ));
  }

  private offerOf(edges: Int32Array): number {
    const { classes, unions } = this;
    let offer = 0;
    for (let i = 0; i < edges.length; i += 2) {
      const more = this.classOf(edges[i]);
      offer = (unions[offer] ??= [])[more] ??= classes.number(classes.values[offer] | classes.values[more]);
    }
    return offer;
  }

  /** Pairs of next state and label for a letter. The work is never cut off, since that would leave a node half expanded. */
  private movesFor(phase: number, offer: number, taken: number): number[] {
    return ((this.moves[phase][offer] ??= [])[taken] ??= uninterrupted(() =>
      this.workOutMoves(phase, offer, taken),
    ));
  }

  private workOutMoves(phase: number, offer: number, taken: number): number[] {
    const letter = this.letterOf(offer, taken);
    this.letters.add(letter);
    return this.negation.tableau
      .moves(this.automaton.values[phase], letter)
      .flatMap(({ next, postponed }) => {
        const key = `${letter} ${postponed}`;
        if (!this.labelIndex.has(key)) this.labelIndex.set(key, this.labels.push({ letter, postponed }) - 1);
        return [this.phaseFor(next), this.labelIndex.get(key)!];
      });
  }

  private phaseFor(obligations: bigint): number {
    const phase = this.automaton.number(obligations);
    this.recurs[phase] ??= this.negation.tableau.canRecur(obligations);
    this.nodes[phase] ??= new IntList();
    this.moves[phase] ??= [];
    return phase;
  }

  private nodeFor(state: number, phase: number, parent: number): number {
    const nodes = this.nodes[phase];
    if (state >= nodes.length) nodes.reserve(state + 1 - nodes.length);
    if (nodes.data[state] === 0) {
      if (this.automaton.values[phase] === 0n) this.doomed ??= this.size;
      this.states.push(state);
      this.phases.push(phase);
      this.parents.push(parent);
      nodes.data[state] = this.size;
    }
    return nodes.data[state] - 1;
  }
}
