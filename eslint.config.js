import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each layer may import besides itself. This is what keeps truth and par files from the flight software. */
const LAYERS = {
  core: [],
  proto: ['core'],
  fsw: ['core', 'proto'],
  ground: ['core', 'proto'],
  hil: ['core', 'proto', 'fsw', 'ground'],
};

function forbiddenImports(layer) {
  const others = [...Object.keys(LAYERS), 'cli'].filter((other) => other !== layer && !LAYERS[layer].includes(other));
  return {
    regex: `^(#|(\\.\\.\\x2f)+)(${others.join('|')})\\x2f`,
    message: `${layer}/ may import ${LAYERS[layer].join(', ') || 'no other layer'}.`,
  };
}

const layerRules = Object.keys(LAYERS).map((layer) => {
  const forbidden = forbiddenImports(layer);
  const dynamic = { selector: `ImportExpression[source.value=/${forbidden.regex}/]`, message: forbidden.message };
  return {
    files: [`${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [forbidden] }],
      'no-restricted-syntax': ['error', dynamic],
    },
  };
});

const PURE = 'The flight core is a deterministic state machine: clocks, chance and I/O belong in fsw/shell/.';
const flightCoreRules = {
  files: ['fsw/**/*.ts'],
  ignores: ['fsw/shell/**'],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [forbiddenImports('fsw'), { regex: '^(node:|rxjs)', message: PURE }] },
    ],
    'no-restricted-globals': [
      'error',
      ...['Date', 'performance', 'process', 'setTimeout', 'setInterval'].map((name) => ({ name, message: PURE })),
    ],
    'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: PURE }],
  },
};

export default defineConfig(
  { ignores: ['dist', 'out', 'proto/generated'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'no-duplicate-imports': 'error' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.strict],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  layerRules,
  flightCoreRules,
);
