import * as E from 'fp-ts/Either'
import { FailureTracker } from '../../../src/internal/delivery/FailureTracker'
import { logError } from '../../../src/internal/delivery/LogError'
import { RIGHT } from '../output/support'

const summaryOf = (...errors: Array<ReturnType<typeof logError>>) => {
  const tracker = new FailureTracker()
  errors.forEach((error) => tracker.count(error))
  return tracker.takeSummary(RIGHT)
}

const inner = logError('RecordsLost', '2 records lost: down', 2)

test("an inner sink's summary is passed on as it is", async () => {
  expect(await summaryOf(inner)).toEqual(E.left(inner))
})

test.each([
  ['the same summary again', inner, '4 records lost: 2 records lost: down', 4],
  [
    'a failure to close',
    logError('WriteFailed', 'busy', 0),
    '2 records lost: 2 records lost: down; busy',
    2
  ]
])('with %s, the count is whole and nothing is to be retried', async (_, next, message, lost) => {
  expect(await summaryOf(inner, next)).toEqual(E.left(logError('RecordsLost', message, lost)))
})
