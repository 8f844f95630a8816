// The built package under each set of export conditions, and in Cloudflare's own bundler and runtime.

import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync, type Platform } from 'esbuild'
import manifest from '../../package.json'
import { sources, specifierOf } from '../../scripts/entries'
import { newestNode } from '../../scripts/newest-node'
import { runNode, start } from '../support/child'
import { project } from '../support/project'
import { recipes } from '../support/recipes'

const tools = resolve(__dirname, '../runtimes/node_modules')

const recordsOf = (text: string) =>
  text
    .split('\n')
    .filter((line) => line !== '')
    .map((line) => JSON.parse(line))

describe('esbuild with conditions of its own', () => {
  const entries = Object.keys(sources)
    .map(specifierOf)
    .filter((entry) => !['contralog/node', 'contralog/http'].includes(entry))
  const body = `Logger.plain(Interpreter.json()).info('hello')`
  const folder = project({
    'import.js': `import { Interpreter, Logger } from 'contralog'
      ${entries.map((entry, i) => `export * as entry${i} from '${entry}'`).join('\n')}
      ${body}`,
    'require.js': `const { Interpreter, Logger } = require('contralog')
      ${entries.map((entry) => `require('${entry}')`).join('\n')}
      ${body}`
  })

  describe.each(['import.js', 'require.js'])('%s', (file) => {
    test.each<[Platform, Array<string>, boolean]>([
      ['browser', ['production'], false],
      ['browser', ['worker'], false],
      ['browser', ['workerd', 'worker', 'browser'], false],
      ['neutral', ['worker'], false],
      ['node', ['workerd'], false],
      ['node', ['production'], true],
      ['node', ['worker'], true]
    ])('for %s with %j, imports from Node: %s', async (platform, conditions, usesNode) => {
      const outfile = join(folder, 'out.cjs')
      const { metafile } = buildSync({
        entryPoints: [join(folder, file)],
        bundle: true,
        format: 'cjs',
        platform,
        conditions,
        mainFields: ['module', 'main'],
        external: Object.keys(manifest.peerDependenciesMeta),
        metafile: true,
        outfile
      })
      const imports = Object.values(metafile.outputs).flatMap((output) => output.imports)
      expect(imports.some(({ path }) => path.startsWith('node:'))).toBe(usesNode)
      expect(recordsOf((await runNode(outfile)).stdout)).toMatchObject([{ message: 'hello' }])
    })
  })
})

describe('a minified bundle of Log, json and redact', () => {
  const folder = project({
    'main.js': `import * as Interpreter from 'contralog/Interpreter'
      import * as Log from 'contralog/Log'
      const logger = Interpreter.redact()(Interpreter.json())
      Log.span('s')(Log.annotate({ a: 1 })(Log.info('hello', globalThis.fields)))({ logger })()`
  })
  const bundle = (platform: Platform, conditions?: Array<string>) =>
    buildSync({
      entryPoints: [join(folder, 'main.js')],
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
      platform,
      conditions
    }).outputFiles[0]!.text

  test.each([[undefined], [['workerd', 'worker', 'browser']]])(
    'with the conditions %j is at most 38 kB gzipped',
    (conditions) => {
      const { length } = gzipSync(bundle('browser', conditions), { level: 9 })
      expect(length).toBeLessThanOrEqual(38_000)
    }
  )

  test("writes the same line without Node's fast paths", async () => {
    const prelude = `Date.now = () => 1e12; performance.now = () => 0
      globalThis.fields = {
        a: [-0, 1e21, 0.1, null, new Date(0), 'é😀\\ud800"\\n'],
        long: 'text '.repeat(100) + 'password=hunter2',
        cause: Object.assign(new Error('no'), { stack: 'Error: no', token: 't' })
      };`
    const [node, browser] = await Promise.all(
      (['node', 'browser'] as const).map(async (platform) => {
        writeFileSync(join(folder, `${platform}.mjs`), prelude + bundle(platform))
        return (await runNode(join(folder, `${platform}.mjs`))).stdout
      })
    )
    expect(node).toContain('password=[Redacted]')
    expect(browser).toBe(node)
  })
})

test.each(['module', 'commonjs'])(
  'a loader of %s that sets the browser condition can load the package',
  async (type) => {
    const load = type === 'module' ? 'await import' : 'require'
    const source = `const { Interpreter, Logger } = ${load}('contralog')
      Logger.plain(Interpreter.json()).info('hello')`
    const args = ['--conditions=browser', `--input-type=${type}`, '-e', source]
    const { stdout } = await start(process.execPath, args, { cwd: project({}) }).ended
    expect(recordsOf(stdout)).toMatchObject([{ message: 'hello' }])
  }
)

/** Bundles a Worker with wrangler, and sends it one request in workerd. Neither opens a socket. */
const runWorker = async (source: string, date: string, flags: Array<string>) => {
  const config = { name: 'app', main: 'worker.ts', compatibility_date: date }
  const cwd = project({
    'worker.ts': source,
    'wrangler.json': JSON.stringify({ ...config, compatibility_flags: flags }),
    'client.js': `export default {
      async test(_, env) {
        const response = await env.app.fetch('http://app/hello', { headers: { 'x-request-id': 'r1' } })
        console.log(JSON.stringify({ id: response.headers.get('x-request-id'), body: await response.text() }))
      }
    }`
  })
  const env = {
    HOME: cwd,
    WRANGLER_SEND_METRICS: 'false',
    WRANGLER_SEND_ERROR_REPORTS: 'false',
    // The banner asks the registry for updates.
    WRANGLER_HIDE_BANNER: 'true'
  }
  const wrangler = [join(tools, 'wrangler/bin/wrangler.js'), 'deploy', '--dry-run', '--outdir=out']
  const built = await start(newestNode(), wrangler, { cwd, env }).ended
  expect(built).toMatchObject({ status: 0, stderr: '' })

  const worker = (file: string, rest: string) =>
    `(modules = [(name = "main.js", esModule = embed "${file}")], compatibilityDate = "${date}", ${rest})`
  writeFileSync(
    join(cwd, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "app", worker = ${worker('out/worker.js', `compatibilityFlags = ${JSON.stringify(flags)}`)}),
      (name = "client", worker = ${worker('client.js', 'bindings = [(name = "app", service = "app")]')})
    ]);`
  )
  const workerd = [join(tools, 'workerd/bin/workerd'), 'test', 'config.capnp']
  const { stdout, stderr, status } = await start(process.execPath, workerd, { cwd }).ended
  if (status !== 0) throw new Error(stderr)
  return recordsOf(stdout)
}

describe.each<[string, Array<string>]>([
  ['2024-09-23', []],
  ['2024-09-23', ['nodejs_compat']],
  ['2025-09-15', ['nodejs_compat']],
  ['2026-06-01', []],
  ['2026-06-01', ['nodejs_compat']]
])('a Worker dated %s with flags %j', (date, flags) => {
  test("runs the manual's recipe", async () => {
    expect(await runWorker(recipes['Cloudflare Workers'], date, flags)).toMatchObject([
      { requestId: 'r1' },
      { message: 'request completed', requestId: 'r1', status: 200 },
      { id: 'r1' }
    ])
  })

  test('writes each record as one line of JSON, and has scopes where it has AsyncLocalStorage', async () => {
    const source = `
      import { pipe } from 'fp-ts/function'
      import { Interpreter, Log, Unlift } from 'contralog'
      import * as Fetch from 'contralog/fetch'
      const logger = pipe(Interpreter.json(), Interpreter.redact())
      const log = Log.of(Unlift.task, logger)
      export default {
        fetch: Fetch.handler({ logger })(async (request) => {
          await Log.info('Zoë 100%s', { password: 'p' })(Fetch.env(request))()
          try {
            await pipe(log.info('scoped'), log.annotate({ step: 1 }))()
          } catch (error) {
            await log.info(error.message)()
          }
          return new Response('hello')
        })
      }`
    expect(await runWorker(source, date, flags)).toMatchObject([
      { level: 'INFO', message: 'Zoë 100%s', requestId: 'r1', password: '[Redacted]' },
      flags.length > 0
        ? { message: 'scoped', step: 1 }
        : { message: expect.stringContaining('this platform has no AsyncLocalStorage') },
      { message: 'request completed', requestId: 'r1', status: 200 },
      { id: 'r1', body: 'hello' }
    ])
  })
})
