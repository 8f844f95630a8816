const js = require('@eslint/js')
const { defineConfig } = require('eslint/config')
const { createNodeResolver, importX } = require('eslint-plugin-import-x')
const ts = require('typescript-eslint')

// Each folder may import only from those before it; docs/reference/architecture.md says why.
const core = [
  'base',
  'effects',
  'delivery',
  'loggable',
  'redaction',
  'record',
  'format',
  'output',
  'interpreter',
  'logger',
  'scope',
  'service'
]

const restrict = (files, patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] }
})

const noEntryPoints = {
  regex: '^contralog(/|$)|^(\\.\\./?)+(index)?$',
  message: 'Import the file.'
}

const noNode = {
  regex: `^(node:|(${require('node:module').builtinModules.join('|')})$)`,
  message: 'Only integrations/node, integrations/http and cli import from Node.'
}

const noFastPath = { regex: '^\\..*/fast/', message: 'Import a fast path through #optional/.' }

const importRules = (folder) => [
  {
    regex: `^(\\.\\./|#optional/)+(${[...core.slice(core.indexOf(folder) + 1), 'integrations', 'testing', 'cli'].join('|')})/`,
    message: `internal/${folder} may not import from a later folder.`
  },
  ...(folder === 'interpreter'
    ? []
    : [{ regex: '^#stdout', message: 'Only interpreters have a default output.' }]),
  noNode,
  noEntryPoints
]

/** A relative path cannot tell src/Log.ts from a neighbour of that name, so these are resolved. */
const zones = [
  {
    target: 'src/internal',
    from: 'src/*.ts',
    message: 'internal/ may not import a public module.'
  },
  { target: 'src/integrations', from: 'src/*.ts', message: 'Import from algebra/ or internal/.' },
  { target: 'src/*.ts', from: ['src/integrations', 'src/testing', 'src/cli'] }
]

const layers = [
  restrict(
    ['src/algebra/**'],
    [{ regex: '^(?!\\./[A-Z]\\w*$|fp-ts/)', message: 'algebra/ imports only itself and fp-ts.' }]
  ),
  {
    files: ['src/algebra/**'],
    rules: { 'no-warning-comments': ['error', { terms: ['@internal'], location: 'anywhere' }] }
  },
  ...core.flatMap((folder) => [
    restrict([`src/internal/${folder}/**`], [...importRules(folder), noFastPath]),
    restrict([`src/internal/${folder}/**/fast/**`], importRules(folder))
  ]),
  restrict(['src/{integrations,testing,cli}/**'], [noFastPath]),
  restrict(
    ['src/*.ts', 'src/{testing,cli/codec}/**', 'src/integrations/{browser,fetch,stores}/**'],
    [noNode, noFastPath]
  )
]

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', 'reports', '.stryker-tmp', '**/node_modules'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['src/**', 'laws/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })]
    },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'import-x/no-restricted-paths': ['error', { zones, basePath: __dirname }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }]
    }
  },
  ...layers,
  restrict(
    ['laws/**'],
    [{ regex: '/src/(?!(testing/)?index$)|^node:', message: 'Laws use the public API alone.' }]
  ),
  {
    files: ['**/*.{js,cjs,mjs}'],
    languageOptions: { globals: require('globals').node },
    rules: { '@typescript-eslint/no-require-imports': 'off' }
  }
)
