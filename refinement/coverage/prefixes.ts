/** The prefixes of a script's text. */
import { dirname, sep } from 'node:path';
import { memoised } from '../../csp/base/memoised.js';
import { usedBy } from '../../csp/evaluator/observation.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { realPath } from '../../csp/syntax/files.js';
import { quote, type Span } from '../../csp/syntax/source.js';
import type { Assertion, Declaration, Expression } from '../../csp/syntax/tree.js';
import { headOf, nodesIn } from '../../csp/syntax/walk.js';
import type { CoveredPrefix } from './report.js';
import { keyOf } from './tally.js';

const LONGEST_TEXT = 200;

const headsIn = (tree: unknown): Span[] => nodesIn('prefix', tree).map(headOf);

/** Those that evaluating something might reach. */
export function headsUsedBy(root: Assertion | Expression): Span[] {
  return headsIn([...usedBy(root)]);
}

/**
 * All those of the script and of its own includes. A script need not use all of a library that comes with cspmc, so
 * of such a file only those that the assertion uses are listed.
 */
export function listPrefixes(
  file: string,
  declarations: readonly Declaration[],
  assertion: Assertion,
  taken: ReadonlySet<string>,
): CoveredPrefix[] {
  const isBelow = (path: string, folder: string): boolean =>
    realPath(path).startsWith(realPath(folder) + sep);
  const isBundled = (path: string): boolean => isBelow(path, bundled('models'));
  const isLibrary = memoised(
    (path: string) => isBundled(path) && !(isBundled(file) && isBelow(path, dirname(file))),
  );
  const used = headsUsedBy(assertion);
  const usedKeys = new Set(used.map(keyOf));
  const own = headsIn(declarations).filter(({ source }) => !isLibrary(source.name));
  return Array.from(new Map([...own, ...used].map((head) => [keyOf(head), head])), ([key, head]) => {
    const end = head.source.position(head.end);
    return {
      file: head.source.name,
      ...head.source.position(head.start),
      endLine: end.line,
      endColumn: end.column,
      text: quote(head, LONGEST_TEXT),
      used: usedKeys.has(key),
      taken: taken.has(key),
    };
  });
}
