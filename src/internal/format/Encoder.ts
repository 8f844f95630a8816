import { reusingBytes } from '#optional/format/json/fast/Chunk'
import { fastWalker } from '#optional/format/json/fast/FastRecordWalker'
import type { Level } from '../../algebra/LogRecord'
import { defaultKeys, type Keys, ReservedKeys } from '../record/Keys'
import { writeBody, writeHead } from '../record/layout'
import { all, rank } from '../record/levels'
import type { InternalRecord } from '../record/records'
import { JsonRenderer } from './json/JsonRenderer'
import { JsonWalker } from './json/JsonWalker'

/** The memory that one record is encoded in. */
export interface Workspace {
  readonly line: JsonRenderer
  /** Renders into `line`. */
  readonly walker: JsonWalker
}

/** Writes a record as one line, its line feed included, into an empty workspace. */
export type Encoder = (record: InternalRecord, workspace: Workspace) => void

export const makeWorkspace = (): Workspace => {
  const line = new JsonRenderer()
  return { line, walker: fastWalker(line) ?? new JsonWalker(line) }
}

/** What one dialect of JSON lines calls things. */
export interface JsonLayout {
  readonly keys: Keys
  readonly level: (level: Level) => string | number
  /** Keys besides `keys` that users' fields must stay off. */
  readonly reserved?: ReadonlyArray<string> | undefined
  /** Keys, all ASCII, that a field may take only if its value is an object or a list of them. */
  readonly objectKeys?: ReadonlyArray<string> | undefined
  /** New keys for some annotations, by old key. */
  readonly traceKeys?: Readonly<Record<string, string>> | undefined
  /** Takes over the end of the line. The fields and spans are written; `walker.cause` is not. */
  readonly tail?: Encoder | undefined
}

export const jsonEncoder = (layout: JsonLayout): Encoder => {
  const { keys, tail, traceKeys } = layout
  const own = [...Object.values(keys), ...(layout.reserved ?? [])]
  const reserved = new ReservedKeys(own, layout.objectKeys)
  const renames = traceKeys && new Map(Object.entries(traceKeys))
  /** By level, what writes all that comes before the message. */
  const heads = all.map((level) =>
    reusingBytes((line, time) => writeHead(line, keys, time, layout.level(level)))
  )

  return (record, workspace) => {
    const { line, walker } = workspace
    const { level, time } = record
    // A user's decorator may have set any level.
    const at = rank(level)
    const head = all[at] === level ? heads[at] : undefined
    if (head === undefined) writeHead(line, keys, time, layout.level(level))
    else head(line, time)
    walker.start(record, reserved, renames)
    writeBody(line, keys, record, walker, tail?.bind(undefined, record, workspace))
    line.endLine()
  }
}

let made: Encoder | undefined

/** The usual JSON line. Interpreters share it, and so share the scopes and lines it has encoded. */
export const defaultEncoder = (): Encoder =>
  (made ??= jsonEncoder({ keys: defaultKeys, level: (level) => level.toUpperCase() }))
