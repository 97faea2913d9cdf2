import { poll } from '../base/interrupts.js';

/**
 * A cursor answers one thing after another, then nothing. A call that throws keeps its place, so that work which was
 * cut off at a poll goes on from there, and a fault is raised again.
 */
export type Cursor<T> = () => T | undefined;

/** A cursor over the members of a set. A generator that has thrown is finished, so a new one is run up to the same place. */
export function cursorOf<T>(set: { iterate(): Iterable<T> }): Cursor<T> {
  let iterator: Iterator<T> | undefined = set.iterate()[Symbol.iterator]();
  let answered = 0;
  let drawn = 0;
  return () => {
    for (;;) {
      poll();
      if (!iterator) drawn = 0;
      const running: Iterator<T> = iterator ?? set.iterate()[Symbol.iterator]();
      iterator = undefined;
      const member = running.next().value as T | undefined;
      iterator = running;
      if (++drawn <= answered) continue;
      answered++;
      return member;
    }
  };
}
