/** The steps of the build that follow `tsc`: compile the grammar, then bundle for a quick start. */
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { grammar } from 'ohm-js';
import { codeOf } from '../../csp/syntax/tokens.js';

function compileGrammar(): void {
  const overTokenCodes = readFileSync('csp/syntax/cspm.ohm', 'utf8')
    .replace(/^\s*\/\/.*$/gm, '')
    .replace(/"(?:[^"\\]|\\.)*"/g, (terminal) => `"${codeOf(JSON.parse(terminal) as string)}"`);
  const recipe = (grammar(overTokenCodes) as unknown as { toRecipe(): string }).toRecipe();
  const module = `import { makeRecipe } from 'ohm-js';\nexport const grammar = makeRecipe(${recipe});\n`;
  writeFileSync('dist/csp/syntax/grammar.generated.js', module);
}

compileGrammar();

// Loading hundreds of modules one by one would take longer than checking a small script.
const common = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  outdir: 'dist/bundle',
  logLevel: 'warning',
} as const;
await build({
  ...common,
  entryPoints: {
    cspmc: 'dist/scripts/cli/main.js',
    'search-thread': 'dist/refinement/search/search-thread.js',
    'checker-thread': 'dist/refinement/session/checker-thread.js',
  },
  mainFields: ['module', 'main'],
  conditions: ['es2015'],
  banner: {
    js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
  },
});
// The library shares rxjs with its user, whose operators must recognise our streams.
await build({ ...common, entryPoints: { index: 'dist/index.js' }, packages: 'external' });
