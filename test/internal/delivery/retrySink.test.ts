import * as E from 'fp-ts/Either'
import { pipe } from 'fp-ts/function'
import { Interpreter, Logger, Output, Retry } from 'contralog'
import * as Testing from 'contralog/testing'
import { retrySink } from '../../../src/internal/delivery/retrySink'
import { reusableByteOps } from '../../../src/internal/output/records'
import { bytes, flaky, loggerOn, manual, RIGHT, settle, summary } from '../output/support'

afterEach(() => jest.useRealTimers())

const busy = (retryAfterMillis: number) => {
  const error = { _tag: 'WriteFailed', message: 'busy', lost: 1, retryable: true } as const
  const write = jest.fn(() => async () => E.left({ ...error, retryAfterMillis }))
  return { write, output: { ...flaky().output, write } }
}

test.each([
  [100, 700],
  [700, 100]
])(
  'a policy of %d ms and a destination that asks for %d ms wait for the longer',
  async (own, asked) => {
    const { write, output } = busy(asked)
    const policy = Retry.Monoid.concat(Retry.limitRetries(1), Retry.constantDelay(own))
    const { log, clock, reports } = loggerOn(Output.retry(policy)(output))
    log.info('a')
    await clock.advance(699)
    expect(write).toHaveBeenCalledTimes(1)
    await clock.advance(1)
    // A wait that the destination names is no reason for another try.
    expect([write.mock.calls.length, reports()]).toEqual([2, [['WriteFailed', 1, 'busy']]])
  }
)

test("jitter takes its numbers from the interpreter's clock", async () => {
  const [far, clock] = [flaky(1), Testing.clock()]
  const output = Output.retry(Retry.jitter(Retry.constantDelay(1000)))(far.output)
  const logger = pipe(
    Interpreter.json({ output }),
    Interpreter.withClock({ ...clock, random: () => 0.25 })
  )
  Logger.plain(logger).info('a')
  await clock.advance(249)
  expect(far.messages()).toEqual([])
  await clock.advance(1)
  expect(far.messages()).toEqual(['a'])
})

test('a policy that is no function is refused at once', () => {
  expect(() => Output.retry(3 as never)).toThrow(
    /Output\.retry: the policy is no function.*Retry\.defaultPolicy/
  )
})

test('`tryNow` ends the wait, and `lastError` is of the write under way', async () => {
  jest.useFakeTimers()
  const far = flaky(1)
  const { sink, tryNow, lastError } = retrySink(
    reusableByteOps,
    Retry.constantDelay(1000),
    far.output
  )
  tryNow()
  const written = sink.write(bytes('a\n'))()
  expect(lastError()?.message).toBe('write failed: down')
  tryNow()
  expect([await written, far.state.text, jest.getTimerCount()]).toEqual([RIGHT, 'a\n', 0])
  await sink.write(bytes('b\n'))()
  expect(lastError()).toBeUndefined()
})

test('a batch of a page that is closing does not wait for an earlier one', async () => {
  const calls: Array<number> = []
  const write: Output['write'] = (lines) => () => (calls.push(lines.length), new Promise(() => {}))
  const output = Output.retry(Retry.limitRetries(1))({ ...flaky().output, write })
  const delivery = { records: 1, urgent: false, canWait: false, confirm: false, report: () => {} }
  void output.write(bytes('a\n'), delivery)()
  void output.write(bytes('bb\n'), delivery)()
  void output.write(bytes('ccc\n'), { ...delivery, unloading: true } as never)()
  expect(calls).toEqual([2, 4])
})

describe('during close, a retry over a fallback that fails too', () => {
  const start = () => {
    jest.useFakeTimers()
    const [far, other] = [flaky(Infinity), flaky(Infinity)]
    const output = pipe(
      far.output,
      Output.fallback(other.output),
      Output.retry(Retry.constantDelay(60_000))
    )
    return { far, other, output }
  }

  test('makes a last try when the timeout has passed, and tries later writes once', async () => {
    const { far, output } = start()
    const results = ['a\n', 'b\n'].map((line) => output.write(bytes(line))())
    const closed = output.close()
    await jest.advanceTimersByTimeAsync(4999)
    expect(far.state.tries).toBe(1)
    await jest.advanceTimersByTimeAsync(1)
    expect([far.state.tries, await closed]).toEqual([3, RIGHT])
    expect((await Promise.all(results)).map((result) => summary(result)[0])).toEqual([
      'WriteFailed',
      'WriteFailed'
    ])
  })

  test('retries again once a write has succeeded', async () => {
    const { far, output } = start()
    const results = ['a\n', 'b\n'].map((line) => output.write(bytes(line))())
    const failure = output.close()
    await jest.advanceTimersByTimeAsync(4999)
    let tries = 0
    // The last try of a succeeds, the first try of b fails, and its second succeeds.
    Object.defineProperty(far.state, 'failures', {
      get: () => (++tries === 2 ? 1 : 0),
      set: () => {}
    })
    await jest.advanceTimersByTimeAsync(6000)
    expect([await Promise.all(results), await failure, far.state.text]).toEqual([
      [RIGHT, RIGHT],
      RIGHT,
      'a\nb\n'
    ])
  })
})

test('a slow failure in an outage is followed by a pause of the same length', async () => {
  const [far, other] = [manual(), flaky()]
  const write: Output['write'] = (lines, delivery) =>
    retried.write(lines, { ...delivery, hints: { waited: true, hasFallback: true } } as never)
  const retried = Output.retry(Retry.limitRetries(0))(far.output)
  const { log, clock } = loggerOn(Output.fallback(other.output)({ ...retried, write }))
  await clock.advance(10_000)
  log.info('outage')
  await far.fail()
  log.info('slow')
  await clock.advance(1000)
  await far.fail()
  await clock.advance(999)
  log.info('paused')
  await clock.advance(1)
  log.info('tried')
  await settle()
  expect([far.calls.flat(), other.messages()]).toEqual([
    ['outage', 'slow', 'tried'],
    ['outage', 'slow', 'paused']
  ])
  await far.answer()
})

describe('in an outage, a write that waited and has a fallback', () => {
  /** Fails one write, and then another after a second. */
  const afterSlowFailure = async (decorate: Output.Decorator) => {
    const [far, clock] = [manual(), Testing.clock()]
    const output = Output.retry(Retry.limitRetries(0))(decorate(far.output))
    const hints = { waited: true, hasFallback: true }
    const write = () => output.write(bytes('{}\n{}\n'), { records: 2, clock, hints } as never)()
    void write()
    await far.fail()
    void write()
    await clock.advance(1000)
    await far.fail()
    return { far, write }
  }

  test('fails during the pause with the reason of the outage, and its own count', async () => {
    const { far, write } = await afterSlowFailure((same) => same)
    expect([summary(await write()), far.calls.length]).toEqual([
      ['WriteFailed', 2, 'write failed: down'],
      2
    ])
  })

  test('has no pause if it would also cost the other side of a tee', async () => {
    const healthy = flaky()
    const unchanged = Output.contramap((lines) => lines)
    const { write } = await afterSlowFailure((far) =>
      pipe(far, Output.tee(healthy.output), unchanged)
    )
    void write()
    expect(healthy.state.tries).toBe(3)
  })
})

test("the last try during close comes at a buffer's closeMillis", async () => {
  jest.useFakeTimers()
  const far = flaky(Infinity)
  const { log, logger } = loggerOn(
    pipe(
      far.output,
      Output.fallback(flaky(Infinity).output),
      Output.retry(Retry.constantDelay(60_000)),
      Output.buffered({ closeMillis: 200 })
    )
  )
  log.info('a')
  void logger.close()
  await jest.advanceTimersByTimeAsync(199)
  expect(far.state.tries).toBe(1)
  await jest.advanceTimersByTimeAsync(1)
  expect(far.state.tries).toBe(2)
})
