import { prefixesTaken } from '../../csp/semantics/origins.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Span } from '../../csp/syntax/source.js';

/** The key of a piece of text. Copies of a module, and of a file that is included twice, have spans of their own for it. */
export const keyOf = ({ source, start }: Span): string => `${start} ${source.name}`;

/** The prefixes that one exploration has yet to see taken. */
export class Tally {
  private readonly wanted: Set<string>;

  constructor(
    heads: readonly Span[],
    /** The keys of the prefixes that are taken. The set is added to at once, so it survives whatever stops the work. */
    private readonly taken: Set<string>,
  ) {
    this.wanted = new Set(heads.map(keyOf).filter((key) => !taken.has(key)));
  }

  get isComplete(): boolean {
    return this.wanted.size === 0;
  }

  wants(key: string): boolean {
    return this.wanted.has(key);
  }

  /** The keys that are still wanted, of the prefixes by which a state does an event. */
  behind(from: Process, event: number): string[] {
    return prefixesTaken(from, event)
      .map(keyOf)
      .filter((key) => this.wants(key));
  }

  take(keys: readonly string[]): void {
    for (const key of keys) if (this.wanted.delete(key)) this.taken.add(key);
  }
}
