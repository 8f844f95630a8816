// The fast path for ordinary data: a cursor passed from call to call, and little else. A value takes
// it only where no mask applies and there is ample room. Everything else goes to the plain walker,
// one value at a time, and a property test holds both paths to the same bytes.
// Each loop reads its own properties: the engine makes that cheap only inside the `for in` itself.

import { LONG_SCAN } from '../../../base/fast/FastPrefilter'
import { type Prefilter, START } from '../../../base/Prefilter'
import { decodeUtf8 } from '../../../base/utf8'
import { LoggedValue } from '../../../loggable/Logged'
import { REDACTED, rethrown } from '../../../loggable/markers'
import { date, dateText } from '../../../loggable/primitives'
import {
  isLiteral,
  isLiteralOfAnyShape,
  isPlainArray,
  isPlainDate,
  isPlainObject,
  mayConvert,
  unknown
} from '../../../loggable/unknown'
import { type Member, type Plan, planOf } from '../../../loggable/walk/Plan'
import { isSecret, type Ruling } from '../../../loggable/walk/Redaction'
import { MAX_BYTES_PER_UNIT } from '../../../loggable/walk/Renderer'
import { JsonWalker } from '../JsonWalker'
import type { CachedKey, KeyCache } from './KeyCache'
import { encodeBoolean, encodeNull, encodeNumber, encodeString, plainWord } from './scalars'

/**
 * Writes short ASCII text that needs no escape and has no hint of a secret, which is most text, and
 * checks it as it copies. Returns where it stopped, or -1 for any other text.
 */
const encodeIfHarmless = (text: string, misses: Int32Array, view: DataView, at: number): number => {
  const { length } = text
  if (length >= LONG_SCAN) return -1
  let state = START
  let i = 0
  view.setUint8(at++, 0x22)
  for (; i + 4 <= length; i += 4) {
    const word = plainWord(text, i)
    if (word === 0) return -1
    state = misses[state + (word & 0x7f)] as number
    state = misses[state + ((word >> 8) & 0x7f)] as number
    state = misses[state + ((word >> 16) & 0x7f)] as number
    state = misses[state + (word >> 24)] as number
    view.setInt32(at + i, word, true)
  }
  for (; i < length; i++) {
    const code = text.charCodeAt(i)
    if (code < 0x20 || code > 0x7f || code === 0x22 || code === 0x5c) return -1
    state = misses[state + code] as number
    view.setUint8(at + i, code)
  }
  // The closing quote and the comma.
  view.setInt16(at + length, 0x2c22, true)
  // The end of the text counts as the character 0.
  return misses[state] === 0 ? -1 : at + length + 2
}

export type Members = ReadonlyArray<Member>
export type Fields = Readonly<Record<string, unknown>>

/** Room for a known key and any number. */
const AMPLE = 512

/** In place of a cursor: nothing was written, and the value must take the slow path. */
export const SLOW_PATH = -1

export const ANYTHING: Plan = { ...planOf(unknown), strings: true, numbers: true, booleans: true }
export const THROWN: Plan = planOf(rethrown)

/** In place of a struct's members: the fields are the source's own properties. */
export const OWN: Members = []

/** Whether a rule that reads the property in the source sees what the member writes. */
const isVerbatim = ({ plan }: Member): boolean =>
  plan.strings ||
  plan.numbers ||
  plan.booleans ||
  plan.loggable === unknown ||
  plan.loggable === date ||
  (plan.members ?? plan.items) !== undefined

export class FastWalker extends JsonWalker {
  protected keyCache!: KeyCache
  protected prefilter: Prefilter | undefined = undefined
  /** The key above the value that is on the slow path, for when its fields return to the fast one. */
  protected place!: CachedKey
  /** Whether the values are those of a snapshot, where every Map stands for an object. */
  protected isCopy = false
  /** The depth of the object that the fast path has handed over, or -1, and where its fields begin. */
  private handedOver = -1
  private fieldsStart = 0

  override ownFields(source: object): void {
    this.distinctKeys()
    if (!this.distinct || this.mask !== undefined) return super.ownFields(source)
    const { line, place } = this
    line.size = this.fastFields(source as Fields, place, line.size)
    this.place = place
  }

  override members(source: object, members: Members): void {
    this.distinctKeys()
    if (!this.distinct || this.mask !== undefined || !isLiteral(source)) {
      return super.members(source, members)
    }
    const { line, place } = this
    line.size = this.fastMembers(source as Fields, members, place, line.size)
    this.place = place
  }

  /** Lets the slow path go on with an object whose keys begin at `start`, and its bytes at `from`. */
  protected handOver(start: number, from: number): void {
    this.resumeFields(start)
    this.handedOver = this.depth
    this.fieldsStart = from
  }

  protected override beginFields(): void {
    super.beginFields()
    this.handedOver = -1
  }

  /** The fast path does not note its keys, which are seldom needed. They are read back from the line. */
  protected override checkKeys(): void {
    const { keys, line, fieldsStart } = this
    if (this.distinct && this.handedOver === this.depth && line.size > fieldsStart) {
      const text = decodeUtf8(line.bytes.subarray(fieldsStart, line.size - 1))
      for (const [key, value] of Object.entries(JSON.parse(`{${text}}`) as Fields)) {
        if (!keys.has(key)) keys.push(key, value)
      }
    }
    super.checkKeys()
  }

  protected override leave(): void {
    super.leave()
    this.handedOver = -1
  }

  private fastFields(source: Fields, place: CachedKey, at: number): number {
    const { keyCache } = this
    const start = this.keys.count
    const from = at
    let known = keyCache.inside(place)
    for (const key in source) {
      if (!Object.prototype.hasOwnProperty.call(source, key)) continue
      let value: unknown
      let plan = ANYTHING
      try {
        value = source[key]
      } catch (thrown) {
        value = thrown
        plan = THROWN
      }
      known = keyCache.after(known, key)
      const end = this.fastField(known, key, plan, value, at, OWN)
      at = end === SLOW_PATH ? this.slowField(known, key, plan, value, at, start, from) : end
      if (this.full) break
    }
    return at
  }

  private fastEntries(source: Map<string, unknown>, place: CachedKey, at: number): number {
    const start = this.keys.count
    const from = at
    let known = this.keyCache.inside(place)
    for (const [key, value] of source) {
      known = this.keyCache.after(known, key)
      const end = this.fastField(known, key, ANYTHING, value, at, OWN)
      at = end === SLOW_PATH ? this.slowField(known, key, ANYTHING, value, at, start, from) : end
      if (this.full) break
    }
    return at
  }

  /** While properties come as declared, `for in` reads them by position, which beats by name. */
  private fastMembers(source: Fields, members: Members, place: CachedKey, at: number): number {
    const { keyCache } = this
    const start = this.keys.count
    const from = at
    let known = keyCache.inside(place)
    let index = 0
    for (const key in source) {
      const member = members[index]
      if (member === undefined || member.key !== key || this.full) break
      let value: unknown
      let plan = member.plan
      try {
        value = source[key]
      } catch (thrown) {
        value = thrown
        plan = THROWN
      }
      known = keyCache.after(known, key)
      const end = this.fastField(known, key, plan, value, at, members)
      at = end === SLOW_PATH ? this.slowField(known, key, plan, value, at, start, from) : end
      index++
    }
    if (index === members.length) return at
    return this.namedMembers(source, members, index, known, at, start, from)
  }

  private namedMembers(
    source: Fields,
    members: Members,
    index: number,
    known: CachedKey,
    at: number,
    start: number,
    from: number
  ): number {
    for (const member of members.slice(index)) {
      if (this.full) break
      const { key } = member
      let value: unknown
      let plan = member.plan
      try {
        value = source[key]
      } catch (thrown) {
        value = thrown
        plan = THROWN
      }
      known = this.keyCache.after(known, key)
      const end = this.fastField(known, key, plan, value, at, members)
      at = end === SLOW_PATH ? this.slowField(known, key, plan, value, at, start, from) : end
    }
    return at
  }

  private fastItems(
    source: ReadonlyArray<unknown>,
    items: Plan,
    place: CachedKey,
    at: number
  ): number {
    const { line } = this
    const ruleAfter = this.redaction?.item
    let previous: unknown
    for (let i = 0; i < source.length && !this.full; i++) {
      let value: unknown
      let plan = items
      try {
        value = source[i]
      } catch (thrown) {
        value = thrown
        plan = THROWN
      }
      const isFree =
        this.hasRoom(at, 0) && (typeof previous !== 'string' || ruleAfter?.(previous) === undefined)
      const end = isFree ? this.fastValue(plan, value, place, at) : SLOW_PATH
      if (end !== SLOW_PATH) {
        at = end
        previous = value
      } else {
        this.resumeItems(previous)
        this.place = place
        line.size = at
        this.item(plan.loggable, value as never)
        at = line.size
        previous = this.previous
      }
    }
    return at
  }

  private slowField(
    known: CachedKey,
    key: string,
    plan: Plan,
    value: unknown,
    at: number,
    start: number,
    from: number
  ): number {
    this.handOver(start, from)
    this.place = known
    this.line.size = at
    this.put(key, plan.loggable, value as never)
    return this.line.size
  }

  protected hasRoom(at: number, bytes: number): boolean {
    const end = at + bytes + AMPLE
    return end < this.end && end < this.line.capacity
  }

  /**
   * `key` is the key as it is written. A field that is left out returns `at`. `among` says how the
   * object's fields come from the properties of its source, if they do.
   */
  protected fastField(
    known: CachedKey,
    key: string,
    plan: Plan,
    value: unknown,
    at: number,
    among: Members | undefined
  ): number {
    if (!this.distinct || !this.hasRoom(at, 0)) return SLOW_PATH
    if (known.verdict !== false) return this.judgedField(known, key, plan, value, at, among)
    if (value === undefined && plan === ANYTHING) {
      this.chargeAbsentField()
      return at
    }
    return this.fastValue(plan, value, known, known.paste(this.line.view, at))
  }

  /** A field whose key is not cached, or has a redaction rule. */
  private judgedField(
    known: CachedKey,
    key: string,
    plan: Plan,
    value: unknown,
    at: number,
    among: Members | undefined
  ): number {
    if (!this.hasRoom(at, key.length * MAX_BYTES_PER_UNIT) || key.length > AMPLE) return SLOW_PATH
    const { prefilter, line } = this
    const { bytes, view } = line
    // One pass writes a key that is data, and finds that it has no hint.
    let start =
      known.size > 0
        ? known.paste(view, at)
        : prefilter
          ? encodeIfHarmless(key, prefilter.misses, view, at)
          : SLOW_PATH
    const verdict = known.verdict ?? this.redaction?.key(key, start !== SLOW_PATH) ?? false
    if (typeof verdict === 'object') {
      if (verdict.masked !== undefined || (known.size === 0 && verdict.key !== key))
        return SLOW_PATH
      if (!verdict.secret && !this.leavesAlone(verdict, plan, value, among)) return SLOW_PATH
    }
    if (start === SLOW_PATH) start = encodeString(key, bytes, view, at)
    bytes[start - 1] = 0x3a
    if (!isSecret(verdict)) return this.fastValue(plan, value, known, start)
    // Without a prefilter there may be a user's patterns, which apply to the marker too.
    if (typeof value !== 'string' || value === '' || !plan.strings || !prefilter) return SLOW_PATH
    // A rule may need the text, which the line does not have.
    this.keys.push(key, value)
    return encodeString(REDACTED, bytes, view, start)
  }

  /** A rule fails closed on what it cannot read in the source, and the slow path then asks again. */
  private leavesAlone(
    ruling: Ruling,
    plan: Plan,
    value: unknown,
    among: Members | undefined
  ): boolean {
    const { condition, readsSiblings } = ruling
    if (condition === undefined || (readsSiblings && !among?.every(isVerbatim))) return false
    if (plan === ANYTHING && (typeof value === 'string' || Number.isFinite(value))) {
      return condition(() => value as string | number, this.ancestors) === undefined
    }
    // Any other value is read on the slow path only, so that its getters do not run twice.
    let isRead = false
    return condition(() => void (isRead = true), this.ancestors) === undefined && !isRead
  }

  private fastValue(plan: Plan, value: unknown, place: CachedKey, at: number): number {
    if (typeof value !== 'object' || value === null) return this.fastScalar(plan, value, at)
    return plan === ANYTHING
      ? this.fastUnknown(plan, value, place, at)
      : this.fastTyped(plan, value, place, at)
  }

  protected fastScalar(plan: Plan, value: unknown, at: number): number {
    if (typeof value === 'string') return plan.strings ? this.fastString(value, at) : SLOW_PATH
    if (typeof value === 'number') {
      return plan.numbers && value - value === 0
        ? encodeNumber(value, this.line.bytes, at)
        : SLOW_PATH
    }
    if (typeof value === 'boolean') {
      return plan.booleans ? encodeBoolean(value, this.line.view, at) : SLOW_PATH
    }
    return value === null && plan === ANYTHING ? encodeNull(this.line.view, at) : SLOW_PATH
  }

  protected fastString(raw: string, at: number): number {
    if (this.truncated || !this.hasRoom(at, raw.length * MAX_BYTES_PER_UNIT)) return SLOW_PATH
    const { line, redaction, prefilter } = this
    if (redaction === undefined) return encodeString(raw, line.bytes, line.view, at)
    const end = prefilter ? encodeIfHarmless(raw, prefilter.misses, line.view, at) : SLOW_PATH
    return end === SLOW_PATH ? this.redactedString(raw, redaction.text(raw), at) : end
  }

  private redactedString(raw: string, text: string, at: number): number {
    if (!this.hasRoom(at, text.length * MAX_BYTES_PER_UNIT)) return SLOW_PATH
    // A user's pattern may have changed a name that a rule needs, which the slow path notes.
    if (this.prefilter === undefined && text !== raw && raw.length <= AMPLE) return SLOW_PATH
    if (text.length < raw.length) this.chargeWork(raw.length - text.length)
    return encodeString(text, this.line.bytes, this.line.view, at)
  }

  private fastTyped(plan: Plan, source: object, place: CachedKey, at: number): number {
    const isObject = plan.members !== undefined
    const fits = isObject ? isLiteral(source) : plan.items !== undefined && isPlainArray(source)
    return fits ? this.fastContainer(plan, source, isObject, place, at) : SLOW_PATH
  }

  private fastUnknown(plan: Plan, source: object, place: CachedKey, at: number): number {
    if (isPlainArray(source)) return this.fastContainer(plan, source, false, place, at)
    if (this.isCopy && source instanceof Map)
      return this.fastContainer(plan, source, true, place, at)
    if (place.shapesVary() ? isLiteralOfAnyShape(source) : isLiteral(source)) {
      return mayConvert(source) ? SLOW_PATH : this.fastContainer(plan, source, true, place, at)
    }
    if (isPlainDate(source)) {
      const text = dateText(source)
      return text === undefined ? SLOW_PATH : this.fastString(text, at)
    }
    const own = LoggedValue.planOf(source)
    if (own !== undefined) {
      const value = LoggedValue.valueIn(source)
      // Text may be a name that a rule needs, and `keys` would get its wrapper.
      const isNoted = this.redaction === undefined || typeof value === 'object'
      return isNoted ? this.fastValue(own, value, place, at) : SLOW_PATH
    }
    return isPlainObject(source) ? this.fastContainer(plan, source, true, place, at) : SLOW_PATH
  }

  private fastContainer(
    plan: Plan,
    source: object,
    isObject: boolean,
    place: CachedKey,
    at: number
  ): number {
    const { line, keys } = this
    const { members } = plan
    if (this.depth >= this.limits.depth || this.isAncestor(source)) return SLOW_PATH
    const { count } = keys
    this.descend(source)
    line.bytes[at] = isObject ? 0x7b : 0x5b
    try {
      line.size = !isObject
        ? this.fastItems(source as Array<unknown>, plan.items ?? ANYTHING, place, at + 1)
        : members !== undefined
          ? this.fastMembers(source as Fields, members, place, at + 1)
          : this.isCopy && source instanceof Map
            ? this.fastEntries(source, place, at + 1)
            : this.fastFields(source as Fields, place, at + 1)
      if (!this.distinct) this.endFields()
      line.close(isObject ? 0x7d : 0x5d, 0x2c)
    } catch (thrown) {
      this.recover(thrown, at)
    } finally {
      keys.count = count
      this.distinct = true
      this.leave()
    }
    return line.size
  }
}
