// A buffer beneath a fallback loses records whose writes have returned. No caller waits for them.

import { pipe } from 'fp-ts/function'
import { Output } from 'contralog'
import { shutdownOf } from '../../../src/internal/delivery/Sink'
import {
  flaky,
  isPending,
  loggerOn,
  manual,
  RIGHT,
  settle,
  summary,
  whileExiting
} from '../output/support'

beforeEach(() => jest.useFakeTimers())
afterEach(() => {
  whileExiting()
  jest.useRealTimers()
})

const ENDED = ['Closed', 1, 'the process ended before delivery was confirmed']

/** The buffer's destination always fails, and the fallback answers when the test says so. */
const start = () => {
  const other = manual()
  const output = pipe(flaky(Infinity).output, Output.buffered(), Output.fallback(other.output))
  return { other, ...loggerOn(output) }
}

test('flush waits for the fallback, and leaves no exit listener', async () => {
  const listeners = process.listenerCount('exit')
  const { other, log, logger, errors } = start()
  log.info('a')
  const flushed = logger.flush()
  expect(await isPending(flushed)).toBe(true)
  await other.answer()
  expect([await flushed, errors, process.listenerCount('exit')]).toEqual([RIGHT, [], listeners])
})

test('a failure of the fallback is reported once, with both reasons', async () => {
  const { other, log, reports } = start()
  log.error('a')
  await other.fail('full')
  expect(reports()).toEqual([['WriteFailed', 1, 'write failed: down; write failed: full']])
})

test('a record that the exit finds on its way to the fallback is counted once', async () => {
  const { other, log, reports } = start()
  log.error('a')
  whileExiting()
  await other.fail()
  expect(reports()).toEqual([ENDED])
})

test('a record that is lost in an exit listener is counted, if the fallback cannot answer', () => {
  const { log, reports } = start()
  whileExiting(() => log.error('a'))
  expect(reports().map((report) => report.slice(0, 2))).toEqual([[expect.any(String), 1]])
})

test('close counts a record that the fallback never answers for', async () => {
  const { log, logger } = start()
  log.error('a')
  const closed = logger.close()
  await jest.advanceTimersByTimeAsync(5010)
  expect(summary(await closed)[1]).toBe(1)
})

test('a write during close is reported, and does not reach the fallback', async () => {
  const [far, other] = [manual(), flaky()]
  const output = pipe(far.output, Output.buffered(), Output.fallback(other.output))
  const { log, logger, reports } = loggerOn(output)
  log.info('a')
  const closed = output.close()
  log.info('late')
  await far.answer()
  await closed
  await logger.close()
  expect([reports(), other.messages()]).toEqual([[['Closed', 1, 'write after close']], []])
})

test('a record that a buffer loses during the exit is counted, if the fallback cannot answer', () => {
  const { log, reports } = start()
  log.info('a')
  whileExiting()
  expect(reports()).toEqual([ENDED])
})

test('close counts a record that a hand-made fallback never answers for', async () => {
  const other = { ...flaky().output, write: () => () => new Promise<never>(() => undefined) }
  const output = pipe(flaky(Infinity).output, Output.buffered(), Output.fallback(other))
  const { log, errors } = loggerOn(output)
  log.error('a')
  shutdownOf(output).abort(Infinity)
  await settle()
  expect(errors.map(({ _tag, lost }) => [_tag, lost])).toEqual([['Closed', 1]])
})

test.each([
  [999, ['later'], 1],
  [1000, ['later', 'early'], 0]
])(
  '%d ms after a later record has gone to the fallback, that has %j',
  async (millis, has, lost) => {
    await jest.advanceTimersByTimeAsync(60_000)
    const [far, other] = [manual(), flaky()]
    const buffer = Output.buffered()(far.output)
    let writes = 0
    const write: Output['write'] = (...given) =>
      (writes++ === 0 ? buffer : flaky(1).output).write(...given)
    const { log, errors } = loggerOn(Output.fallback(other.output)({ ...buffer, write }))
    log.error('early')
    log.info('later')
    await jest.advanceTimersByTimeAsync(millis)
    await far.fail()
    // Order is kept at the price of a counted loss, but not in an outage.
    expect([other.messages(), errors.length]).toEqual([has, lost])
  }
)
