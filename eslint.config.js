import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCycles } from './scripts/build/import-cycles.js';

/** The folders of refinement/. Each uses only those on later lines, for types too. */
const LAYERS = [
  ['session'],
  ['checks'],
  ['parameterised'],
  ['consistency'],
  ['local', 'coverage'],
  ['strategy'],
  ['executions', 'samples'],
  ['explicit', 'symbolic', 'temporal', 'finer'],
  ['reduce', 'symmetry'],
  ['network'],
  ['lts'],
  ['scheduler'],
  ['budget'],
];

const forbidding = (folders) => [
  'error',
  {
    patterns: [
      {
        regex: `^(\\.\\./)+((refinement/)?(${folders.join('|')})/|index\\.js)`,
        message: 'Imports run one way: docs/architecture.md has the order of the folders.',
      },
    ],
  },
];

const layers = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => {
    const others = LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    return {
      files: [`refinement/${folder}/**`],
      rules: { 'no-restricted-imports': forbidding(['scripts', ...others]) },
    };
  }),
);

/** Imports run one way, scripts → refinement → csp, and only scripts/ touches the terminal or exits. */
const library = (folder, above) => ({
  files: [`${folder}/**`],
  rules: {
    'no-restricted-imports': forbidding(above),
    'no-console': 'error',
    'no-restricted-properties': [
      'error',
      ...['exit', 'exitCode', 'stdin', 'stdout', 'stderr'].map((property) => ({
        object: 'process',
        property,
      })),
    ],
  },
});

export default [
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
          message: 'Write one declaration a line.',
        },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: { 'local/no-import-cycles': 'error' },
  },
  library('csp', ['refinement', 'scripts']),
  library('refinement', ['scripts']),
  ...layers,
];
