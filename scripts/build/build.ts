/** The steps of the build that follow `tsc`: compile the grammar, then bundle for a quick start. */
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, type Plugin } from 'esbuild';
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

/**
 * A bundle's imports all run at its start, and importing one of Node's modules reads every lazy field of it. For
 * `node:http` that starts WebAssembly, which dies under `ulimit -v`. `require` does neither.
 */
const lazyBuiltins: Plugin = {
  name: 'lazy-builtins',
  setup(builder) {
    builder.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'builtin' } : undefined,
    );
    builder.onLoad({ filter: /^/, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

/** The bytecode of every function in a file. V8 would otherwise compile each only when it is first called. */
function bytecodeOf(filename: string): Buffer {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(filename, 'utf8'), { filename });
  // Bytecode is taken only under the flags that were in force when it was saved.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

// V8 would take old bytecode for a new text of the same length.
rmSync('dist/bundle', { recursive: true, force: true });

// Loading hundreds of modules one by one would take longer than checking a small script.
const common = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  outdir: 'dist/bundle',
  logLevel: 'warning',
  metafile: true,
} as const;
const PROGRAMS = {
  cspmc: 'dist/scripts/cli/main.js',
  'search-thread': 'dist/refinement/explicit/sharing/search-thread.js',
  'checker-thread': 'dist/refinement/session/checker-thread.js',
};
// Node keeps no bytecode for a module, so each program is one function, which `launcher.ts` calls.
const programs = await build({
  ...common,
  entryPoints: PROGRAMS,
  entryNames: '[name].program',
  external: ['vscode-languageserver', 'vscode-languageserver-textdocument', 'koffi'],
  plugins: [lazyBuiltins],
  mainFields: ['module', 'main'],
  // Under Node, rxjs offers only its CommonJS form, from which unused operators cannot be dropped.
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "(async function (require, moduleUrl) { 'use strict';" },
  footer: { js: '})' },
});
const launcher = readFileSync('dist/scripts/build/launcher.js', 'utf8');
for (const name of Object.keys(PROGRAMS)) {
  const stem = `dist/bundle/${name}`;
  writeFileSync(`${stem}.js`, launcher, { mode: 0o755 });
  const bytecode = bytecodeOf(`${stem}.program.js`);
  writeFileSync(`${stem}.${process.version}-${process.platform}-${process.arch}.bytecode`, bytecode);
}
await build({
  ...common,
  entryPoints: { 'layout-process': 'dist/scripts/graphviz/layout-process.js' },
  packages: 'external',
});
// The library shares rxjs with its user, whose operators must recognise our streams.
await build({ ...common, entryPoints: { index: 'dist/index.js' }, packages: 'external' });
const page = await build({
  ...common,
  platform: 'browser',
  entryPoints: ['page.ts', 'style.css', 'index.html'].map((name) => `scripts/workbench/page/${name}`),
  outdir: 'dist/bundle/workbench',
  loader: { '.html': 'copy' },
  minify: true,
});

// The bundles hold copies of libraries, whose licences must go with them.
const inputs = [programs, page].flatMap(({ metafile }) => Object.keys(metafile.inputs));
const libraries = new Set(inputs.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const licences = [...libraries].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^licen[cs]e/i.test(name))
    .map(
      (name) => `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`,
    ),
);
writeFileSync('dist/bundle/LICENCES.txt', licences.join('\n\n'));
