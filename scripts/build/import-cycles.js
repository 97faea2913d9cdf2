/** An ESLint rule against cycles of imports, those of types included. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The source files that a text imports, each with the place of its specifier. */
function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const target = resolve(dirname(file), fileName.replace(/\.js$/, '.ts'));
    return fileName.startsWith('.') && existsSync(target) ? [{ target, pos }] : [];
  });
}

/** An editor keeps ESLint running, so a file is read again once it has changed. */
const known = new Map();

function importsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs)
    known.set(file, { mtimeMs, imports: importsIn(file, readFileSync(file, 'utf8')) });
  return known.get(file).imports;
}

/** A shortest chain of imports from one file to another. Chains from the files in `cleared` are known not to get there. */
function chainBetween(from, to, cleared) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    if (cleared.has(file)) continue;
    for (const { target } of importsOf(file)) if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  for (const file of chains.keys()) cleared.add(file);
  return undefined;
}

export const noImportCycles = {
  meta: { type: 'problem', messages: { cycle: 'This import closes a cycle: {{chain}}.' } },
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      const cleared = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const files = chainBetween(target, filename, cleared);
        if (!files) continue;
        const chain = [filename, ...files].map((file) => relative(cwd, file)).join(' -> ');
        context.report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'cycle', data: { chain } });
      }
    },
  }),
};
