// Tested directly: through redaction, a hint that is wrongly found would cost only time.

import fc from 'fast-check'
import { FastPrefilter as Prefilter } from '#optional/base/fast/FastPrefilter'
import { LONG_SCAN } from '../../../src/internal/base/fast/FastPrefilter'
import { START } from '../../../src/internal/base/Prefilter'

const textOf = (letters: string, minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength, size: 'max' })

const WILDCARDS = { '*': '[-_]*', '␣': '[-_. ]*', '…': '[^\\s"@]*', '#': '[^a-z]' }

const hint = fc
  .tuple(textOf('aAb_', 1, 2), textOf('*␣…#', 0, 1), textOf('ab', 1, 2), textOf('#', 0, 1))
  .map((parts) => ({ text: parts.join('') }))

/** The obvious implementation. The end of the text counts as one more character. */
const occurrences = (hints: ReadonlyArray<{ text: string }>, text: string) => {
  const patterns = hints.map((hint) => {
    const source = hint.text.replace(/[*␣…#]/g, (char) => WILDCARDS[char])
    return new RegExp(`(?<=${source})`, 'iy')
  })
  return Array.from({ length: text.length + 1 }, (_, i) => i + 1).flatMap((end) =>
    hints
      .filter((_, i) => Object.assign(patterns[i], { lastIndex: end }).test(`${text}\0`))
      .map((hint) => ({ hint, end }))
  )
}

test.each([
  ['short text', textOf('abB-_é ".@', 0, 20)],
  ['long text', textOf('abB-_ ".xx', LONG_SCAN, LONG_SCAN + 40)],
  ['long text that a run crosses', textOf('abxxxxxx', LONG_SCAN, LONG_SCAN + 40)]
])('each hint in %s is found once, in order', (_, texts) => {
  fc.assert(
    fc.property(fc.array(hint, { maxLength: 4 }), texts, texts, (hints, ...texts) => {
      const prefilter = new Prefilter(hints)
      for (const text of texts) expect(prefilter.find(text)).toEqual(occurrences(hints, text))
    }),
    { seed: 16, numRuns: 100 }
  )
})

test('a hint after characters of several bytes is found at its index in the text', () => {
  const hints = [{ text: 'ab' }, { text: 'b…a' }]
  const prefilter = new Prefilter(hints)
  fc.assert(
    fc.property(textOf('ab é注😀\ud800', LONG_SCAN, LONG_SCAN + 40), (text) => {
      expect(prefilter.find(text)).toEqual(occurrences(hints, text))
    }),
    { seed: 16, numRuns: 50 }
  )
})

test('the table that encoders read leads to 0 for text with a hint, and only for that', () => {
  fc.assert(
    fc.property(fc.array(hint, { maxLength: 4 }), textOf('abB-_ ', 1, 20), (hints, text) => {
      const prefilter = new Prefilter(hints)
      const hasHint = prefilter.find(text).some(({ end }) => end <= text.length)
      const step = (state: number, char: string) => prefilter.misses[state + char.charCodeAt(0)]
      expect(Array.from(text).reduce(step, START) === 0).toBe(hasHint)
    }),
    { seed: 16, numRuns: 200 }
  )
})
