// A buffer beneath a fallback loses records whose writes have returned. No caller waits for them.

import { pipe } from 'fp-ts/function'
import { Output } from 'contralog'
import { flaky, isPending, loggerOn, manual, RIGHT, summary, whileExiting } from '../output/support'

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
