// The hot path of every value, written as loops and mutation that callers cannot observe. Property
// tests compare it with `JSON.stringify`.
//
//   Walker            one value: cycles, limits, masks, redaction, repeated keys and throws
//   RecordWalker      a record's layout, its own keys, and a budget for each top-level field
//   JsonWalker        annotations, which are removed where a field overrides them
//   FastWalker        ordinary values, straight to bytes
//   FastRecordWalker  the same for a record's top level, and annotations that are encoded once
//
// Every class keeps these invariants whenever it calls a Loggable or a method of `Walker`:
//
// 1. The renderer holds a prefix of well-formed JSON, and `expect` says what may follow. The fast
//    path keeps a cursor instead, and brings both up to date by `resumeFields` or `resumeItems`.
// 2. `end` is the size at which the top-level field is full, less a byte for each open bracket and
//    any work that wrote nothing. After a cut, `full` holds until the next top-level field.
// 3. `depth` counts the open brackets. `ancestors` holds their sources, and those of wrappers and
//    inlined objects.
// 4. While `distinct` holds, no key of the innermost object can repeat and none is postponed. The
//    fast path runs only then, and only without a mask. `checkKeys` ends it, and from then on `keys`
//    holds every key that the object has written.
// 5. A getter runs once, whichever path writes its value. A Loggable may run again for a rule.
// 6. Whoever opens an object calls `endFields` before closing it.

import type { Loggable } from '../../../algebra/Loggable'
import { OPAQUE } from '../../base/contract'
import { ownData, properties, writeProperty } from '../combinators'
import {
  CIRCULAR,
  marker,
  REDACTED,
  rethrown,
  THROWN_UNSEEN,
  thrownText,
  TOO_DEEP,
  TRUNCATED
} from '../markers'
import { string } from '../primitives'
import { unknown } from '../unknown'
import { type InternalWriter, internalWriter } from './InternalWriter'
import { KeyStack } from './KeyStack'
import type { Member } from './Plan'
import { Container, isInlined, type Preview, preview } from './presence'
import {
  type Condition,
  type Mask,
  maskOf,
  type Redaction,
  rulingOf,
  type Verdict
} from './Redaction'
import { defaultLimits, type Limits, MAX_BYTES_PER_UNIT, measure, type Renderer } from './Renderer'
import { shareLostFields } from './Tree'

/** Text is redacted this far past a cut, so that a secret which straddles it is recognised. */
const CUT_MARGIN = 8192

/** A short key may pass the limit by this much, to carry the marker of the cut. */
const KEY_SLACK = 32

/** No rule takes longer text for a name, so none is kept for the rules. */
const LONGEST_NAME = 256

/** An object may be endless. A rule that would need fields beyond these fails closed. */
const MOST_POSTPONED = 65_536

/** The parents of a value, where any field may stand beside it. */
const NOTHING_KNOWN = [/* @__PURE__ */ new Map([[TRUNCATED, OPAQUE]])]

const ownProperties = properties(unknown)

/** The first release clipped long text in its copies. */
const isClippedCopy = (text: string): boolean =>
  text.length > CUT_MARGIN && text.endsWith(TRUNCATED)

/** A field that has been read, and is written once the rest of its object has been read too. */
interface Postponed {
  readonly key: string
  readonly loggable: Loggable<never>
  readonly value: unknown
  readonly seen: Preview
  readonly mask: Mask | undefined
  readonly ancestors: Array<unknown>
}

const nameOf = (value: unknown): string | undefined =>
  typeof value !== 'string' ? undefined : value.length > LONGEST_NAME ? '…' : value

/** A replacement that keeps part of the value is still subject to masks. */
const instanceFor = (replacement: string): Loggable<string> =>
  replacement === REDACTED ? marker : string

// What the walker expects next. An inlined value, if it is an object, gives its fields to the parent.
const NOTHING = 0
const VALUE = 1
const INLINED = 2
const FIELDS = 3
const ITEMS = 4

/**
 * The `Writer` that Loggables are given. Whatever they do, the renderer gets a well-formed, bounded
 * and redacted value.
 */
export class Walker implements InternalWriter {
  full = false
  truncated = false
  limits: Limits = defaultLimits
  redaction: Redaction | undefined = undefined
  protected mask: Mask | undefined = undefined
  /** The value just written, before any mask or redaction, if it is text. */
  protected lastText: string | undefined = undefined
  /** The `lastText` of the item before the next one in the current array. */
  protected previous: string | undefined = undefined
  /** The innermost object's fields, from the first whose rule reads its siblings. */
  private postponed: Array<Postponed> | undefined = undefined
  /** While postponed fields are written: all fields of their object, which is at `depth`. */
  private siblings: { readonly depth: number; readonly fields: object } | undefined = undefined
  /** The renderer's size at which the current field is full. */
  protected end = 0
  protected depth = 0
  private expect = NOTHING
  /** Where the key of the expected value began, or -1 if it has no key. */
  private keyStart = -1
  protected distinct = false
  /** The depth at which an inlined object is adding its fields to the parent, or -1. */
  private joined = -1
  /** Whether the value just written was inlined. */
  private inlined = false
  protected readonly keys = new KeyStack()
  protected ancestors: Array<unknown> = []

  constructor(protected readonly renderer: Renderer) {}

  get capacity(): number {
    return this.limits.fieldBytes / 4
  }

  /** Writes one value on its own. */
  root<A>(loggable: Loggable<A>, value: A): void {
    this.end = this.renderer.size + this.limits.fieldBytes
    this.value(loggable, value, -1)
  }

  string(value: string): void {
    if (!this.open()) return
    this.text(this.mask === undefined ? value : this.applyMask(this.mask, value))
    this.lastText = nameOf(value)
  }

  number(value: number): void {
    if (this.mask !== undefined || !Number.isFinite(value)) this.string(String(value))
    else if (this.open()) this.renderer.number(value)
  }

  boolean(value: boolean): void {
    if (this.mask !== undefined) this.string(String(value))
    else if (this.open()) this.renderer.boolean(value)
  }

  null(): void {
    if (this.open()) this.renderer.null()
  }

  marker(text: string): void {
    if (this.open()) this.text(text)
  }

  object<A>(source: A, fields: (source: A, writer: InternalWriter) => void): void {
    if (this.expect === INLINED && !this.isAncestor(source)) {
      this.renderer.rewind(this.keyStart)
      this.checkKeys()
      this.join(source, fields)
      return
    }
    if (!this.enter(source)) return
    const { keys, distinct } = this
    const { count, start, index } = keys
    try {
      keys.start = count
      keys.index = undefined
      this.distinct = false
      this.expect = FIELDS
      this.renderer.beginObject()
      fields(source, this)
      this.endFields()
      this.renderer.endObject()
    } finally {
      keys.count = count
      keys.start = start
      keys.index = index
      this.distinct = distinct
      this.leave()
    }
  }

  distinctKeys(): void {
    // Inlined fields may repeat the keys of their parent.
    this.distinct = this.joined !== this.depth
  }

  field<A>(key: string, loggable: Loggable<A>, value: A): void {
    this.put(key, loggable, value)
  }

  ownFields(source: object): void {
    ownProperties(source, this)
  }

  members(source: object, members: ReadonlyArray<Member>): void {
    this.distinctKeys()
    for (const { key, plan } of members) writeProperty(source, key, plan.loggable, this)
  }

  array<A>(source: A, items: (source: A, writer: InternalWriter) => void, isPair = false): void {
    if (!this.enter(source)) return
    try {
      this.resumeItems(undefined)
      this.renderer.beginArray(isPair)
      items(source, this)
      this.renderer.endArray()
    } finally {
      this.leave()
    }
  }

  item<A>(loggable: Loggable<A>, value: A): void {
    this.putItem(loggable, value, false)
  }

  pair<K, V>(keys: Loggable<K>, key: K, values: Loggable<V>, value: V): void {
    const items = (): void => {
      this.item(keys, key)
      const name = typeof key === 'string' ? key : this.previous
      this.putItem(values, value, name !== undefined && (this.redaction?.key(name) ?? false))
    }
    this.array(undefined, items, true)
  }

  substitute<A>(source: object, loggable: Loggable<A>, value: A): void {
    if (this.isAncestor(source)) return this.marker(CIRCULAR)
    if (this.ancestors.length > 4 * this.limits.depth) return this.tooDeep()
    this.ancestors.push(source)
    try {
      loggable.write(value, this)
    } finally {
      this.ancestors.pop()
    }
  }

  masked<A>(mask: Mask, loggable: Loggable<A>, value: A): void {
    const outer = this.mask
    this.mask = outer === undefined ? mask : (text) => outer(mask(text))
    try {
      loggable.write(value, this)
    } catch {
      // The message could quote the value.
      throw new Error('...')
    } finally {
      this.mask = outer
    }
  }

  applyMask(mask: Mask, text: string): string {
    const most = this.limits.fieldBytes + CUT_MARGIN
    // `keepLast` of a prefix would show the middle, so overlong text is not shown to the mask.
    return String(mask(text.length > most ? '*'.repeat(most + 1) : text))
  }

  inline<A>(loggable: Loggable<A>, value: A): void {
    if (this.expect === VALUE && this.keyStart >= 0) this.expect = INLINED
    loggable.write(value, this)
  }

  /** Resets all state, even after a walk that overflowed the stack. Fields need `beginFields` too. */
  protected reset(limits: Limits, redaction: Redaction | undefined): void {
    this.limits = limits
    this.redaction = redaction
    this.mask = undefined
    this.full = this.truncated = this.inlined = false
    this.depth = 0
    this.previous = this.postponed = this.siblings = undefined
    this.joined = -1
    if (this.ancestors.length > 0) this.ancestors.length = 0
  }

  /** Starts on fields whose keys are checked against each other only. */
  protected beginFields(): void {
    this.keys.clear()
    this.distinct = true
    this.expect = FIELDS
  }

  /** Continues an object that the fast path began, whose keys are those from `start`. */
  protected resumeFields(start: number): void {
    this.expect = FIELDS
    // Once keys may repeat, every field takes the slow path, so the state is current already.
    if (!this.distinct) return
    this.keys.start = start
    this.keys.index = undefined
  }

  /** From here on, the innermost object's keys may repeat, or a rule needs them. */
  protected checkKeys(): void {
    this.distinct = false
  }

  protected resumeItems(previous: unknown): void {
    this.expect = ITEMS
    this.previous = typeof previous === 'string' ? previous : undefined
  }

  /**
   * Writes a field, and returns the key that it went under, if any. Redaction does not see a
   * `builtIn` key, and sees any other without its `prefix`.
   */
  protected put<A>(
    key: string,
    loggable: Loggable<A>,
    value: A,
    builtIn = false,
    prefix = ''
  ): string | undefined {
    if (this.expect !== FIELDS) throw new TypeError('field() belongs inside object()')
    if (this.full) return undefined
    const { renderer, redaction } = this
    const start = renderer.size
    const room = this.end + KEY_SLACK - start
    const verdict = redaction !== undefined && !builtIn && key.length <= room && redaction.key(key)
    const mayWait = this.postponed !== undefined || typeof verdict === 'object'
    if (mayWait && this.postpones(verdict, key, loggable, value)) return undefined
    if (typeof verdict === 'object' && verdict.key !== key) {
      this.chargeWork(key.length - verdict.key.length)
      key = verdict.key
      this.checkKeys()
    }
    if (prefix !== '') key = prefix + key
    if (key.length * MAX_BYTES_PER_UNIT > room && measure(key, room).units < key.length) {
      return builtIn ? void this.cut() : this.cutAtKey()
    }
    const repeats = !this.distinct && this.keys.has(key)
    // The key of an inlined object is not written.
    if (repeats && !isInlined(this.preview(loggable, value))) return undefined
    renderer.key(key)
    const written = this.judged(verdict, loggable, value, start)
    this.expect = FIELDS
    if (this.inlined) {
      this.inlined = false
      return undefined
    }
    if (written && !repeats) {
      this.keys.push(key, this.lastText)
      return key
    }
    renderer.rewind(start)
    this.chargeAbsentField()
    return undefined
  }

  /** Ends the fields of an object: writes those that were postponed. */
  protected endFields(isWhole = true): void {
    const { postponed, mask, ancestors, siblings } = this
    if (postponed === undefined) return
    this.postponed = undefined
    const fields = this.fieldsSoFar()
    for (const { key, seen } of postponed) if (fields.get(key) === undefined) fields.set(key, seen)
    if (!isWhole) fields.set(TRUNCATED, OPAQUE)
    shareLostFields(ancestors.at(-1), fields)
    this.siblings = { depth: this.depth, fields }
    try {
      for (const each of postponed) {
        this.mask = each.mask
        this.ancestors = each.ancestors
        this.field(each.key, each.loggable, each.value as never)
      }
    } finally {
      this.mask = mask
      this.ancestors = ancestors
      this.siblings = siblings
    }
  }

  protected fieldsSoFar(): Map<string, Preview> {
    return this.keys.fields()
  }

  /** Keeps a field for `endFields`, if its rule or an earlier one needs the fields that follow. */
  private postpones<A>(verdict: Verdict, key: string, loggable: Loggable<A>, value: A): boolean {
    const { secret, condition, readsSiblings } = rulingOf(verdict)
    const starts = readsSiblings === true && !secret && this.siblings?.depth !== this.depth
    if (this.postponed === undefined && !starts) return false
    const seen = this.preview(loggable, value)
    // The fields of an inlined object are siblings too, and come here one by one.
    if (!secret && isInlined(seen)) return false
    const isScalar = seen !== OPAQUE && !(seen instanceof Container)
    // Most errors have a `code`, which its rule leaves whatever the other fields are.
    const isFirst = this.postponed === undefined
    if (isFirst && isScalar && condition?.(() => seen, NOTHING_KNOWN) === undefined) return false
    const { mask } = this
    const ancestors =
      this.joined === this.depth || this.depth === 0 ? [...this.ancestors] : this.ancestors
    const field: Postponed = isScalar
      ? { key, loggable: unknown, value: seen, seen, mask, ancestors }
      : { key, loggable, value, seen, mask, ancestors }
    this.checkKeys()
    if ((this.postponed ??= []).push(field) > MOST_POSTPONED) this.endFields(false)
    return true
  }

  private putItem<A>(loggable: Loggable<A>, value: A, verdict: Verdict): void {
    if (this.expect !== ITEMS) throw new TypeError('item() belongs inside array()')
    if (this.full) return
    const condition =
      this.previous === undefined ? undefined : this.redaction?.item?.(this.previous)
    const text = condition && this.replacement(condition, loggable, value, this.ancestors)
    if (!this.judged(verdict, loggable, value, -1, text)) {
      this.expect = VALUE
      this.null()
    }
    this.resumeItems(this.lastText)
  }

  /** Writes a value, or what it threw, and says whether there was anything to write. */
  protected value<A>(loggable: Loggable<A>, value: A, keyStart: number): boolean {
    const { renderer } = this
    const start = renderer.size
    this.expect = VALUE
    this.keyStart = keyStart
    this.lastText = undefined
    try {
      loggable.write(value, this)
    } catch (thrown) {
      this.recover(thrown, start)
    }
    return renderer.size > start
  }

  /** Like `value`, under what redaction says of its key. Another rule may have given `text` for it. */
  private judged<A>(
    verdict: Verdict,
    loggable: Loggable<A>,
    value: A,
    keyStart: number,
    text?: string
  ): boolean {
    if (verdict === false && text === undefined) return this.value(loggable, value, keyStart)
    const { secret, keepsEmpty, condition, readsSiblings } = rulingOf(verdict)
    if (!secret && condition !== undefined && text !== REDACTED) {
      const { ancestors, siblings } = this
      const among = (fields?: object): string | undefined =>
        this.replacement(condition, loggable, value, fields ? [...ancestors, fields] : ancestors)
      const written = readsSiblings && siblings?.depth === this.depth ? siblings.fields : undefined
      // A Loggable may leave out or mask the field that marks this one as a secret, such as `cvc`.
      text = among(written) ?? (written && among(ownData(ancestors.at(-1)))) ?? text
    }
    if (!secret && text === undefined) {
      return this.value(this.maskedBy(verdict, loggable), value, keyStart)
    }
    const seen = this.preview(loggable, value)
    if (seen === undefined) return false
    if (keepsEmpty && (seen === null || seen === '')) return this.value(unknown, seen, keyStart)
    const shown = secret ? REDACTED : (text as string)
    this.value(this.maskedBy(verdict, instanceFor(shown)), shown, keyStart)
    this.lastText = nameOf(seen)
    return true
  }

  /** Applies the mask of a key. Text that holds a secret is hidden, since a mask may show any part. */
  private maskedBy<A>(verdict: Verdict, loggable: Loggable<A>): Loggable<A> {
    const mask = maskOf(verdict)
    if (mask === undefined) return loggable
    const safe: Mask = (text) => {
      const shown = this.redaction?.text(text) === text ? String(mask(text)) : REDACTED
      this.chargeWork(text.length - shown.length)
      return shown
    }
    return { write: (value, writer) => internalWriter(writer).masked(safe, loggable, value) }
  }

  private replacement<A>(
    condition: Condition,
    loggable: Loggable<A>,
    value: A,
    parents: ReadonlyArray<unknown>
  ): string | undefined {
    return condition((open) => {
      const seen = this.preview(loggable, value)
      return !open && seen instanceof Container ? OPAQUE : seen
    }, parents)
  }

  private preview<A>(loggable: Loggable<A>, value: A): Preview {
    if (loggable === unknown && (typeof value === 'string' || Number.isFinite(value))) {
      return value as string | number
    }
    return preview(loggable, value, (mask, text) => this.applyMask(mask, text))
  }

  /** Text that redaction removed was still scanned, so it uses up room. This bounds the work. */
  protected chargeWork(removed: number): void {
    this.end -= Math.max(0, Math.min(removed, this.end - this.renderer.size))
  }

  /** A field that writes nothing is work too, which the limit must bound. */
  protected chargeAbsentField(): void {
    this.end--
  }

  private join<A>(source: A, fields: (source: A, writer: InternalWriter) => void): void {
    const { joined } = this
    this.joined = this.depth
    this.expect = FIELDS
    this.ancestors.push(source)
    try {
      fields(source, this)
    } catch (thrown) {
      this.expect = FIELDS
      this.field('value', rethrown, thrown)
    } finally {
      this.ancestors.pop()
      this.joined = joined
      this.expect = NOTHING
      this.inlined = true
    }
  }

  protected recover(thrown: unknown, start: number): void {
    if (this.inlined) return
    this.renderer.rewind(start)
    this.expect = VALUE
    this.marker(this.mask === undefined ? thrownText(thrown) : THROWN_UNSEEN)
  }

  /** Starts the expected value. False if no value is expected, or there is no room. */
  private open(): boolean {
    if (this.expect !== VALUE && this.expect !== INLINED) return false
    this.expect = NOTHING
    if (this.renderer.size < this.end) return true
    this.renderer.string(TRUNCATED)
    this.cut()
    return false
  }

  private enter(source: unknown): boolean {
    if (this.isAncestor(source)) this.marker(CIRCULAR)
    else if (this.depth >= this.limits.depth) this.tooDeep()
    else if (this.open()) {
      this.descend(source)
      return true
    }
    return false
  }

  /** Goes one level down, and keeps a byte for the closing bracket. `leave` undoes it. */
  protected descend(source: unknown): void {
    this.ancestors.push(source)
    this.depth++
    this.end--
  }

  protected leave(): void {
    this.ancestors.pop()
    this.depth--
    this.end++
    this.expect = NOTHING
    this.lastText = this.postponed = undefined
  }

  protected isAncestor(source: unknown): boolean {
    const { ancestors } = this
    if (typeof source !== 'object') return false
    for (let i = 0; i < ancestors.length; i++) if (ancestors[i] === source) return true
    return false
  }

  private tooDeep(): void {
    this.truncated = true
    this.marker(TOO_DEEP)
  }

  /** There is no room for the key, so `[Truncated]` is written in its place. */
  protected cutAtKey(): string | undefined {
    this.cut()
    this.checkKeys()
    if (this.keys.has(TRUNCATED)) return undefined
    this.keys.push(TRUNCATED, undefined)
    this.renderer.key(TRUNCATED)
    this.renderer.string(TRUNCATED)
    return TRUNCATED
  }

  protected cut(): void {
    this.full = this.truncated = true
  }

  protected text(text: string): void {
    const { redaction } = this
    const room = this.end - this.renderer.size
    const overlong = text.length > room + CUT_MARGIN
    // Text that a copy has clipped may end inside a secret, and may now have more room than it had.
    const clipped = overlong || (this.truncated && isClippedCopy(text))
    if (overlong) text = text.slice(0, room + CUT_MARGIN)
    else if (clipped) text = text.slice(0, -TRUNCATED.length)
    if (redaction === undefined) return this.fit(text, room, clipped)
    const redacted = redaction.text(text)
    this.fit(clipped ? redacted.slice(0, -CUT_MARGIN) : redacted, room, clipped)
    this.chargeWork(text.length - redacted.length)
  }

  /** Writes as much of the text as there is room for. */
  private fit(text: string, room: number, clipped: boolean): void {
    const { renderer } = this
    if (!clipped && text.length * MAX_BYTES_PER_UNIT <= room) return renderer.string(text)
    if (!clipped && measure(text, room).units === text.length) return renderer.string(text)
    this.cut()
    renderer.string(text.slice(0, measure(text, room - TRUNCATED.length).units) + TRUNCATED)
  }
}
