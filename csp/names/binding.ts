import type { Span } from '../syntax/source.js';
import type { Definition, Signature } from '../syntax/tree.js';

/** What a name refers to. Every mention of one thing shares one binding. */
export class Binding {
  signature?: Signature;

  constructor(
    /** A `parameter` gets its value by matching: an argument, an input or a generator. Channels are constructors. */
    readonly kind: 'builtin' | 'parameter' | 'defined' | 'constructor',
    /** Qualified by its module. */
    readonly name: string,
    readonly at?: Span,
    readonly definition?: Definition,
  ) {}
}
