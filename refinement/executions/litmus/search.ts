/** Visits the states of a litmus test on a memory, those with short store buffers first. */
import { Numbering } from '../../../csp/base/numbering.js';
import { StateIndex } from '../../lts/state-index.js';
import type { Memory } from './memories.js';
import { advanced, movesOf, type Local } from './moves.js';
import { findRunaway, type Runaway } from './runaway.js';
import type { Thread } from './test.js';

const SAMPLES = 16;

export class LitmusSearch {
  /** A measure of work, which grows with the number of states visited and the length of their buffers. */
  work = 0;
  private readonly locals = new Numbering<Local>(JSON.stringify);
  /** A state is the number of each thread's local state, and then the memory's. */
  private readonly states: StateIndex;
  /** The states to visit, by the number of stores in their buffers. */
  private readonly queues: { ids: number[]; next: number }[] = [];
  /** The most that the buffers can hold if there are no loops. */
  private readonly stores: number;

  constructor(
    private readonly threads: readonly Thread[],
    private readonly memory: Memory,
    private readonly onFinished: (locals: Local[], memoryState: number) => void,
  ) {
    this.stores = threads.flatMap(({ steps }) => steps).filter(({ kind }) => kind === 'write').length;
    this.states = new StateIndex(threads.length + 1);
    const starts = threads.map((thread) => this.locals.number(advanced(thread, 0, thread.registers)));
    this.add(Int32Array.of(...starts, 0));
  }

  get size(): number {
    return this.states.size;
  }

  /** Visits one more state, and says whether there was one. */
  step(): boolean {
    const { threads, memory } = this;
    const backlog = this.queues.findIndex(({ ids, next }) => next < ids.length);
    if (backlog < 0) return false;
    this.work += 1 + Math.max(0, backlog - this.stores);
    const queue = this.queues[backlog];
    const { state, own, shared } = this.unpacked(queue.ids[queue.next++]);
    for (const next of memory.drift(shared)) this.add(state.with(-1, next));
    threads.forEach((thread, i) => {
      for (const [local, next] of movesOf(thread, i, own[i], memory, shared))
        this.add(state.with(i, this.locals.number(local)).with(-1, next));
    });
    if (own.every(([position], i) => position === threads[i].steps.length)) this.onFinished(own, shared);
    return true;
  }

  /** Looks for a runaway loop from a spread of the states met so far. */
  runaway(): Runaway | undefined {
    const starts = Array.from({ length: SAMPLES }, (_, i) =>
      this.unpacked(Math.floor((i * this.size) / SAMPLES)),
    );
    return findRunaway(this.threads, this.memory, starts);
  }

  private unpacked(id: number): { state: Int32Array; own: Local[]; shared: number } {
    const { states, threads } = this;
    const state = states.states.data.slice(id * states.words, (id + 1) * states.words);
    return { state, own: threads.map((_, i) => this.locals.values[state[i]]), shared: state[threads.length] };
  }

  private add(state: Int32Array): void {
    const { states, threads, queues } = this;
    const id = states.size;
    if (states.add(state, 0) < id) return;
    let backlog = 0;
    for (let i = 0; i < threads.length; i++) backlog += this.memory.backlog(state[threads.length], i);
    while (queues.length <= backlog) queues.push({ ids: [], next: 0 });
    queues[backlog].ids.push(id);
  }
}
