import { reusingBytes } from '#optional/format/json/fast/Chunk'
import type { Level } from '../../../algebra/LogRecord'
import { anything, checkOptions, ensure, type Rule } from '../../base/options'
import { decodeUtf8 } from '../../base/utf8'
import { treeOf } from '../../loggable/Logged'
import { unknown } from '../../loggable/unknown'
import { defaultLimits, type Limits } from '../../loggable/walk/Renderer'
import type { Tree } from '../../loggable/walk/Tree'
import { defaultKeys, type Keys } from '../../record/Keys'
import { all, rank } from '../../record/levels'
import type { InternalRecord } from '../../record/records'
import type { RecordWalker } from '../../record/RecordWalker'
import {
  defaultEncoder,
  type Encoder,
  jsonEncoder,
  makeWorkspace,
  type Workspace
} from '../Encoder'
import { isErrorTree } from '../errorLines'
import { plainText } from '../escape'
import { type Format, fromNode, type View } from '../Node'
import * as dialects from './dialects'
import type { Dialect } from './dialects'
import type { JsonRenderer } from './JsonRenderer'

/** The cause as the keys that it is written under. */
type CauseParts = ReadonlyMap<string, Tree | undefined>

/** Gives every cause one type, for a store whose fields have fixed types. */
type CoerceCause = (cause: Tree) => Tree

/** Moves the properties of an error that `errorKeys` names to keys of their own. */
const splitCause = (
  walker: RecordWalker,
  { errorKeys = {} }: Dialect,
  coerce?: CoerceCause
): CauseParts | undefined => {
  if (walker.cause === undefined) return undefined
  const { cause: deferred, limits, redaction } = walker
  const { tree: cause, truncated } = treeOf(deferred.loggable, deferred.value as never, {
    limits,
    redaction
  })
  walker.truncated ||= truncated
  const parts = new Map<string, Tree | undefined>()
  if (isErrorTree(cause)) {
    for (const [from, to] of Object.entries(errorKeys)) {
      const text = cause.get(from)
      if (typeof text === 'string' && cause.delete(from)) parts.set(to, text)
    }
  }
  const hasRest = parts.size === 0 || (cause instanceof Map && cause.size > 0)
  if (!hasRest) return parts
  return parts.set('cause', coerce && cause !== undefined ? coerce(cause) : cause)
}

const writeCause = (walker: RecordWalker, parts: CauseParts): void => {
  // The parts are redacted already, and a mask must not apply twice.
  walker.redaction = undefined
  Array.from(parts).forEach(([key, value], index) => {
    if (index > 0) return walker.own(key, unknown, value)
    // The first part claims the room that a full record keeps for its cause.
    walker.cause = { loggable: unknown, value }
    walker.finishCause(key)
  })
}

/** Writes a preset's own keys, between the fields and the cause. */
type Extras = (record: InternalRecord, workspace: Workspace, cause: CauseParts | undefined) => void

export const encoderOf = (dialect: Dialect, extras?: Extras, coerce?: CoerceCause): Encoder => {
  const { keys, levels, reserved = [], objectKeys, traceKeys, errorKeys } = dialect
  const tail: Encoder = (record, workspace) => {
    const cause = splitCause(workspace.walker, dialect, coerce)
    extras?.(record, workspace, cause)
    if (cause !== undefined) writeCause(workspace.walker, cause)
  }
  return jsonEncoder({
    keys,
    objectKeys,
    traceKeys,
    level: (level) => levels[level] ?? level.toUpperCase(),
    reserved: [...reserved, ...Object.values(errorKeys ?? {})],
    tail: (errorKeys ?? coerce) ? tail : undefined
  })
}

const fromEncoder = (makeEncoder: () => Encoder): Format => {
  let made: Encoder | undefined
  const encoder = (): Encoder => (made ??= makeEncoder())
  const read = ({ record }: View): string => {
    const workspace = makeWorkspace()
    encoder()(record, workspace)
    return decodeUtf8(workspace.line.bytes.subarray(0, workspace.line.size - 1))
  }
  return fromNode({ kind: 'value', key: 'value', read, show: (tree) => [plainText(tree)], encoder })
}

/** What to call things in the JSON line. Whatever is not given keeps its usual name. */
export interface JsonNames {
  readonly keys?: Partial<Keys> | undefined
  readonly levels?: Partial<Readonly<Record<Level, string | number>>> | undefined
}

const KEY_NAME: Rule = [(name): boolean => typeof name === 'string', 'text']
const LEVEL_NAME: Rule = [
  (name): boolean => typeof name === 'string' || Number.isFinite(name),
  'text or a number'
]

/** The names that are set. Each of `known` has the same rule, and errors call it a `what`. */
const given = <A>(
  what: string,
  names: Readonly<Record<string, A | undefined>> = {},
  known: ReadonlyArray<string>,
  [accepts, expected]: Rule
): Record<string, A> => {
  const found: Record<string, A> = {}
  for (const [key, name] of Object.entries(names)) {
    ensure(known.includes(key), `json: unknown ${what} "${key}"`, known.join(', '))
    if (name === undefined) continue
    ensure(accepts(name), `json: ${String(name)} is no name for the ${what} ${key}`, expected)
    found[key] = name
  }
  return found
}

/** The JSON line with other keys or level values. Fields stay off the new keys as off the old. */
export const json = (names: JsonNames = {}): Format => {
  checkOptions('Format.json', names, { keys: anything, levels: anything }, 'warn')
  const keys = { ...defaultKeys, ...given('key', names.keys, Object.keys(defaultKeys), KEY_NAME) }
  const levels = given('level', names.levels, all, LEVEL_NAME)
  const twice = Object.values(keys).find((key, index, list) => list.indexOf(key) < index)
  ensure(twice === undefined, `json: two keys are called "${twice}"`, 'a name for each')
  const isUsual = names.keys === undefined && names.levels === undefined
  return fromEncoder(isUsual ? defaultEncoder : () => encoderOf({ keys, levels }))
}

/** Writes a field that is the same in every line, and so is encoded once. */
const constantField = (key: string, value: string): ((line: JsonRenderer) => void) => {
  const write = reusingBytes((line) => {
    line.key(key)
    line.string(value)
  })
  return (line) => write(line, 0)
}

const writeLogstashVersion = /* @__PURE__ */ constantField('@version', '1')
const writeEcsVersion = /* @__PURE__ */ constantField('ecs.version', '8.11.0')

/** Logback's, which has no `fatal`; that has Log4j's. */
const LEVEL_VALUES = [5000, 10_000, 20_000, 30_000, 40_000, 50_000]

/** JSON as logstash-logback-encoder writes it: `@timestamp`, `logger_name`, `stack_trace`, ... */
export const logstash: Format = /* @__PURE__ */ fromEncoder(() =>
  encoderOf(dialects.logstash(), ({ level }, { line }) => {
    writeLogstashVersion(line)
    line.key('level_value')
    line.number(LEVEL_VALUES[rank(level)] as number)
  })
)

export const ecsEncoder = (coerce?: CoerceCause): Encoder => {
  const extras: Extras = ({ callSite }, { line, walker }) => {
    writeEcsVersion(line)
    if (callSite === undefined) return
    walker.own(dialects.ECS_FILE, unknown, callSite.file)
    walker.own(dialects.ECS_LINE, unknown, callSite.line)
  }
  return encoderOf(dialects.ecs(), extras, coerce)
}

/**
 * JSON in the Elastic Common Schema: `@timestamp`, `log.level`, `log.logger`, `error.*`, ... An
 * index refuses text under a name that ECS defines as an object, so `service: 'shop'` is written
 * as `fields.service`, while `service: { name: 'shop' }` keeps its key. A metadata name such as
 * `_id` is written as `fields._id`.
 */
export const ecs: Format = /* @__PURE__ */ fromEncoder(ecsEncoder)

const ERROR_EVENT =
  'type.googleapis.com/google.devtools.clouderrorreporting.v1beta1.ReportedErrorEvent'

/** Error Reporting takes an entry that has the frames of a stack, or else this `@type`. */
const markErrorEvent: Extras = ({ level }, { line, walker }, cause) => {
  if (rank(level) < rank('error')) return
  const stack = cause?.get('stack_trace')
  const hasFrames =
    typeof stack === 'string' && /\n +at /.test(stack.slice(0, Math.max(0, walker.room / 2)))
  // Even a full record gets it, from the room that is kept for the cause and the end of the line.
  if (hasFrames || line.size + 2 * ERROR_EVENT.length > walker.limits.recordBytes) return
  line.key('@type')
  line.string(ERROR_EVENT)
}

/** `encode` within what `narrow` makes of each record's limits. */
export const within = (narrow: (limits: Limits) => Limits, encode: Encoder): Encoder => {
  // Encoded scopes are cached by the identity of the limits.
  const known = new WeakMap<Limits, Limits>()
  return (record, workspace) => {
    let limits = known.get(record.limits)
    if (limits === undefined) known.set(record.limits, (limits = narrow(record.limits)))
    encode(limits === record.limits ? record : { ...record, limits }, workspace)
  }
}

export const noDeeperThan = (depth: number, encode: Encoder): Encoder =>
  within((limits) => (limits.depth > depth ? { ...limits, depth } : limits), encode)

/**
 * Cloud Logging and Loki refuse an entry above about 256 KB, labels included. A program
 * that has set `recordBytes` itself knows better.
 */
export const entryLimits = (limits: Limits): Limits =>
  limits.recordBytes === defaultLimits.recordBytes
    ? { ...limits, fieldBytes: Math.min(limits.fieldBytes, 200_000), recordBytes: 240_000 }
    : limits

/**
 * JSON for Google Cloud Logging: `time`, `severity`, `stack_trace`, ... Every error or fatal record
 * reaches Error Reporting. A line is cut at 240,000 bytes, unless `recordBytes` is set.
 */
export const gcp: Format = /* @__PURE__ */ fromEncoder(() =>
  within(
    entryLimits,
    encoderOf(dialects.gcp(), (record, workspace, cause) => {
      if (record.callSite !== undefined) {
        const { file, line } = record.callSite
        workspace.walker.own(dialects.GCP_SOURCE_LOCATION, unknown, { file, line: String(line) })
      }
      markErrorEvent(record, workspace, cause)
    })
  )
)

/**
 * JSON for Datadog: `status`, `logger.name`, `error.*`. Datadog reads `status` as the level, so a
 * field of that name, such as the access record's, becomes `fields.status`.
 */
export const datadog: Format = /* @__PURE__ */ fromEncoder(() => encoderOf(dialects.datadog()))
