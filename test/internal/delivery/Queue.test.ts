import * as E from 'fp-ts/Either'
import { logError } from '../../../src/internal/delivery/LogError'
import { WRITTEN_PROMISE } from '../../../src/internal/delivery/Outcome'
import { LIMIT_BYTES, Queue } from '../../../src/internal/delivery/Queue'
import { NOTHING_TO_ABORT } from '../../../src/internal/delivery/Shutdown'
import { isPending, RIGHT, settle, summary } from '../output/support'

beforeEach(() => jest.useFakeTimers())
afterEach(() => jest.useRealTimers())

const load = (bytes = 1, canWait = false) => ({ records: 1, bytes, canWait })
const DOWN = E.left(logError('WriteFailed', 'down', 1))

/** Adds a job that ends when the test says so. */
const add = (queue: Queue, cost = load()) => {
  let resolve: (outcome: unknown) => void
  const start = jest.fn(() => new Promise<never>((later) => (resolve = later as never)))
  const end = (outcome: unknown = RIGHT) => (resolve(outcome), settle())
  return { result: queue.run(cost, start), start, end }
}

describe('the limit', () => {
  test('is reached exactly, and then a caller that cannot wait is refused', async () => {
    const queue = new Queue()
    add(queue, load(LIMIT_BYTES - 1))
    expect(await isPending(add(queue).result)).toBe(true)
    expect(summary(await add(queue).result)).toEqual([
      'Overflow',
      1,
      'the destination is too slow, and this logger cannot wait for it'
    ])
  })

  test('does not hold for a caller that waits, or for an idle queue', () => {
    const queue = new Queue()
    expect(add(queue, load(LIMIT_BYTES + 1)).start).toHaveBeenCalled()
    expect([queue.overflows(load()), queue.overflows(load(1, true))]).toEqual([true, false])
  })

  test('counts a job only until it ends', async () => {
    const queue = new Queue()
    const large = add(queue, load(LIMIT_BYTES - 1))
    add(queue)
    await large.end()
    const rest = [LIMIT_BYTES - 1, LIMIT_BYTES].map((bytes) => queue.overflows(load(bytes)))
    expect(rest).toEqual([false, true])
  })
})

test('jobs that each add another stop at the eighth', async () => {
  const queue = new Queue()
  const results: Array<Promise<never>> = []
  const start = jest.fn(() => (results.push(queue.run(load(), start) as never), WRITTEN_PROMISE))
  void queue.run(load(), start)
  expect(start).toHaveBeenCalledTimes(8)
  expect(summary(await results[7])).toEqual([
    'Overflow',
    1,
    'writing a record logs another, without end'
  ])
})

test('after an abort no job starts, even if the running one ends', async () => {
  const queue = new Queue()
  const [running, waiting] = [add(queue), add(queue)]
  queue.abort()
  await running.end()
  const later = add(queue)
  const results = await Promise.all([running, waiting, later].map(({ result }) => result))
  expect(results.map(summary)).toEqual(
    Array(3).fill(['Closed', 1, 'close gave up on the destination'])
  )
  expect([waiting.start.mock.calls, later.start.mock.calls, queue.idle]).toEqual([[], [], true])
})

describe('progress', () => {
  test.each([
    ['a delivery', RIGHT, false],
    ['a failure', DOWN, true],
    [
      'a failure of one side of a tee',
      E.left({ ...DOWN.left, sides: [DOWN.left, undefined] }),
      false
    ],
    ['a failure of both sides', E.left({ ...DOWN.left, sides: [DOWN.left, DOWN.left] }), true]
  ])('after %s', async (_, outcome, stalled) => {
    const queue = new Queue()
    const [first] = [add(queue), add(queue)]
    const since = queue.progressAt
    await jest.advanceTimersByTimeAsync(100)
    await first.end(outcome)
    expect(queue.stalled(since)).toBe(stalled)
  })

  test('is not asked of an idle queue', () => {
    expect(new Queue().stalled(Infinity)).toBe(false)
  })
})

describe('a deadline above the queue', () => {
  const over = (queue: Queue) => {
    const giveUp = jest.fn(() => void queue.abort())
    return { giveUp, shutdown: queue.shutdownOver(NOTHING_TO_ABORT, giveUp) }
  }

  test('spares work that began after it did', async () => {
    const queue = new Queue()
    const { giveUp, shutdown } = over(queue)
    await jest.advanceTimersByTimeAsync(100)
    add(queue)
    shutdown.abort(queue.progressAt - 1)
    expect(giveUp).not.toHaveBeenCalled()
    shutdown.abort(queue.progressAt)
    expect(giveUp).toHaveBeenCalledTimes(1)
  })

  test('is not put off by work that begins during close', async () => {
    const queue = new Queue()
    const { giveUp, shutdown } = over(queue)
    await queue.drainToClose(shutdown)
    const since = queue.progressAt
    await jest.advanceTimersByTimeAsync(100)
    add(queue)
    shutdown.abort(since)
    expect(giveUp).toHaveBeenCalledTimes(1)
  })

  test('leaves no timer once the work has ended', async () => {
    const queue = new Queue()
    const job = add(queue)
    const closed = queue.drainToClose(over(queue).shutdown)
    expect(jest.getTimerCount()).toBe(1)
    await job.end()
    expect([await closed, jest.getTimerCount()]).toEqual([RIGHT, 0])
  })
})
