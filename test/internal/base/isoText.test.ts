import fc from 'fast-check'
import { isoText } from '#optional/base/fast/isoText'

test('a time is written as toISOString writes it', () => {
  const time = fc.oneof(
    fc.integer({ min: 0, max: 253_402_300_800_000 }),
    fc.double({ min: -8.64e15, max: 8.64e15, noNaN: true })
  )
  fc.assert(
    fc.property(time, (each) => isoText(each) === new Date(each).toISOString()),
    { seed: 1, numRuns: 20_000 }
  )
})

test('the first and last moment of every day of four centuries is right', () => {
  const wrong = Array.from({ length: 146_097 }, (_, day) => day * 86_400_000)
    .flatMap((time) => [time - 1, time])
    .filter((time) => isoText(time) !== new Date(time).toISOString())
  expect(wrong).toEqual([])
})

test.each([NaN, Infinity, 8.64e15 + 1])('%d is an invalid date', (time) => {
  expect(isoText(time)).toBe('Invalid Date')
})
