/** The memories that litmus tests run on. States are numbers, and 0 is initial. */
import type { Span } from '../../../csp/syntax/source.js';
import type { LitmusTest, Word } from './test.js';

export interface Memory {
  read(state: number, thread: number, location: string, at: Span): [value: Word, next: number][];
  write(state: number, thread: number, location: string, value: Word, at: Span): number[];
  fence(state: number, thread: number): number[];
  /** Reads and writes in one step. */
  update(state: number, thread: number, location: string, change: (old: Word) => Word, at: Span): number[];
  /** The steps that it takes by itself. */
  drift(state: number): number[];
  /** What each of some locations may finally hold, or nothing if the memory has yet to settle. */
  contents(state: number, locations: readonly string[]): Word[][] | undefined;
}

/** Numbers values that are equal as JSON. */
export class Numbering<T> {
  readonly values: T[] = [];
  private readonly numbers = new Map<string, number>();

  number(value: T): number {
    const key = JSON.stringify(value);
    if (!this.numbers.has(key)) this.numbers.set(key, this.values.push(value) - 1);
    return this.numbers.get(key)!;
  }
}

type Store = readonly [location: string, value: Word];

/** x86-TSO (Owens, Sarkar and Sewell, 2009): each thread's stores wait in a buffer. With no buffers, it is SC. */
export class StoreBuffers implements Memory {
  private readonly states = new Numbering<{ cells: Store[]; buffers: Store[][] }>();

  constructor(
    { memory, threads }: LitmusTest,
    private readonly isBuffered: boolean,
  ) {
    this.states.number({ cells: [...memory], buffers: threads.map(() => []) });
  }

  read(state: number, thread: number, location: string): [Word, number][] {
    const { cells, buffers } = this.states.values[state];
    return [[[...cells, ...buffers[thread]].findLast(([name]) => name === location)?.[1] ?? 0, state]];
  }

  write(state: number, thread: number, location: string, value: Word): number[] {
    const { cells, buffers } = this.states.values[state];
    if (!this.isBuffered) return [this.commit(cells, [location, value], buffers)];
    return [
      this.states.number({ cells, buffers: buffers.with(thread, [...buffers[thread], [location, value]]) }),
    ];
  }

  fence(state: number, thread: number): number[] {
    return this.states.values[state].buffers[thread].length === 0 ? [state] : [];
  }

  update(state: number, thread: number, location: string, change: (old: Word) => Word): number[] {
    const { cells, buffers } = this.states.values[state];
    return this.fence(state, thread).map(() =>
      this.commit(cells, [location, change(this.read(state, thread, location)[0][0])], buffers),
    );
  }

  drift(state: number): number[] {
    const { cells, buffers } = this.states.values[state];
    return buffers.flatMap(([oldest, ...rest], thread) =>
      oldest ? [this.commit(cells, oldest, buffers.with(thread, rest))] : [],
    );
  }

  contents(state: number, locations: readonly string[]): Word[][] | undefined {
    return this.drift(state).length > 0
      ? undefined
      : locations.map((location) => [this.read(state, 0, location)[0][0]]);
  }

  private commit(cells: readonly Store[], store: Store, buffers: Store[][]): number {
    return this.states.number({
      cells: [...cells.filter(([name]) => name !== store[0]), store].sort(),
      buffers,
    });
  }
}
