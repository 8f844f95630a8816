import { EventEmitter, once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { delimiter, join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'
import { buildSync } from 'esbuild'
import { type Browser, chromium, type ConsoleMessage } from 'playwright-core'

const root = resolve(__dirname, '../..')

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync)

/** For a browser, so that any import of Node's modules fails the build. */
const script = buildSync({
  stdin: {
    contents: `
      import { pipe } from 'fp-ts/function'
      import * as contralog from './src/index'
      Object.assign(globalThis, contralog, { pipe })`,
    resolveDir: root
  },
  tsconfigRaw: {
    compilerOptions: {
      baseUrl: root,
      paths: {
        '#optional/*': ['./src/internal/plain.ts'],
        '#platform': ['./src/integrations/browser/platform.ts'],
        '#stdout': ['./src/integrations/browser/standardOutput.ts']
      }
    }
  },
  bundle: true,
  platform: 'browser',
  write: false
}).outputFiles[0].text

let browser: Browser

beforeAll(async () => {
  if (executablePath === undefined) throw new Error('no chromium on PATH (Debian has the package)')
  browser = await chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
    ]
  })
})

afterAll(() => browser?.close())

/** A page with the bundle, on a loopback server that takes records at /logs. Its policy bars `eval`. */
const open = async () => {
  const messages: Array<string> = []
  const posts = new EventEmitter()
  const server = createServer(async (request, response) => {
    if (request.url === '/logs') {
      const lines = (await text(request)).split('\n').slice(0, -1)
      messages.push(...lines.map((line) => JSON.parse(line).message))
      response.end(() => posts.emit('post'))
    } else if (request.url === '/bundle.js') {
      response.setHeader('content-type', 'text/javascript; charset=utf-8').end(script)
    } else {
      response.setHeader('content-security-policy', "default-src 'self'")
      response.setHeader('content-type', 'text/html').end('<script src="/bundle.js"></script>')
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const context = await browser.newContext()
  const page = await context.newPage()
  const printed: Array<ConsoleMessage> = []
  page.on('console', (message) => printed.push(message))
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`)
  return {
    page,
    messages,
    calls: () =>
      Promise.all(
        printed.map(async (call) => [
          call.type(),
          ...(await Promise.all(call.args().map((argument) => argument.jsonValue())))
        ])
      ),
    received: async (count: number) => {
      const signal = AbortSignal.timeout(20_000)
      while (messages.length < count) await once(posts, 'post', { signal })
      return messages
    },
    [Symbol.asyncDispose]: async () => {
      await context.close()
      server.close().closeAllConnections()
    }
  }
}

test('the console interpreter calls the method of the level, with the fields as an object', async () => {
  await using site = await open()
  await site.page.evaluate(`{
    const log = Logger.plain(pipe(Interpreter.console(), Interpreter.redact()))
    for (const level of Level.all) log[level]('100%c', { user: { id: 1, password: 'hunter2' } })
  }`)
  const call = (method: string, level: string) => [
    method,
    '%s',
    expect.stringMatching(new RegExp(`${level} +100%c$`)),
    { user: { id: 1, password: '[Redacted]' } }
  ]
  expect(await site.calls()).toEqual([
    call('debug', 'TRACE'),
    call('debug', 'DEBUG'),
    call('info', 'INFO'),
    call('warning', 'WARN'),
    call('error', 'ERROR'),
    call('error', 'FATAL')
  ])
})

test("the JSON interpreter prints a line, and knows the browser's own errors", async () => {
  await using site = await open()
  await site.page.evaluate(`
    Log.error('Zoë 🎉', new DOMException('gone', 'AbortError'))({ logger: Interpreter.json() })()`)
  const [[method, , line]] = await site.calls()
  expect([method, JSON.parse(line)]).toMatchObject([
    'log',
    { level: 'ERROR', message: 'Zoë 🎉', cause: { type: 'AbortError', message: 'gone' } }
  ])
})

test('Output.http delivers, also more than a closing page could send', async () => {
  await using site = await open()
  const outcome = await site.page.evaluate(`(async () => {
    const logger = Interpreter.json({ output: Output.http('/logs') })
    await Log.info('small')({ logger })()
    await Log.info('large', { text: 'x'.repeat(100_000) })({ logger })()
    return logger.close()
  })()`)
  expect([outcome, site.messages]).toEqual([
    { _tag: 'Right', right: undefined },
    ['small', 'large']
  ])
})

test.each(['closes', 'is left for another'])(
  'what is still buffered when the page %s is delivered',
  async (way) => {
    await using site = await open()
    await site.page.evaluate(`{
      const output = pipe(Output.http('/logs'), Output.buffered({ millis: 3_600_000 }))
      const log = Logger.plain(Interpreter.json({ output }))
      for (let i = 0; i < 50; i++) log.info(String(i))
    }`)
    expect(site.messages).toEqual([])
    if (way === 'closes') await site.page.close()
    else await site.page.goto(`${site.page.url()}next`)
    expect(await site.received(50)).toEqual(Array.from({ length: 50 }, (_, i) => String(i)))
  }
)
