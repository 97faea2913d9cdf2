import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';

const ROOT = new URL('../', import.meta.url);
const DECLARATION =
  /^\s*(?:(?:export|default|declare|abstract|const) )*(?:(?:class|interface|enum) (\w+)|type (\w+)(?:<| =))/gm;

/** Each name that the files declare more than once, with the paths of those that do. */
function repeatedTypes(files) {
  const paths = new Map();
  for (const [path, text] of files)
    for (const [, named, alias] of text.matchAll(DECLARATION))
      paths.set(named ?? alias, [...(paths.get(named ?? alias) ?? []), path]);
  return Object.fromEntries([...paths].filter(([, found]) => found.length > 1));
}

test('each type name is declared once in the source, so that a search finds one meaning', (t) => {
  const paths = ['csp', 'refinement', 'scripts'].flatMap((folder) =>
    readdirSync(new URL(folder, ROOT), { recursive: true })
      .filter((path) => path.endsWith('.ts'))
      .map((path) => `${folder}/${path}`),
  );
  t.true(paths.length > 0);
  const files = ['index.ts', ...paths].map((path) => [path, readFileSync(new URL(path, ROOT), 'utf8')]);
  t.deepEqual(repeatedTypes(files), {});
});

test('a repeated type name is found whatever declares it, and an import is no declaration', (t) => {
  const files = Object.entries({
    'a.ts': 'export abstract class Node<T> {}\ninterface Edge {}',
    'b.ts': "import {\n  type Edge,\n} from './a.js';\ntype Node<T> = T[];",
    'c.ts': 'export interface Node {}',
  });
  t.deepEqual(repeatedTypes(files), { Node: ['a.ts', 'b.ts', 'c.ts'] });
});
