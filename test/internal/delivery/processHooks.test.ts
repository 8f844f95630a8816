import * as Testing from 'contralog/testing'
import {
  atExit,
  atIdle,
  awaited,
  closeOnSignal,
  flushIfClosingOnSignal,
  isAwaited,
  startUnrefTimer
} from '../../../src/internal/delivery/processHooks'
import { settle } from '../output/support'

describe.each([
  ['exit', atExit],
  ['beforeExit', atIdle]
])('the hook for %s', (event, hook) => {
  test('has one listener, for as long as it has an action', () => {
    const before = process.listenerCount(event)
    const [a, b] = [jest.fn(), jest.fn()]
    const steps = [() => hook.add(a), () => hook.add(b), () => hook.remove(a), () => hook.remove(b)]
    expect(steps.map((step) => (step(), process.listenerCount(event) - before))).toEqual([
      1, 1, 1, 0
    ])
  })

  test('runs each action once, and those that it adds', () => {
    const added = jest.fn()
    const action = jest.fn(() => hook.add(added))
    hook.add(action)
    process.emit(event as 'exit', 0)
    hook.run()
    expect([action.mock.calls.length, added.mock.calls.length]).toEqual([1, 1])
  })
})

test('an output is only flushed while a signal closes the loggers, and closed before and after', async () => {
  const close = flushIfClosingOnSignal(
    async () => 'flushed',
    async () => 'closed'
  )
  const results = [await close()]
  await closeOnSignal(async () => results.push(await close()))
  expect([...results, await close()]).toEqual(['closed', 'flushed', 'closed'])
})

describe('a background timer', () => {
  /** A clock that lists its timers as `[millis, background]`. */
  const listing = () => {
    const clock = Testing.clock()
    const timers: Array<unknown> = []
    const startTimer: typeof clock.startTimer = (millis, action, options) => {
      timers.push([millis, options?.background ?? false])
      return clock.startTimer(millis, action, options)
    }
    return { timers, clock, spied: { ...clock, startTimer } }
  }
  const waitOnce = () => awaited(Promise.resolve()).then(settle)

  test('keeps the process alive from when something is awaited, and fires once, on time', async () => {
    const [{ timers, clock, spied }, action] = [listing(), jest.fn()]
    await clock.advance(1000)
    startUnrefTimer(spied, 100, action)
    await clock.advance(30)
    await waitOnce()
    await waitOnce()
    await clock.advance(70)
    expect(timers).toEqual([
      [100, true],
      [70, false]
    ])
    expect([action.mock.calls.length, isAwaited()]).toEqual([1, false])
  })

  test('keeps it alive from the start, if something is awaited already', async () => {
    const { timers, spied } = listing()
    const waiting = waitOnce()
    startUnrefTimer(spied, 100, jest.fn())
    expect([timers, isAwaited()]).toEqual([[[100, false]], true])
    await waiting
  })

  test.each(['fired', 'been cancelled'])('is not started again once it has %s', async (end) => {
    const { clock, spied } = listing()
    const cancel = startUnrefTimer(spied, 100, jest.fn())
    if (end === 'fired') await clock.advance(100)
    else cancel()
    await waitOnce()
    expect(clock.pendingTimers()).toBe(0)
  })
})
