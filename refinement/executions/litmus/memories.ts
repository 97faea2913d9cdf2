/** The memories that litmus tests run on. States are numbers, and 0 is initial. */
import { Numbering } from '../../../csp/base/numbering.js';
import type { Span } from '../../../csp/syntax/source.js';
import type { LitmusTest } from './test.js';
import { overwritten, type Width, type Word } from './words.js';

export interface Memory {
  read(state: number, thread: number, location: string, at: Span): [value: Word, next: number][];
  write(state: number, thread: number, location: string, value: Word, width: Width, at: Span): number[];
  fence(state: number, thread: number): number[];
  /** Reads and writes the whole of a location in one step. `change` may be tried on several values. */
  update(
    state: number,
    thread: number,
    location: string,
    change: (old: Word) => Word,
    at: Span,
  ): [old: Word, next: number][];
  /** The steps that the memory takes by itself. */
  drift(state: number): number[];
  /** How many of a thread's stores are waiting in a buffer that has no bound. */
  backlog(state: number, thread: number): number;
  /** What each of some locations may finally hold, or nothing if the memory has yet to settle. */
  contents(state: number, locations: readonly string[]): Word[][] | undefined;
}

/** A location with the word that it holds. */

type LocationValue = readonly [location: string, value: Word];
type Store = readonly [...LocationValue, width: Width];

const contentOf = (cells: readonly LocationValue[], location: string): Word =>
  cells.find(([name]) => name === location)?.[1] ?? 0;

/** x86-TSO (Owens, Sarkar and Sewell, 2009): each thread's stores wait in a buffer. With no buffers, it is SC. */
export class TsoMemory implements Memory {
  private readonly states = new Numbering<{ cells: LocationValue[]; buffers: Store[][] }>(JSON.stringify);

  constructor(
    { memory, threads }: LitmusTest,
    private readonly isBuffered: boolean,
  ) {
    this.states.number({ cells: [...memory], buffers: threads.map(() => []) });
  }

  read(state: number, thread: number, location: string): [Word, number][] {
    const { cells, buffers } = this.states.values[state];
    let word = contentOf(cells, location);
    for (const [name, value, width] of buffers[thread])
      if (name === location) word = overwritten(word, value, width);
    return [[word, state]];
  }

  write(state: number, thread: number, location: string, value: Word, width: Width): number[] {
    const { cells, buffers } = this.states.values[state];
    const store: Store = [location, value, width];
    if (!this.isBuffered) return [this.commit(cells, store, buffers)];
    return [this.states.number({ cells, buffers: buffers.with(thread, [...buffers[thread], store]) })];
  }

  fence(state: number, thread: number): number[] {
    return this.states.values[state].buffers[thread].length === 0 ? [state] : [];
  }

  update(state: number, thread: number, location: string, change: (old: Word) => Word): [Word, number][] {
    const { cells, buffers } = this.states.values[state];
    const old = contentOf(cells, location);
    return this.fence(state, thread).map(() => [
      old,
      this.commit(cells, [location, change(old), 64], buffers),
    ]);
  }

  drift(state: number): number[] {
    const { cells, buffers } = this.states.values[state];
    return buffers.flatMap(([oldest, ...rest], thread) =>
      oldest ? [this.commit(cells, oldest, buffers.with(thread, rest))] : [],
    );
  }

  backlog(state: number, thread: number): number {
    return this.states.values[state].buffers[thread].length;
  }

  contents(state: number, locations: readonly string[]): Word[][] | undefined {
    return this.drift(state).length > 0
      ? undefined
      : locations.map((location) => [this.read(state, 0, location)[0][0]]);
  }

  private commit(
    cells: readonly LocationValue[],
    [location, value, width]: Store,
    buffers: Store[][],
  ): number {
    const content: LocationValue = [location, overwritten(contentOf(cells, location), value, width)];
    return this.states.number({
      cells: [...cells.filter(([name]) => name !== location), content].sort(),
      buffers,
    });
  }
}
