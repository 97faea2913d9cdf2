/** The prefixes of a script's text. */
import { dirname, sep } from 'node:path';
import { memoised } from '../../csp/base/memoised.js';
import { usedBy } from '../../csp/evaluator/observation.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { realPath } from '../../csp/syntax/files.js';
import { quote } from '../../csp/syntax/quote.js';
import type { Span } from '../../csp/syntax/source.js';
import type { Assertion, Declaration, Expression } from '../../csp/syntax/tree.js';
import { headOf, nodesIn } from '../../csp/syntax/walk.js';
import type { CoveredPrefix, Marks } from './report.js';
import { keyOf } from './tally.js';

const LONGEST_TEXT = 200;

const headsIn = (tree: unknown): Span[] => nodesIn('prefix', tree).map(headOf);

/** The heads of the prefixes that evaluating something might reach. */
export function headsUsedBy(root: Assertion | Expression): Span[] {
  return headsIn([...usedBy(root)]);
}

function prefixAt(head: Span, used: boolean, taken: boolean): CoveredPrefix {
  const end = head.source.position(head.end);
  return {
    file: head.source.name,
    ...head.source.position(head.start),
    endLine: end.line,
    endColumn: end.column,
    text: quote(head, LONGEST_TEXT),
    used,
    taken,
  };
}

const byKey = (heads: readonly Span[]): Map<string, Span> =>
  new Map(heads.map((head) => [keyOf(head), head]));

export class Prefixes {
  private readonly heads: Span[];
  private readonly indices: Map<string, number>;

  constructor(file: string, declarations: readonly Declaration[]) {
    const isBelow = (path: string, folder: string): boolean =>
      realPath(path).startsWith(realPath(folder) + sep);
    const isBundled = (path: string): boolean => isBelow(path, bundled('models'));
    const isLibrary = memoised(
      (path: string) => isBundled(path) && !(isBundled(file) && isBelow(path, dirname(file))),
    );
    this.heads = [...byKey(headsIn(declarations).filter(({ source }) => !isLibrary(source.name))).values()];
    this.indices = new Map(this.heads.map((head, index) => [keyOf(head), index]));
  }

  /** The prefixes of the script and of its own includes. A script need not use all of a library that comes with cspmc. */
  get own(): CoveredPrefix[] {
    return this.heads.map((head) => prefixAt(head, false, false));
  }

  /** Marks the prefixes that an assertion uses, given the keys of those that it takes. */
  mark(assertion: Assertion, taken: ReadonlySet<string>): Marks {
    const own: number[] = [];
    const others: CoveredPrefix[] = [];
    for (const [key, head] of byKey(headsUsedBy(assertion))) {
      const index = this.indices.get(key);
      if (index === undefined) others.push(prefixAt(head, true, taken.has(key)));
      else own.push(2 * index + Number(taken.has(key)));
    }
    return { own: Int32Array.from(own), others };
  }
}
