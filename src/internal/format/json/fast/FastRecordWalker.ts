// The fast path for the top level of a record. Whatever cannot take it goes to `RecordWalker`.

import type { Memo } from '../../../base/Memo'
import { LoggedValue } from '../../../loggable/Logged'
import { isObject } from '../../../loggable/primitives'
import { isPlainObject } from '../../../loggable/unknown'
import type { Plan } from '../../../loggable/walk/Plan'
import { isSecret, type Redaction } from '../../../loggable/walk/Redaction'
import type { Limits } from '../../../loggable/walk/Renderer'
import type { Annotations } from '../../../record/Annotations'
import type { Entries } from '../../../record/Entries'
import type { ReservedKeys } from '../../../record/Keys'
import type { InternalRecord } from '../../../record/records'
import { type Deferred, inlined, sourcesLoggable } from '../../../record/RecordWalker'
import type { Snapshot } from '../../../record/Snapshot'
import { JsonRenderer } from '../JsonRenderer'
import type { JsonWalker, ScopeIndex } from '../JsonWalker'
import { type Chunk, chunkOf, paste } from './Chunk'
import {
  ANYTHING,
  FastWalker,
  type Fields,
  type Members,
  OWN,
  SLOW_PATH,
  THROWN
} from './FastWalker'
import { type CachedKey, KeyCache } from './KeyCache'

/** A scope's annotations as they stand in a line, for later lines to paste. */
interface EncodedScope {
  readonly chunk: Chunk
  readonly scope: ScopeIndex | undefined
  readonly cause: Deferred | undefined
  readonly limits: Limits
}

class FastRecordWalker extends FastWalker {
  /** By the format's reserved keys, then by redaction. Each lasts as long as both do. */
  private readonly keyCaches = new WeakMap<ReservedKeys, WeakMap<object, KeyCache>>()
  private readonly scratch = new JsonRenderer()
  /** Sentinel for the key list of the call's fields: the message, if it is cached. */
  private callSite!: CachedKey
  /** Where in the line the current top-level fields begin. */
  private topStart = 0

  override start(
    record: InternalRecord,
    reserved: ReservedKeys,
    renames?: ReadonlyMap<string, string>
  ): void {
    super.start(record, reserved, renames)
    const { redaction } = record
    if (this.keyCache?.reserved !== reserved || this.keyCache.redaction !== redaction) {
      this.keyCache = this.cacheFor(reserved, redaction)
      this.prefilter = redaction?.prefilter
    }
    this.isCopy = false
    this.place = this.callSite = this.keyCache.top
  }

  private cacheFor(reserved: ReservedKeys, redaction: Redaction | undefined): KeyCache {
    let caches = this.keyCaches.get(reserved)
    if (caches === undefined) this.keyCaches.set(reserved, (caches = new WeakMap()))
    const key = redaction ?? reserved
    let cache = caches.get(key)
    if (cache === undefined)
      caches.set(key, (cache = new KeyCache(reserved, redaction, this.scratch)))
    return cache
  }

  protected override beginFields(): void {
    super.beginFields()
    this.topStart = this.line.size
  }

  override message(text: string): void {
    const known = this.keyCache.texts.get(text)
    if (known !== undefined) this.callSite = known
    this.setBudget(0)
    if (!this.fastText(text, known)) super.message(text)
  }

  override name(key: string, name: string): void {
    const start = this.line.size
    const isText = typeof name === 'string'
    if (isText && this.fastKey(key) && this.fastText(name, this.keyCache.texts.get(name))) return
    this.line.size = start
    super.name(key, name)
  }

  private fastText(text: string, known: CachedKey | undefined): boolean {
    const { line } = this
    const end =
      known !== undefined && this.hasRoom(line.size, known.size)
        ? known.paste(line.view, line.size)
        : this.fastString(text, line.size)
    if (end !== SLOW_PATH) line.size = end
    return end !== SLOW_PATH
  }

  override annotations(annotations: Annotations): void {
    const { line, limits, redaction, reserved } = this
    // Each format has its own `reserved`.
    const memo = annotations.memo() as Memo<EncodedScope>
    const known = memo.get(reserved, redaction)
    // Otherwise this record might cut them.
    if (known?.limits === limits && known.chunk.size < this.room) {
      this.scope = known.scope
      this.scopeStart = line.size
      this.cause = known.cause
      return paste(line, known.chunk)
    }
    super.annotations(annotations)
    if (this.truncated) return
    const { scope, cause, scopeStart } = this
    memo.set(reserved, redaction, { chunk: chunkOf(line, scopeStart), scope, cause, limits })
  }

  override details(details: unknown): void {
    if (this.recordFull) return super.details(details)
    if (isPlainObject(details)) {
      this.beginFields()
      this.source(details, this.callSite, OWN)
    } else if (isObject(details) && LoggedValue.planOf(details)?.loggable === sourcesLoggable) {
      this.sources(LoggedValue.valueIn(details) as Entries<unknown>)
    } else return super.details(details)
    if (!this.distinct) this.endFields()
    this.next()
  }

  private sources(sources: Entries<unknown>): void {
    const { keyCache } = this
    let known = this.callSite
    this.beginFields()
    // These keys are noted as they come, to find one that repeats, and need not be read back.
    this.topStart = Infinity
    for (let i = 0; i < sources.length; i += 2) {
      const key = sources[i] as string
      const source = sources[i + 1]
      if (source === undefined) continue
      known = keyCache.after(known, key)
      if (this.distinct && isPlainObject(source) && !isSecret(known.verdict ?? true)) {
        this.source(source, keyCache.inside(known), undefined)
      } else {
        this.leaveFastPath()
        this.field(key, inlined, source)
      }
    }
  }

  private source(source: Fields, first: CachedKey, among: Members | undefined): void {
    this.ancestors.push(source)
    try {
      this.topFields(source, first, among)
    } catch (thrown) {
      // A proxy would not list its keys.
      this.leaveFastPath()
      this.field('value', THROWN.loggable, thrown as never)
    }
    this.ancestors.pop()
  }

  override copied(snapshot: Snapshot): void {
    const { entries } = snapshot
    if (snapshot.truncated) this.truncated = true
    this.beginFields()
    this.isCopy = true
    let known = this.keyCache.copies
    this.shareBudget()
    for (let i = 0; i < entries.length && !this.full; i += 2) {
      const key = entries[i] as string
      const value = entries[i + 1]
      known = this.keyCache.after(known, key)
      if (this.scalarField(known, ANYTHING, value)) continue
      // The Map is made only if a rule could look at it.
      const needsParent = typeof known.verdict !== 'boolean' || (typeof value === 'object' && value)
      if (needsParent && this.ancestors.length === 0) this.ancestors.push(snapshot.fields)
      this.fastTopField(known, key, ANYTHING, value, OWN)
    }
    if (!this.distinct) this.endFields()
    this.isCopy = false
    if (this.ancestors.length > 0) this.ancestors.pop()
    this.next()
  }

  override spans(key: string, spans: Entries<number>, now: number): void {
    const start = this.line.size
    if (this.limits.depth > 0 && this.fastKey(key) && this.fastSpans(spans, now)) return
    this.line.size = start
    super.spans(key, spans, now)
  }

  /** Writes one of the format's own keys, and says whether a value may follow on the fast path. */
  private fastKey(key: string): boolean {
    const { line, keyCache } = this
    const known = keyCache.after(keyCache.own, key)
    this.setBudget(key.length + 3)
    if (this.recordFull || known.size === 0 || !this.hasRoom(line.size, 0)) return false
    line.size = known.paste(line.view, line.size)
    return true
  }

  private fastSpans(spans: Entries<number>, now: number): boolean {
    const { line, keyCache } = this
    let known = keyCache.spans
    line.beginObject()
    for (let i = 0; i < spans.length; i += 2) {
      const millis = Math.round(now - (spans[i + 1] as number))
      known = keyCache.after(known, spans[i] as string)
      if (known.size === 0 || !Number.isFinite(millis) || !this.hasRoom(line.size, 0)) return false
      line.size = known.paste(line.view, line.size)
      line.number(millis)
    }
    line.endObject()
    return true
  }

  /** `among` is undefined for one of several sources, whose keys may repeat those of another. */
  private topFields(source: Fields, known: CachedKey, among: Members | undefined): void {
    const { keyCache, keys, line } = this
    const earlier = keys.count
    this.shareBudget()
    for (const key in source) {
      if (!Object.prototype.hasOwnProperty.call(source, key)) continue
      if (this.recordFull) {
        if (this.full) break
        if (this.passesOver(key)) continue
      }
      let value: unknown
      let plan = ANYTHING
      try {
        value = source[key]
      } catch (thrown) {
        value = thrown
        plan = THROWN
      }
      known = keyCache.after(known, key)
      if (among !== undefined) {
        if (!this.scalarField(known, plan, value)) this.fastTopField(known, key, plan, value, among)
        continue
      }
      const { size } = line
      const { count } = keys
      if (key !== 'cause' && keys.mayRepeat(known.top?.key, earlier)) this.leaveFastPath()
      if (!this.scalarField(known, plan, value)) this.fastTopField(known, key, plan, value, among)
      if (line.size > size && keys.count === count) keys.push(known.top?.key ?? key, value)
    }
  }

  /** Sends the remaining fields to the slow path, which leaves out a key that repeats. */
  private leaveFastPath(): void {
    this.handOver(0, this.topStart)
    this.checkKeys()
    this.shareBudget()
  }

  /** Lets the next fields share the budget of one, which spares each the work of setting its own. */
  private shareBudget(): void {
    if (this.distinct && !this.recordFull) this.setBudget(0)
    else this.end = 0
  }

  /** The usual field: a scalar under an ordinary key. False if nothing was written. */
  private scalarField(known: CachedKey, plan: Plan, value: unknown): boolean {
    const { line } = this
    if (known.top !== known || known.verdict !== false || !this.hasRoom(line.size, 0)) return false
    const end = this.fastScalar(plan, value, known.paste(line.view, line.size))
    if (end === SLOW_PATH) return false
    line.size = end
    this.trackField(known.key)
    return true
  }

  private fastTopField(
    known: CachedKey,
    key: string,
    plan: Plan,
    value: unknown,
    among: Members | undefined
  ): void {
    const { line } = this
    const start = line.size
    const top = known.size > 0 ? known.top : this.keyCache.isReserved(key) ? undefined : known
    const written = top === undefined || top === known ? key : top.key
    const isFree = top && !this.recordFull && !(top.isObjectKey && typeof value === 'object')
    this.setBudget(written.length + 3)
    const end = isFree ? this.fastField(top, written, plan, value, start, among) : SLOW_PATH
    if (end === SLOW_PATH) {
      this.handOver(0, this.topStart)
      this.place = known
      this.field(key, plan.loggable, value as never)
    } else {
      line.size = end
      if (end > start) this.trackField(written)
      this.next()
    }
    this.shareBudget()
  }
}

export const fastWalker = (line: JsonRenderer): JsonWalker | undefined => new FastRecordWalker(line)
