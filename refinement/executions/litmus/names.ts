/** Keeps track of the names in a litmus test, to warn of those that are likely to be slips. */
import { ScriptError, diagnose, type Diagnostic } from '../../../csp/base/diagnostic.js';
import { lineOf, type Span } from '../../../csp/syntax/source.js';
import { keyOf, type Cell } from './test.js';
import type { LitmusValue } from './words.js';

export class Names {
  private readonly found = new Map<string, ScriptError>();
  private readonly spellings = new Map<string, { text: string; at: Span }>();
  /** The registers and locations that the code can reach, by `keyOf`. */
  private readonly used = new Set<string>();
  /** The locations whose addresses are values. */
  readonly pointedAt = new Set<string>();

  get warnings(): Diagnostic[] {
    return [...this.found.values()].sort((a, b) => a.at!.start - b.at!.start).map(diagnose);
  }

  /** Gives each message once, at the first place that calls for it. */
  warn(code: string, message: string, at: Span): void {
    if (!this.found.has(message)) this.found.set(message, new ScriptError(code, message, at));
  }

  /** The one name of a location, or of a label of a thread, in whatever case it is written. */
  folded(text: string, at: Span, thread?: number): string {
    const name = text.toLowerCase();
    const key = keyOf({ thread, name });
    const other = this.spellings.get(key);
    if (!other) this.spellings.set(key, { text, at });
    else if (other.text !== text) {
      const kind = thread === undefined ? 'location' : 'label';
      const message = `${text} is read as the same ${kind} as ${other.text} on line ${lineOf(other.at)}, but herd tells them apart by their case`;
      this.warn('name-case', message, at);
    }
    return name;
  }

  use(name: string, thread?: number): void {
    this.used.add(keyOf({ thread, name }));
  }

  /** Notes a value that the code or the initial state gives. */
  given(value: LitmusValue, at: Span): LitmusValue {
    if (typeof value !== 'string') return value;
    const name = this.folded(value, at);
    this.use(name);
    this.pointedAt.add(name);
    return name;
  }

  /** Notes a cell that a condition tests. */
  tested(cell: Cell): void {
    if (this.used.has(keyOf(cell))) return;
    const instruction = cell.thread === undefined ? 'instruction' : `instruction of P${cell.thread}`;
    const name = cell.text.split(':').at(-1);
    this.warn('unused-name', `no ${instruction} mentions ${name}, so it keeps its initial value`, cell.at);
  }

  /** Notes a value that a condition compares with. */
  compared(value: LitmusValue, at: Span): LitmusValue {
    if (typeof value !== 'string') return value;
    const name = this.folded(value, at);
    if (!this.pointedAt.has(name)) {
      const message = `${value} is an address here, which nothing ever holds; for the value of the location, write [${value}]`;
      this.warn('unused-name', message, at);
    }
    return name;
  }
}
