import { isoText } from '#optional/base/fast/isoText'
import * as E from 'fp-ts/Either'
import { pipe } from 'fp-ts/function'
import { or } from 'fp-ts/Predicate'
import { messageOf } from '../internal/delivery/LogError'
import { sync } from '../internal/interpreter/backends/fromSink'
import { type Levels, levels } from '../internal/interpreter/decorators/levels'
import { MAX_SEARCH_DEPTH, someAt, valuesAt } from '../internal/loggable/walk/Tree'
import { all, rank } from '../internal/record/levels'
import { faultOf } from '../internal/record/namePattern'
import { isNamed } from '../internal/record/view'
import { escapeRegExp } from '../internal/redaction/names'
import type { Decoded } from './codec/decode'
import { levelOf } from './codec/jsonValues'
import type { InputLine, Stage } from './InputLine'
import { localDateTime } from './Printer'

const UNIT_MILLIS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 }

const AGE_PART = /(\d+(?:\.\d+)?)(ms|[smhdw])/g

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i

const ageOf = (text: string): number =>
  text.replace(AGE_PART, '') !== ''
    ? NaN
    : Array.from(text.matchAll(AGE_PART)).reduce(
        (sum, [, count, unit]) => sum + Number(count) * UNIT_MILLIS[unit as 's'],
        0
      )

const isoTimeOf = (text: string): number => {
  const [, day, time = '00:00', zone = ''] = ISO_TIME.exec(text) ?? []
  // `Date` takes 30 February for a day in March.
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return NaN
  return Date.parse(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`)
}

const todayAt = (now: number, text: string): number =>
  isoTimeOf(`${localDateTime(now).slice(0, 10)}T${text.replace(/^\d:/, '0$&')}`)

/** Reads an age, an ISO time or a time of today. Without a zone it is local, as the console's is. */
export const parseTime =
  (now: number) =>
  (text: string): E.Either<string, number> => {
    const bare = text.trim()
    const time = [now - ageOf(bare), isoTimeOf(bare), todayAt(now, bare)].find(Number.isFinite)
    const expected =
      'an ISO time such as 2026-03-01T09:30:00Z, 19:45 for today, or an age such as 15m, 2h or 1d'
    return time === undefined
      ? E.left(`${JSON.stringify(text)} is no time (expected ${expected})`)
      : E.right(time)
  }

/** Whether to show a record. */
export type Filter = (decoded: Decoded) => boolean

export const levelFilter = (setting: Levels): Filter => {
  const logger = levels(setting)(sync(() => undefined))
  return ({ record }) => logger.enabled(record.level, record.context)
}

/** Passes the records that any of the rules covers. */
export const nameFilter = (rules: ReadonlyArray<string>): E.Either<string, Filter> => {
  const fault = rules.map(faultOf).find((found) => found !== undefined)
  if (fault !== undefined) return E.left(fault)
  const predicates = rules.map(isNamed)
  return E.right(({ record }) => predicates.some((covers) => covers(record)))
}

export const timeFilter = (since = -Infinity, until = Infinity): Filter | undefined =>
  since === -Infinity && until === Infinity
    ? undefined
    : ({ record: { time }, hasTime }) => hasTime && time >= since && time <= until

type Scalar = string | number | boolean | null
type Test = (value: Scalar) => boolean

/** Whether `test` passes a scalar or an item of a list, or with `inObjects` any value inside. */
const someScalar = (value: unknown, test: Test, inObjects = false, depth = 0): boolean => {
  if (typeof value !== 'object' || value === null)
    return value !== undefined && test(value as Scalar)
  const inner = Array.isArray(value) ? value : inObjects ? Object.values(value) : []
  return (
    depth < MAX_SEARCH_DEPTH && inner.some((item) => someScalar(item, test, inObjects, depth + 1))
  )
}

const OWN_KEYS = new Map<string, (decoded: Decoded) => string | undefined>([
  ['timestamp', ({ record }) => isoText(record.time)],
  ['level', ({ record }) => record.level.toUpperCase()],
  ['message', ({ message }) => message],
  ['logger', ({ record }) => record.name]
])

/** The values of a key as our JSON line has it, or else as the file has it, such as pino's `msg`. */
export const scalarsAt = (key: string): ((decoded: Decoded) => Array<Scalar>) => {
  const [own, bare] = [OWN_KEYS.get(key), key.replace(/^fields\./, '')]
  return (decoded) => {
    let found = own ? [own(decoded)] : valuesAt(decoded.fields, bare)
    // Datadog's `status` is the level, and must not be compared with 500.
    if (found[0] === undefined && key !== decoded.levelKey) found = valuesAt(decoded.json, key)
    const scalars: Array<Scalar> = []
    someScalar(found, (value) => (scalars.push(value), false))
    return scalars
  }
}

/** The value may be the file's or ours: pino's `level` is both 50 and `error`. */
const equalFilter = (key: string, text: string): Filter => {
  const number = text === '' ? NaN : Number(text)
  const isEqual: Test = (value) =>
    typeof value === 'number' ? value === number : String(value) === text
  const holds = (value: unknown): boolean => someScalar(value, isEqual)
  const [own, bare] = [OWN_KEYS.get(key), key.replace(/^fields\./, '')]
  const ours = key === 'level' ? text.toUpperCase() : text
  return (decoded) =>
    (own ? own(decoded) === ours : someAt(decoded.fields, bare, holds)) ||
    someAt(decoded.json, key, holds)
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

/** An integer that is too large for a number has been read as text. */
const numberOf = (text: string): number | bigint | undefined =>
  /^-?\d{16,40}$/.test(text) ? BigInt(text) : NUMBER.test(text) ? Number(text) : undefined

type Ordered = string | number | bigint

const ORDERS: Readonly<Record<string, (a: Ordered, b: Ordered) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b
}

const conditionOf = (key: string, operator: string, text: string): E.Either<string, Filter> => {
  const [isEqual, read, holds] = [equalFilter(key, text), scalarsAt(key), ORDERS[operator]]
  if (operator === '=') return E.right(isEqual)
  if (operator === '!=') return E.right((decoded) => !isEqual(decoded))
  const some =
    (test: Test): Filter =>
    (decoded) =>
      read(decoded).some(test)
  const matching = (pattern: RegExp): Filter => some((value) => pattern.test(String(value)))
  if (holds === undefined) return E.tryCatch(() => matching(new RegExp(text)), messageOf)
  if (text === '')
    return E.left(`${key}${operator} has no value (expected one such as ${key}${operator}500)`)
  const number = numberOf(text)
  if (key === 'level') {
    const level = levelOf(number ?? text)
    return level === undefined
      ? E.left(`unknown level ${JSON.stringify(text)} (expected ${all.join(', ')})`)
      : E.right(({ record }) => holds(rank(record.level), rank(level)))
  }
  return E.right(
    some((value) => {
      if (typeof value !== 'string' && typeof value !== 'number') return false
      const found = typeof value === 'number' ? value : numberOf(value)
      return found === undefined || number === undefined
        ? holds(String(value), text)
        : holds(found, number)
    })
  )
}

/** Reads `KEY=VALUE`, or the same with `!=`, `<`, `<=`, `>`, `>=` or `~`. */
export const whereFilter = (condition: string): E.Either<string, Filter> => {
  const [, key, operator = '', text = ''] =
    /^([^=<>~]+?)(!=|[<>]=?|[=~])(.*)$/s.exec(condition) ?? []
  const parsed =
    key === undefined
      ? E.left(
          `got ${JSON.stringify(condition)} (expected KEY=VALUE, or !=, <, <=, >, >= or ~ for the =)`
        )
      : conditionOf(key, operator, text)
  // In `a~b=c`, the key may also be `a~b`.
  const [, longKey, value = ''] = /^([^=]*[^=!<>~])=(.*)$/s.exec(condition) ?? []
  if (longKey === undefined || longKey === key) return parsed
  const isEqual = equalFilter(longKey, value)
  return key === undefined ? E.right(isEqual) : pipe(parsed, E.map(or(isEqual)))
}

/** Finds text in any value but the record's time, whose digits would match most numbers. */
export const grepFilter = (text: string): Filter => {
  const pattern = new RegExp(escapeRegExp(text), 'iu')
  const test: Test = (value) => pattern.test(String(value))
  return ({ message, record, fields }) =>
    someScalar([message, record.level, record.name, fields], test, true)
}

/** The last `size` items that were added. */
export class Recent<A> {
  private items: Array<A> = []

  constructor(private readonly size: number) {}

  add(item: A): void {
    if (this.items.push(item) > 2 * this.size) this.items = this.take()
  }

  take(): Array<A> {
    return this.items.splice(0).slice(-this.size || Infinity)
  }
}

/** Passes on the lines that match, with `context` lines before and after each. */
export const withNeighbours = (
  context: number,
  matches: (line: InputLine) => boolean,
  next: Stage
): Stage => {
  if (context === 0) return (line) => void (matches(line) && next(line))
  const before = new Recent<InputLine>(context + 1)
  let sinceMatch = Infinity
  return (line) => {
    const isMatch = matches(line)
    if (!isMatch && ++sinceMatch <= context) return next(line)
    before.add(line)
    if (!isMatch) return
    const afterGap = sinceMatch > 2 * context && sinceMatch < Infinity
    before.take().forEach((each, index) => next(index === 0 ? { ...each, afterGap } : each))
    sinceMatch = 0
  }
}
