import * as E from 'fp-ts/Either'
import { Log, Output, Retry } from 'contralog'
import { bytes, flaky, loggerOn, RIGHT, summary } from '../output/support'

afterEach(() => jest.useRealTimers())

const delivery = { records: 3, urgent: false, canWait: true, confirm: false, report: () => {} }
const never = () => new Promise<never>(() => undefined)

/** An output that lists the calls of its effects. */
const listing = (results: Record<string, () => Promise<E.Either<unknown, void>>> = {}) => {
  const calls: Array<string> = []
  const effect = (name: string) => () => (
    calls.push(name),
    results[name]?.() ?? Promise.resolve(RIGHT)
  )
  const write = () => effect('write')
  return { calls, output: Output.make({ write, flush: effect('flush'), close: effect('close') }) }
}

describe('an attempt', () => {
  test('whose flush fails is not retried, since the output may hold the record', async () => {
    const { calls, output } = listing({ flush: async () => E.left('down') })
    const { env } = loggerOn(Output.retry(Retry.limitRetries(2))(output))
    const result = await Log.attempt('info', 'a')(env)()
    expect([summary(result), calls]).toEqual([
      ['WriteFailed', 1, 'flush failed: down'],
      ['write', 'flush']
    ])
  })

  test('whose write fails is not flushed', async () => {
    const { calls, output } = listing({ write: async () => E.left('down') })
    const result = await Log.attempt('info', 'a')(loggerOn(output).env)()
    expect([summary(result)[2], calls]).toEqual(['write failed: down', ['write']])
  })
})

test('nothing reaches the effects after close', async () => {
  const { calls, output } = listing()
  await output.flush()
  await output.close()
  const later = [
    await output.write(bytes('a\n'), delivery)(),
    await output.flush(),
    await output.close()
  ]
  expect(later.map(summary)).toEqual([['Closed', 3, 'write after close'], 'Right', 'Right'])
  expect(calls).toEqual(['flush', 'flush', 'close'])
})

test('an output that close gave up on is released once, even if its flush ends later', async () => {
  jest.useFakeTimers()
  const flush = () => new Promise<typeof RIGHT>((later) => setTimeout(later, 6000, RIGHT))
  const { calls, output } = listing({ flush })
  const closed = output.close()
  await jest.advanceTimersByTimeAsync(6000)
  expect([summary(await closed)[0], calls]).toEqual(['Closed', ['flush', 'close']])
})

test('an output that a retry above gave up on has nothing to flush or close', async () => {
  jest.useFakeTimers()
  const { calls, output } = listing({ write: never })
  const retried = Output.retry(Retry.limitRetries(1))(output)
  void retried.write(bytes('a\n'))()
  void retried.close()
  await jest.advanceTimersByTimeAsync(5000)
  expect([await output.flush(), await output.close(), calls]).toEqual([
    RIGHT,
    RIGHT,
    ['write', 'close']
  ])
})

test.each<[string, () => Output]>([
  ['a synchronous output that throws', () => flaky(1).output],
  ['a closed synchronous output', (output = flaky().output) => (void output.close(), output)],
  ['a contramap that throws', () => Output.contramap(() => JSON.parse('{'))(flaky().output)],
  ['a tee whose sides both fail', () => Output.tee(flaky(1).output)(flaky(1).output)],
  [
    'a hand-made side that rejects',
    () => Output.tee({ ...flaky().output, write: () => () => Promise.reject('no') })(flaky().output)
  ]
])('%s loses every record of a batch', async (_, make) => {
  expect(summary(await make().write(bytes('a\nb\nc\n'), delivery)())[1]).toBe(3)
})
