// Jest loads every module again for each test file. Loading the library as one bundle, built once
// a run, takes a fraction of that time. Coverage and mutation runs need the separate files.

const { mkdirSync, readdirSync, rmSync } = require('node:fs')
const { join, resolve } = require('node:path')
const { buildSync } = require('esbuild')

const root = resolve(__dirname, '../..')

module.exports = () => {
  const files = readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => `src/${file.replaceAll('\\', '/')}`)
  const folder = join(root, 'node_modules/.cache')
  mkdirSync(folder, { recursive: true })
  const outfile = join(folder, `library-${process.pid}.js`)
  // A `require` for each file, so that a test still runs only the files that it imports.
  const loaders = files.map((file) => `'${file}': () => require('./${file}')`)
  buildSync({
    stdin: { contents: `module.exports = { ${loaders} }`, resolveDir: root },
    tsconfigRaw: { compilerOptions: { target: 'es2022' } },
    bundle: true,
    packages: 'external',
    // Jest maps these, and tests replace them.
    external: ['#platform', '#require', '#stdout'],
    alias: { '#optional': './src/internal' },
    absWorkingDir: root,
    platform: 'node',
    outfile,
    logLevel: 'error'
  })
  process.env.LIBRARY_BUNDLE = outfile
  process.on('exit', () => rmSync(outfile, { force: true }))
}
