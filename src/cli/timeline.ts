// Draws records as a waterfall: ordered by their start, and nested by time.

import { cut, widthOf } from '../internal/format/consoleFormat'
import { isErrorTree } from '../internal/format/errorLines'
import { escape, pairsText, plainText } from '../internal/format/escape'
import { type Color, viewOf } from '../internal/format/Node'
import { fieldsOf } from '../internal/format/parts'
import type { Tree } from '../internal/loggable/walk/Tree'
import type { Decoded } from './codec/decode'
import { durationOf, isFailure, isRequest, jobOf } from './meaning'
import { type Display, durationText, localDateTime, padEnd, plural, type Printer } from './Printer'

/** A record is written when its work ends, so it began `durationMs` before its time. */
interface Interval {
  readonly start: number
  readonly end: number
  readonly message: string
  /** The fields that say which request or job it is, which are never cut for others. */
  readonly subject: string
  readonly requestId: string | undefined
}

/** Times and durations are rounded separately, so a call can seem to begin just before its caller. */
const ROUNDING_MILLIS = 1

interface Ranked<A> {
  readonly item: A
  /** The order of ending. An outer call ends after those inside it, if only in the same millisecond. */
  readonly rank: number
  /** The start, moved back to that of an earlier record that is within the rounding. */
  from: number
  depth: number
}

const lasts = ({ start, end }: Interval): boolean => end > start

/** Other requests, and the same step begun at the same time, are parallel work. */
const mayNest = (a: Interval, b: Interval): boolean =>
  (a.requestId ?? b.requestId) === (b.requestId ?? a.requestId) &&
  (a.message !== b.message ||
    a.subject !== b.subject ||
    Math.abs(a.start - b.start) > ROUNDING_MILLIS)

/** `items` are in the order in which they were written. Returns each with its depth. */
const nest = <A extends Interval>(items: ReadonlyArray<A>): Array<readonly [A, number]> => {
  const ranked: Array<Ranked<A>> = [...items]
    .sort((a, b) => a.end - b.end)
    .map((item, rank) => ({ item, rank, from: item.start, depth: 0 }))
  for (const outer of ranked.filter(({ item }) => lasts(item))) {
    const earliest = outer.item.start - ROUNDING_MILLIS
    for (let rank = outer.rank - 1; rank >= 0; rank--) {
      const { item, from } = ranked[rank] as Ranked<A>
      if (item.end < earliest) break
      const isInside = item.start >= earliest && mayNest(item, outer.item)
      if (isInside) outer.from = Math.min(outer.from, from)
    }
  }
  // Of those that begin together, bars come first, the outer before the inner.
  const tieBreak = ({ item, rank }: Ranked<A>): number => (lasts(item) ? -1 - rank : rank)
  ranked.sort((a, b) => a.from - b.from || tieBreak(a) - tieBreak(b))

  let open: Array<Ranked<A>> = []
  return ranked.map((next) => {
    // The latest first.
    open = open.filter(({ item }) => item.end >= next.from)
    const parent = open.find((outer) => outer.rank > next.rank && mayNest(outer.item, next.item))
    next.depth = parent === undefined ? 0 : parent.depth + 1
    if (lasts(next.item)) open.unshift(next)
    return [next.item, next.depth]
  })
}

const MAX_ROWS = 10_000

/** No more of a record can be shown, so no more is kept. */
const MAX_TEXT = 200
const MAX_FIELDS = 16

const DURATION_COLUMNS = 6
const MIN_BAR_COLUMNS = 16

interface Row extends Interval {
  readonly isBar: boolean
  readonly color: Color | undefined
  readonly cause: string | undefined
  /** Each as `key=value`. */
  readonly fields: ReadonlyArray<string>
}

/** A copy, since a slice would keep the whole text in memory. */
const printable = (text: string): string => [...escape(text.slice(0, MAX_TEXT))].join('')

const causeText = (cause: Tree): string => {
  if (isErrorTree(cause)) return `${cause.get('type') as string}: ${cause.get('message') as string}`
  return plainText((cause instanceof Map && cause.get('_tag')) || cause)
}

/** A row has room for few fields: the status comes first, and nested values last. */
const placeOf = ([key, value]: readonly [string, Tree]): number =>
  key === 'status' ? 0 : value instanceof Object ? 2 : 1

const subjectKeys = (decoded: Decoded): Array<string> => {
  if (jobOf(decoded) !== undefined) return ['job']
  return isRequest(decoded)
    ? ['status', 'method', 'route' in decoded.fields ? 'route' : 'path']
    : []
}

const rowOf = (decoded: Decoded, log: string): Row => {
  const { record } = decoded
  const view = viewOf(record)
  const [duration, cause] = [durationOf(decoded), view.line.get('cause')]
  const requestId = view.line.get('requestId')
  const keys = duration === undefined ? [] : subjectKeys(decoded)
  const all = fieldsOf(view).filter(([key]) => duration === undefined || key !== 'durationMs')
  const fields = all.filter(([key]) => !keys.includes(key)).sort((a, b) => placeOf(a) - placeOf(b))
  if (log !== '') fields.unshift(['log', log.trimEnd()])
  return {
    start: record.time - (duration ?? 0),
    end: record.time,
    message: printable(decoded.message),
    subject: printable(pairsText(keys.flatMap((key) => all.filter(([each]) => each === key)))),
    requestId: requestId === undefined ? undefined : printable(plainText(requestId)),
    isBar: duration !== undefined,
    color: isFailure(decoded) ? 'red' : record.level === 'warn' ? 'yellow' : undefined,
    cause: cause === undefined ? undefined : printable(causeText(cause)),
    fields: fields.slice(0, MAX_FIELDS).map((field) => printable(pairsText([field])))
  }
}

/** The start, the end and, where there is room, the quarters between. */
const axis = (total: number, columns: number): string => {
  const last = `${durationText(total)}┤`
  const parts = total < 4 || columns < 24 ? 1 : columns < 48 ? 2 : 4
  let text = ''
  for (let part = 0; part < parts; part++) {
    const tick = part === 0 ? '├0' : `┼${durationText(Math.round((total * part) / parts))}`
    text = text.padEnd(Math.round(((columns - 1) * part) / parts), '─') + tick
  }
  return (text.padEnd(columns - last.length, '─') + last).slice(-columns)
}

const draw = (rows: ReadonlyArray<Row>, printer: Printer, width: number): void => {
  const start = Math.min(...rows.map((row) => row.start))
  const total = Math.max(...rows.map((row) => row.end)) - start
  // What every record has, such as the request id, is shown once.
  const shared = rows[0]?.fields.filter((field) => rows.every((row) => row.fields.includes(field)))
  const lines = nest(rows).map(([row, depth]) => {
    const indent = ' '.repeat(Math.min(2 * depth, width >> 2))
    // The cross shows a failure where there is no colour.
    const title = `${row.color === 'red' ? '✗' : ' '} ${indent}${row.message}`
    const own = row.fields.filter((field) => !shared?.includes(field))
    return { row, title, details: [row.subject || [], row.cause ?? [], own].flat().join(' ') }
  })
  const widest = (of: (line: (typeof lines)[number]) => string): number =>
    Math.max(...lines.map((line) => widthOf(of(line))))
  const room = width - DURATION_COLUMNS - 2
  const labelColumns = Math.min(
    widest(({ title, details }) => `${title} ${details}`),
    // A long route takes room from the bars. The 2 are a space and an ellipsis.
    Math.max(
      Math.floor(room * 0.62),
      Math.min(
        widest(({ row, title }) => row.subject && `${title} ${row.subject}`) + 2,
        room - MIN_BAR_COLUMNS
      )
    )
  )
  const columns = room - labelColumns
  const columnAt = (time: number): number =>
    total === 0 ? 0 : Math.round(((time - start) / total) * (columns - 1))

  const count = plural(rows.length, 'record')
  const heading = `${localDateTime(start)}  ${count} in ${durationText(total)}  ${shared?.join(' ')}`
  printer.line(cut(heading.trimEnd(), width))
  printer.line(' '.repeat(width - columns) + printer.paint('gray', axis(total, columns)))
  for (const { row, title, details } of lines) {
    const shown = cut(title, labelColumns)
    const rest = details === '' ? '' : cut(` ${details}`, labelColumns - widthOf(shown))
    const label = padEnd(
      printer.paint(row.color, shown) + printer.paint('gray', rest),
      labelColumns
    )
    const duration = row.isBar ? durationText(row.end - row.start) : ''
    const from = columnAt(row.start)
    const shape = row.isBar ? '▆'.repeat(columnAt(row.end) - from + 1) : '◆'
    const chart = ' '.repeat(from) + printer.paint(row.color ?? 'cyan', shape)
    printer.line(`${label} ${duration.padStart(DURATION_COLUMNS)} ${chart}`)
  }
}

export const timeline = (printer: Printer, width: number): Display => {
  const rows: Array<Row> = []
  return {
    add: ({ decoded, log }) => {
      if (!decoded?.hasTime || rows.push(rowOf(decoded, log)) <= MAX_ROWS) return
      throw new RangeError(
        '--timeline: more than the limit of 10,000 records (narrow them with --where, --since or --level)'
      )
    },
    end: () =>
      rows.length === 0 ? printer.line('No records to draw.') : draw(rows, printer, width)
  }
}
