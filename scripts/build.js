// dist/bundler is for bundlers, a file for each source file so that they can drop what is unused.
// Its entries/, like that of dist/types, has the entry points alone, so nothing internal is exported.
// dist/cjs is what Node loads, in a few files, since each file costs time to load.
// dist/browser is dist/cjs without Node's modules, for tools that set the `browser` condition but
// not `module`. It is CommonJS because some of them, such as jest, cannot load dist/bundler.
// dist/jsdom is for `require` under `browser`, which is also what jest's jsdom sets while it runs on
// Node. Its files require dist/cjs, which the manifest's `browser` field swaps for bundlers alone.
//
// `prepack` runs this for a tarball, and `preprepare` when npm installs from a git URL. `prepare`
// would do both, but npm warns of it whenever the tarball is installed.

const { execFileSync } = require('node:child_process')
const { mkdirSync, rmSync, writeFileSync } = require('node:fs')
const { join, resolve } = require('node:path')
const { transformSync } = require('esbuild')
const { rollup } = require('rollup')
const manifest = require('../package.json')
const { rewriteDeclarations } = require('./declarations')
const { modules, sources } = require('./entries')

const root = resolve(__dirname, '..')

const input = Object.fromEntries(
  Object.entries(sources).map(([name, source]) => [name, join(root, `dist/bundler/${source}.js`)])
)

/** Slow to load, and not needed for a first record. Only code inside a function may use them. */
const LAZY = [
  'io-ts',
  'json5/lib/parse.js',
  'retry-ts',
  'node:os',
  'node:stream/promises',
  'node:timers/promises',
  'node:worker_threads',
  'node:zlib'
]

const resolver = (condition) => ({
  name: 'resolver',
  resolveId: (id) => {
    const [, name, rest] = /^(#\w+)(?:\/(.+))?$/.exec(id) ?? []
    if (name !== undefined)
      return join(root, manifest.imports[rest ? `${name}/*` : name][condition].replace('*', rest))
    if (LAZY.includes(id)) return `\0${id}`
    return id.startsWith('.') || id.startsWith(root) ? null : { id, external: true }
  },
  // Rollup turns each use of an import from it into a read of `members`, which loads the library.
  load: (id) =>
    id.startsWith('\0')
      ? {
          syntheticNamedExports: 'members',
          code: `let loaded
            export const members = /* @__PURE__ */ new Proxy({}, {
              get: (_, name) => {
                loaded ??= require('${id.slice(1)}')
                return name === 'default' ? loaded : loaded[name]
              }
            })`
        }
      : null
})

// The one source file that is CommonJS. Its `require` calls must stay, for bundlers that take dist/cjs.
const commonJsSource = {
  name: 'commonjs-source',
  transform: (code, id) =>
    /prometheus[\\/]required\.js$/.test(id)
      ? { code: `export const exports = {}\n${code}`, syntheticNamedExports: 'exports' }
      : null
}

/** A plugin that gives `rewrite` the syntax tree of each top-level constant, and the chunk's text. */
const eachConstant = (name, rewrite) => ({
  name,
  renderChunk(code) {
    const values = this.parse(code)
      .body.flatMap((statement) => statement.declarations ?? [])
      .flatMap(({ init }) => init ?? [])
    return values.reduceRight((text, value) => {
      const replaced = rewrite(value, code)
      return replaced ? text.slice(0, value.start) + replaced + text.slice(value.end) : text
    }, code)
  }
})

// V8 keeps an object literal without a prototype as a hash table, and `Log.info` is read often.
const fastNamespaces = eachConstant('fast-namespaces', (value, code) => {
  const [first, second] = value.arguments?.[0]?.properties ?? []
  const isNamespace = first?.key?.name === '__proto__' && second !== undefined
  return isNamespace && code.slice(value.start, first.start) + code.slice(second.start, value.end)
})

// V8 parses a module's arrow functions whole when it loads, and other functions only once called.
const lazyFunctions = eachConstant('lazy-functions', (value, code) => {
  if (value.type !== 'ArrowFunctionExpression') return undefined
  const { start, end, params, body, async, expression } = value
  const arrow = code.indexOf('=>', params.at(-1)?.end ?? start)
  const head = code.slice(async ? start + 'async'.length : start, arrow)
  const rest = expression
    ? `{ return (${code.slice(arrow + 2, end)}) }`
    : code.slice(body.start, end)
  return `${async ? 'async ' : ''}function ${head}${rest}`
})

// Comments are a fifth of the text that Node reads and parses at every start.
const withoutComments = {
  name: 'without-comments',
  renderChunk: (code, { isEntry }) => (isEntry ? null : transformSync(code).code)
}

const reachable = (ids, getModuleInfo) => {
  const found = new Set(ids)
  for (const id of found) getModuleInfo(id).importedIds.forEach((next) => found.add(next))
  return found
}

/** All that the root entry reaches is one chunk, which is one file to load, with direct calls. */
const chunks = (condition) => {
  let core
  return (id, { getModuleInfo }) => {
    core ??= reachable(getModuleInfo(input.index).importedIds, getModuleInfo)
    // The stand-ins of lazy libraries would each be a file, but a browser's must name no Node module.
    return core.has(id) || (condition === 'node' && id.startsWith('\0')) ? 'core' : undefined
  }
}

const writeCommonJs = async (folder, condition, programs) => {
  const bundle = await rollup({
    input: { ...input, ...programs },
    plugins: [resolver(condition), commonJsSource, fastNamespaces, lazyFunctions, withoutComments],
    preserveEntrySignatures: 'strict',
    treeshake: { moduleSideEffects: false },
    onwarn: (warning) => {
      throw new Error(warning.message)
    }
  })
  await bundle.write({
    dir: join(root, 'dist', folder),
    format: 'cjs',
    banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
    exports: 'named',
    esModule: true,
    generatedCode: { preset: 'es2015', symbols: false },
    hoistTransitiveImports: false,
    // Plain assignments, which Node's scan for the named exports of CommonJS can read.
    externalLiveBindings: false,
    minifyInternalExports: false,
    manualChunks: chunks(condition),
    chunkFileNames: 'internal/[name].js'
  })
}

const writeEntries = () => {
  for (const folder of ['types/entries', 'bundler/entries', 'jsdom'])
    mkdirSync(join(root, 'dist', folder))
  const write = (file, text) => writeFileSync(join(root, 'dist', file), text)
  for (const [name, source] of Object.entries(sources)) {
    // A user's declarations can name a type only through an entry point that the compiler has read.
    const read = name === 'index' ? modules.map((module) => `import './${module}.js'\n`) : []
    write(`types/entries/${name}.d.ts`, `${read.join('')}export * from '../${source}.js'\n`)
    write(`bundler/entries/${name}.js`, `export * from '../${source}.js'\n`)
    write(`jsdom/${name}.js`, `module.exports = require('../cjs/${name}.js')\n`)
  }
}

const build = async () => {
  rmSync(join(root, 'dist'), { recursive: true, force: true })
  const tsc = [require.resolve('typescript/bin/tsc'), '-p', join(root, 'tsconfig.build.json')]
  execFileSync(process.execPath, tsc, { stdio: ['ignore', 2, 2] })
  rewriteDeclarations(join(root, 'dist/types'))
  await writeCommonJs('cjs', 'node', { cli: join(root, 'dist/bundler/src/cli/main.js') })
  await writeCommonJs('browser', 'default', {})
  writeEntries()
}

build().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
