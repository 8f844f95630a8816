// Applies the rules to text. One pass of the prefilter finds their hints, and a rule runs only at its
// own. Every rule reads the original text, and what they find is merged, so no rule can cut a secret
// in two for another.

import { FastPrefilter } from '#optional/base/fast/FastPrefilter'
import { skipCleanFrames } from '#optional/redaction/fast/cleanFrames'
import type { Hit, Prefilter } from '../base/Prefilter'
import { REDACTED } from '../loggable/markers'
import { hintOfKey, hintsOfRules, makeLookup, patternOfKeys } from './names'
import type {
  Finder,
  FoundName,
  NameLookup,
  Range,
  RuleTables,
  Scan,
  Search,
  SecretName,
  ShapeRule,
  SyntaxRule
} from './Rule'
import { endOf, withPem } from './valueFinders'
import { isPath, isRandomBase64, isSubstantial, isText, SAMPLE_LENGTH } from './words'

const LONGEST_NAME = 64
const REST_OF_NAME = /[\w-]*/y
/** As in `user.password.hash`, but not the extension of a file. */
const NEXT_PART = /\.(?!json|pem|test|\d)[\w-]{1,32}/y

/** What the separator of any syntax rule can begin with. This spares most paths the rules. */
const BEFORE_A_VALUE = /[\s,:=<>&[\]%\\"'`]|\/[\w-]{32}/y
/** Only an option takes a plain word or a path in brackets. This spares most sentences and stacks. */
const PLAIN_WORDS = /(?: [a-z]{1,15}){3} |(?: [a-z]{1,15}){1,3}\.?$| \(\w{0,16}[/:.]/y

/** `token: null` tells why a call failed, and is no secret. */
const MISSING = /undefined|null|None|nil|(\\{0,15}["'])\1/y
/** Where it ends in a printed object, though a header's value would go on. */
const END_OF_FIELD = /$|[\r\n]| ?[})\]]|,[\s\\"]|[ ,]\w{1,32}[=:]/y

const PADDING = /(?:=|%3D){1,2}(?!\w)/iy
/** Padding that no value follows. A quote after it closes the string that it is in. */
const LAST_PADDING =
  /(?:=|%3D){2}(?![^\s,;&)}\]<])|==?\\{0,15}["'](?:$|,[\s\\"']|\s*(?:[)}\]]|\/?>)(?!\w))|==["']\s/iy

const isNameCharacter = (code: number): boolean =>
  ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) ||
  (code >= 0x30 && code <= 0x39) ||
  code === 0x5f ||
  code === 0x2d ||
  code === 0x2e

const startOfName = (text: string, inside: number): number => {
  let start = inside
  while (inside - start < LONGEST_NAME && isNameCharacter(text.charCodeAt(start - 1))) start--
  return start
}

/** The start of a value, for a name rule to judge. A container is given as a list of words. */
const sampleAt = (text: string, start: number): unknown => {
  const sample = text.slice(start, start + SAMPLE_LENGTH)
  const members = /^[[{](?=[\s\\"'[\]{}]|\w+ ?[=:,]|$)([^\]}]*)/.exec(sample)?.[1]
  if (members !== undefined)
    return members.match(/[^\s\\"':,]+/g) ?? (/[\]}]/.test(sample) ? [] : [''])
  const [, inQuotes, word = ''] =
    /^(?:\\*["'`]([^"'`\\]*)|(\d{4}(?:[ -]\d{3,6})+\b|[^\s"<]*))/.exec(sample) ?? []
  return inQuotes ?? word.replace(/[&;,][\w.%[\]-]+[=:].*|[\\'&;,.)}\]]+$/, '')
}

/** One digest in 256 ends in `Pw==`. */
const endsBase64 = (text: string, { end, ambiguous }: FoundName): boolean =>
  endOf(PADDING, text, end) > end &&
  ((ambiguous && endOf(LAST_PADDING, text, end) > end) ||
    isRandomBase64(/[\w+/-]*$/.exec(text.slice(Math.max(0, end - 43), end))?.[0] ?? ''))

const valueAfter = (
  text: string,
  name: FoundName,
  { when, isUserKey }: SecretName,
  syntax: ReadonlyArray<SyntaxRule>
): Range | undefined => {
  // Several rules can begin their value at one place.
  let rejected = name.end
  for (const { separator, value } of syntax) {
    const start = endOf(separator, text, name.end)
    if (start === name.end || start === rejected) continue
    const missing =
      isUserKey && !text.startsWith('undefined', start) ? start : endOf(MISSING, text, start)
    END_OF_FIELD.lastIndex = missing
    if (missing > start && END_OF_FIELD.test(text)) return undefined
    if (when?.(sampleAt(text, start)) === false) rejected = start
    else {
      const range = value(text, start, name)
      if (range === undefined) continue
      return missing > start && range[1] === missing ? undefined : withPem(text, range)
    }
  }
  return undefined
}

/** `key` is no name of a secret, and `API key` is, though it is also common in sentences. */
const asTwoWords = (secret: SecretName | undefined): SecretName | undefined =>
  secret && {
    ambiguous: true,
    when: (value) => (secret.when ?? isSubstantial)(value) && !(isText(value) && isPath(value))
  }

/** Adds the value of the name that this range is part of, if any. Returns how far it has read. */
const findNamedValue = (
  { text, lookup, ranges }: Search,
  syntax: ReadonlyArray<SyntaxRule>,
  partStart: number,
  partEnd: number
): number => {
  const read = endOf(REST_OF_NAME, text, partEnd)
  const end = text[read] === '.' ? endOf(NEXT_PART, text, read) : read
  if (endOf(BEFORE_A_VALUE, text, end) === end) return read
  let start = startOfName(text, partStart)
  if (text[start] !== '-' && endOf(PLAIN_WORDS, text, end) > end) return read
  let secret = lookup(text.slice(start, end))
  if (secret === undefined && text[start - 1] === ' ') {
    const last = text.slice(start - 1, end)
    start = startOfName(text, start - 1)
    secret = asTwoWords(lookup(text.slice(start, end)))
    // If any word before it would do, the name is one that `except` has freed.
    if (secret !== undefined && lookup(`x${last}`) !== undefined) return read
  }
  if (secret === undefined) return read
  const name = { text: text.slice(start, end), start, end, ambiguous: secret.ambiguous }
  const range = endsBase64(text, name) ? undefined : valueAfter(text, name, secret, syntax)
  if (range === undefined) return read
  if (range[1] > range[0] || secret.isUserKey) ranges.push(range)
  return range[1]
}

/** The rules, prepared for reading text. */
export interface Scanner {
  /** The text without its secrets. */
  readonly text: (raw: string) => string
  readonly lookup: NameLookup
  /** False if `text` leaves this string as it is, and `lookup` finds nothing for it. */
  readonly hasHint: (raw: string) => boolean
  /** A cheap test, which is true of every name that `lookup` knows. */
  readonly mayHoldName: (text: string) => boolean
  readonly prefilter: Prefilter
}

/** The first two rules find names: the default ones, and the user's. */
const isName = ({ hint }: Hit<{ readonly rule: number }>): boolean => hint.rule < 2

const withNames = (
  { names, syntax, shapes }: RuleTables,
  keys: ReadonlyArray<string>
): ReadonlyArray<ShapeRule> => {
  const pattern = patternOfKeys(keys)
  const findKeys: Finder = (search) => {
    pattern.lastIndex = 0
    for (let match; (match = pattern.exec(search.text)) !== null;) {
      pattern.lastIndex = findNamedValue(search, syntax, match.index, pattern.lastIndex)
    }
    return Infinity
  }
  // The hint for a short name ends in the character after it, so that is read again.
  const findName: Finder = (search, _, end) => findNamedValue(search, syntax, end - 1, end - 1)
  return [
    { hints: hintsOfRules(names), find: findName },
    { hints: keys.map(hintOfKey), find: findKeys },
    ...shapes
  ]
}

/** `keys` and `except` are normalised names. */
export const makeScanner = (
  rules: RuleTables,
  keys: ReadonlyArray<string>,
  except: ReadonlyArray<string>
): Scanner => {
  const prefilter = new FastPrefilter(
    withNames(rules, keys).flatMap(({ hints, find }, rule) =>
      hints.map((text) => ({ text, find, rule }))
    )
  )
  const lookupAny = makeLookup(rules.names, keys, new Set(except))
  const mayHoldName = (text: string): boolean => prefilter.find(text).some(isName)
  const lookup: NameLookup = (name) => (mayHoldName(name) ? lookupAny(name) : undefined)

  const scan: Scan = skipCleanFrames((raw, start = raw) => {
    const search: Search = { text: raw, lookup, ranges: [] }
    const read: Array<number> = []
    for (const { hint, end } of prefilter.find(start)) {
      const { text, find, rule } = hint
      if (end > (read[rule] ?? 0)) read[rule] = find(search, end - text.length, end)
    }
    return { ranges: search.ranges, read }
  })
  const text = (raw: string): string => {
    const { ranges } = scan(raw)
    return ranges.length > 0 ? replaceRanges(raw, ranges) : raw
  }
  return { text, lookup, mayHoldName, hasHint: (raw) => prefilter.find(raw).length > 0, prefilter }
}

/** Writes one marker for each run of ranges that touch. */
const replaceRanges = (text: string, ranges: Array<Range>): string => {
  let result = ''
  let copied = -1
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    if (start > copied) result += text.slice(Math.max(copied, 0), start) + REDACTED
    copied = Math.max(copied, end)
  }
  return result + text.slice(copied)
}
