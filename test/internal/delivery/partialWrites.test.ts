// A destination may take part of a batch. What follows must write, and count, just the rest.

import * as E from 'fp-ts/Either'
import { pipe } from 'fp-ts/function'
import { type LogError, Output, Retry } from 'contralog'
import { spillOf } from '../../../src/internal/delivery/Attempt'
import { lostPositions, withHidden } from '../../../src/internal/delivery/LogError'
import { bytes, flaky, RIGHT, settle, summary, text } from '../output/support'

afterEach(() => jest.useRealTimers())

const twice = Retry.limitRetries(2)

/** Each answer lists the records that one try refuses. A retry resumes, as it does over HTTP. */
const refusing = (...answers: Array<string>) => {
  const calls: Array<string> = []
  const take = async (all: Array<string>, rest = all): Promise<E.Either<LogError, void>> => {
    const answer = answers[calls.push(rest.join('')) - 1] ?? ''
    const refused = rest.filter((record) => answer.includes(record))
    if (refused.length === 0) return RIGHT
    const error = { _tag: 'WriteFailed', message: 'no', retryable: true } as const
    const positions = refused.map((record) => all.indexOf(record))
    const resume = () => take(all, refused)
    return E.left(withHidden({ ...error, lost: refused.length, positions }, { resume }))
  }
  const write: Output['write'] = (lines) => () => take(text(lines).split('\n').slice(0, -1))
  return { calls, output: { ...flaky().output, write } }
}

/** Writes the records a to d as one batch. */
const batch = (output: Output) => {
  const late: Array<LogError> = []
  const report = (error: LogError) => void late.push(error)
  const delivery = { records: 4, urgent: false, canWait: true, confirm: false, report }
  return { late, written: output.write(bytes('a\nb\nc\nd\n'), delivery)() }
}

const namesOf = (error: LogError) =>
  lostPositions(error, 4)
    .map((at) => 'abcd'[at])
    .join('')
const lostBy = async (output: Output) =>
  pipe(
    await batch(output).written,
    E.match(namesOf, () => '')
  )

describe('a fallback', () => {
  test('gets the records that were refused, and no others', async () => {
    const other = refusing()
    const lost = await lostBy(Output.fallback(other.output)(refusing('ac').output))
    expect([lost, other.calls]).toEqual(['', ['ac']])
  })

  test('says which records of the whole batch it refused too', async () => {
    const output = Output.fallback(refusing('ac').output)(refusing('acd').output)
    expect(await lostBy(output)).toBe('ac')
  })

  test('says so too when its own buffer loses them later', async () => {
    const other = Output.buffered()(refusing('c').output)
    const output = Output.fallback(other)(refusing('acd').output)
    const { late, written } = batch(output)
    expect(await written).toEqual(RIGHT)
    await output.flush()
    expect(late.map(namesOf)).toEqual(['c'])
  })

  test('gets a record once, though the buffers on both sides of a tee lose it', async () => {
    const [left, right] = ['ab', 'bc'].map((lost) => Output.buffered()(refusing(lost).output))
    const other = refusing()
    const output = pipe(left, Output.tee(right), Output.fallback(other.output))
    const { late } = batch(output)
    await output.flush()
    expect([other.calls, late]).toEqual([['ab', 'c'], []])
  })

  test.each([
    ['all of it', 'ab', ['ab']],
    ['part of it', 'abc', ['ab', 'c']]
  ])('does not get a failed write again, if a buffer has passed on %s', async (_, lost, calls) => {
    const buffer = Output.buffered({ bytes: 1 })(refusing('ab').output)
    const slow = refusing(lost).output
    const write: Output['write'] = (lines) => () => settle().then(slow.write(lines))
    const other = refusing()
    const output = pipe(buffer, Output.tee({ ...slow, write }), Output.fallback(other.output))
    expect([await lostBy(output), other.calls]).toEqual(['', calls])
  })
})

describe('a retry over a fallback', () => {
  const stack = (far: Output, other: Output) =>
    pipe(far, Output.fallback(other), Output.retry(twice))

  test('starts over at the first destination, if the fallback took nothing', async () => {
    const [far, other] = [refusing('abcd', 'abcd'), refusing('abcd')]
    const lost = await lostBy(stack(far.output, other.output))
    expect([lost, far.calls, other.calls]).toEqual(['', ['abcd', 'abcd'], ['abcd', 'abcd']])
  })

  test.each(['abcd', 'acd'])(
    'stays with the fallback once it has taken part of %s',
    async (refused) => {
      const [far, other] = [refusing(refused), refusing('c', 'c')]
      const lost = await lostBy(stack(far.output, other.output))
      expect([lost, far.calls, other.calls]).toEqual(['', ['abcd'], [refused, 'c', 'c']])
    }
  )

  test('stays with a fallback that is a tee, and repeats only its failed side', async () => {
    const [far, failing, healthy] = [refusing('abcd'), refusing('abcd'), refusing()]
    const lost = await lostBy(stack(far.output, Output.tee(healthy.output)(failing.output)))
    expect([lost, far.calls.length, failing.calls.length, healthy.calls.length]).toEqual([
      '',
      1,
      2,
      1
    ])
  })

  test('names what the fallback refused to the end', async () => {
    expect(await lostBy(stack(refusing('acd').output, refusing('c', 'c', 'c').output))).toBe('c')
  })
})

describe('when close gives up on a retry', () => {
  const giveUp = async (far: Output) => {
    jest.useFakeTimers()
    const output = Output.retry(Retry.constantDelay(3000))(far)
    const results = [batch(output).written, batch(output).written]
    void output.close()
    await jest.advanceTimersByTimeAsync(5010)
    return (await Promise.all(results)).map((result) => summary(result)[1])
  }

  test('the batch under way loses what no try delivered, and the next one all', async () => {
    expect(await giveUp(refusing('abc', 'ab').output)).toEqual([2, 4])
  })

  test('a batch that has had no answer loses all', async () => {
    const write = () => () => new Promise<never>(() => undefined)
    expect(await giveUp({ ...flaky().output, write })).toEqual([4, 4])
  })
})

test('a retry whose policy throws loses just what was refused, and is not retried from above', async () => {
  const far = refusing('cd')
  const output = pipe(
    far.output,
    Output.retry(() => JSON.parse('{')),
    Output.retry(twice)
  )
  expect([await lostBy(output), far.calls]).toEqual(['cd', ['abcd']])
})

test('a sink that close aborts says which records of its batch are missing', async () => {
  jest.useFakeTimers()
  const far = refusing('d').output
  let answer: () => void
  const aborted = new Promise<void>((resolve) => (answer = resolve))
  const write: Output['write'] = (lines) => () => aborted.then(far.write(lines))
  const stalled = { ...far, write, shutdown: { abort: () => void answer() } }
  const output = Output.retry(twice)(stalled)
  const lost = lostBy(output)
  void output.close()
  await jest.advanceTimersByTimeAsync(5010)
  expect(await lost).toBe('d')
})

test("a buffer's batch, within another buffer's batch, is told its own positions", async () => {
  const buffer = Output.buffered()(refusing('b').output)
  void buffer.write(bytes('x\n'))()
  const { late } = batch(buffer)
  await buffer.flush()
  expect(late.map(namesOf)).toEqual(['b'])
})

test('a partial loss is no outage: the batch that waited behind it keeps its retries', async () => {
  const [far, other] = [refusing('a', 'a', 'a', 'b'), refusing()]
  const output = pipe(far.output, Output.retry(twice), Output.fallback(other.output))
  await Promise.all([batch(output).written, batch(output).written])
  expect([far.calls.slice(3), other.calls]).toEqual([['abcd', 'b'], ['a']])
})

describe('a batch that passes a full queue', () => {
  const spilled = async (output: Output) => {
    const delivery = { records: 3, urgent: false, canWait: false, confirm: false, report: () => {} }
    return summary(await spillOf(output)!(bytes('a\nb\nc\n'), delivery)()).slice(0, 2)
  }

  test.each([
    ['tee', Output.tee],
    ['fallback', Output.fallback]
  ])('is lost whole, if no destination of a %s is down', async (_, decorator) => {
    expect(await spilled(decorator(flaky().output)(flaky().output))).toEqual(['Overflow', 3])
  })
})
