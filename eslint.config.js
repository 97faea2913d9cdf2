import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports run one way, scripts → refinement → csp, and only scripts/ touches the terminal or exits. */
const library = (folder, above) => ({
  files: [`${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+((${above.join('|')})/|index\\.js)`,
            message: 'Imports run one way: scripts → refinement → csp.',
          },
        ],
      },
    ],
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
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  library('csp', ['refinement', 'scripts']),
  library('refinement', ['scripts']),
];
