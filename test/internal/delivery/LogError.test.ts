import {
  combineErrors,
  isLogError,
  logError,
  lossOf,
  lostPositions,
  messageOf,
  withLoss,
  writeAfterClose,
  writeFailed
} from '../../../src/internal/delivery/LogError'

const refused = (message: string, more = {}) => ({
  ...logError('WriteFailed', message, 1),
  ...more
})

describe('two errors as one', () => {
  test('add up their losses, and keep the first tag and cause', () => {
    const second = { ...logError('Overflow', 'full', 2), cause: 'later' }
    expect(combineErrors(refused('down', { cause: 'first' }), second)).toStrictEqual({
      _tag: 'WriteFailed',
      message: 'down; full',
      lost: 3,
      retryable: false,
      cause: 'first'
    })
  })

  test('have the second cause if the first has none', () => {
    expect(combineErrors(refused('a'), refused('b', { cause: 'why' })).cause).toBe('why')
  })

  test.each([
    [true, false],
    [false, true]
  ])('may be retried if one of them may (%s, %s)', (first, second) => {
    const [a, b] = [first, second].map((retryable) => refused('no', { retryable }))
    expect(combineErrors(a, b).retryable).toBe(true)
  })

  test('wait as long as the longer of them asks', () => {
    const [a, b] = [100, 700].map((retryAfterMillis) => refused('busy', { retryAfterMillis }))
    expect([combineErrors(a, b), combineErrors(b, a)]).toMatchObject(
      [b, b].map(({ retryAfterMillis }) => ({ retryAfterMillis }))
    )
  })

  test('are a summary if the second is one', () => {
    expect(combineErrors(refused('a'), logError('RecordsLost', 'b', 1))._tag).toBe('RecordsLost')
  })

  test('say a reason once, but each count', () => {
    const count = logError('RecordsLost', '1 record lost', 1)
    expect(combineErrors(refused('down'), refused('down')).message).toBe('down')
    expect(combineErrors(count, count).message).toBe('1 record lost; 1 record lost')
  })
})

test.each([
  ['the ones that it names', { lost: 2, positions: [0, 2] }, [0, 2]],
  ['the last ones, if it names none', { lost: 2 }, [2, 3]],
  ['the last ones, if it names too few', { lost: 2, positions: [0] }, [2, 3]],
  ['the last ones, if it names one beyond the write', { lost: 2, positions: [0, 4] }, [2, 3]],
  ['all, if it counts more than there are', { lost: 9 }, [0, 1, 2, 3]]
])('of four records, an error has lost %s', (_, loss, expected) => {
  expect(lostPositions(refused('no', loss), 4)).toEqual(expected)
})

test('a loss names positions only if it is partial', () => {
  expect(lossOf(refused('no'), 1)).toStrictEqual({ lost: 1 })
  expect(lossOf(refused('no'), 2)).toStrictEqual({ lost: 1, positions: [1] })
})

test('a handler that prints an error sees no internal member', () => {
  const error = withLoss(refused('no'), [0, 2])
  expect(Object.keys(error)).toEqual(['_tag', 'message', 'lost', 'retryable'])
  expect(error.positions).toEqual([0, 2])
})

const unreadable = new Proxy(
  {},
  {
    get: () => {
      throw new Error('no access')
    }
  }
)

test.each([
  ['a tag', { message: 'no', lost: 1 }],
  ['a message', { _tag: 'Down', lost: 1 }],
  ['a count', { _tag: 'Down', message: 'no' }],
  ['readable members', unreadable]
])("a user's error without %s is no LogError", (_, error) => {
  expect(isLogError(error)).toBe(false)
})

test('the message of a tagged error is its tag, and of anything else its text', () => {
  expect([{ _tag: 'Down' }, 503, unreadable].map(messageOf)).toEqual([
    'Down',
    '503',
    'an unreadable error'
  ])
})

test('a write is retried after an error that cannot be read, and not after close', () => {
  expect(writeFailed(unreadable, 1).retryable).toBe(true)
  expect(writeAfterClose(3)).toEqual({
    _tag: 'Closed',
    message: 'write after close',
    lost: 3,
    retryable: false
  })
})
