import type { Redaction, Verdict } from '../../../loggable/walk/Redaction'
import type { ReservedKeys } from '../../../record/Keys'
import type { JsonRenderer } from '../JsonRenderer'
import { type Chunk, chunkOf, EMPTY_CHUNK } from './Chunk'

/** A key as bytes, with what the rules say of it and which keys came after it. */
export class CachedKey {
  /** The last two keys that followed this one. */
  next: CachedKey | undefined = undefined
  other: CachedKey | undefined = undefined
  /** By how many the keys that followed and found the cache full outnumber those that were in it. */
  missing = 0
  /** Sentinel for the key list of nested objects. */
  inner: CachedKey | undefined = undefined
  /** What it is written as at the top level of a record. Undefined if that is for the slow path. */
  top: CachedKey | undefined = undefined
  /** Whether it is `top` for a key that an object would keep. */
  isObjectKey = false

  /** The bytes of the key and its colon; 0 in a sentinel, and for a key that is not cached. */
  readonly size: number
  private readonly first: number
  private readonly words: Chunk['words']

  constructor(
    readonly key: string,
    { words, size }: Chunk,
    /** Undefined for a key that is not cached. */
    readonly verdict: Verdict | undefined
  ) {
    this.size = size
    this.words = words
    this.first = words[0] ?? 0.5
  }

  /** Whether the objects under this key have begun with different keys, as when keys are data. */
  shapesVary(): boolean {
    const { inner } = this
    return inner !== undefined && (inner.other !== undefined || inner.missing > 0)
  }

  paste(view: DataView, at: number): number {
    const { size } = this
    view.setFloat64(at, this.first, true)
    for (let i = 8; i < size; i += 8) view.setFloat64(at + i, this.words[i >> 3] as number, true)
    return at + size
  }
}

// Messages and logger names are nearly always constants, so they are redacted and encoded once.

const SLOTS = 1024
/** Messages that differ in one word often share a slot, so a text may be in one of the next few. */
const PROBES = 4
const MAX_LENGTH = 128
/** A full slot takes a new text only this rarely, so that text which never repeats costs little. */
const MISSES_PER_REPLACEMENT = 64

/** A Map would hash all of a text that was just built. This looks at four characters. */
const slotOf = (text: string): number => {
  const { length } = text
  const ends = text.charCodeAt(0) * 961 + text.charCodeAt(length - 1)
  const middle = text.charCodeAt(length >> 2) * 31 + text.charCodeAt(length >> 1)
  return Math.imul((middle << 16) + ends + (length << 8), 0x9e3779b1) >>> 22
}

/** The engine's own copy, which compares by address with a literal and keeps no larger text alive. */
const interned = (text: string): string =>
  Object.keys({ __proto__: null, [text]: true })[0] as string

class TextCache {
  private readonly slots = new Array<CachedKey | undefined>(SLOTS + PROBES).fill(undefined)
  private misses = 0

  constructor(
    private readonly redaction: Redaction | undefined,
    private readonly scratch: JsonRenderer
  ) {}

  /** The text as a JSON string with its comma, unless it is not cached. */
  get(text: string): CachedKey | undefined {
    if (text.length === 0 || text.length > MAX_LENGTH) return undefined
    const first = slotOf(text)
    for (let slot = first; slot < first + PROBES; slot++) {
      const known = this.slots[slot]
      if (known === undefined) return void this.learn(slot, text)
      if (known.key === text) return known
    }
    if (++this.misses >= MISSES_PER_REPLACEMENT) this.learn(first, text)
    return undefined
  }

  private learn(slot: number, text: string): void {
    this.misses = 0
    // Text that holds a secret is not kept. It fills the slot with an empty entry instead.
    const kept = this.redaction === undefined || this.redaction.text(text) === text ? text : ''
    this.scratch.clear()
    this.scratch.string(kept)
    this.slots[slot] = new CachedKey(interned(kept), chunkOf(this.scratch, 0), undefined)
  }
}

// Programs log the same few keys again and again. Each remembers its bytes, what the rules say of
// it, and which keys came next, so that most keys cost one comparison.

// Keys can come from users' data, so both their number and their length are bounded.
const MAX_KEYS = 4096
const MAX_KEY_LENGTH = 64
/** After this many keys that found the cache full, it is emptied: the program may have moved on. */
const MAX_MISSES = 64 * MAX_KEYS

/** Where this many more keys were missing than found, keys are data, and none is looked up. */
const DATA_THRESHOLD = 32

const sentinel = (): CachedKey => new CachedKey('', EMPTY_CHUNK, undefined)

/** The keys seen under one format's reserved keys and one redaction. */
export class KeyCache {
  // Sentinels for the key lists of a call's fields, copied fields, spans and the format's own keys.
  top = sentinel()
  copies = sentinel()
  spans = sentinel()
  own = sentinel()
  /** Emptied with the keys, since a message leads to the keys that followed it. */
  texts: TextCache
  /** Stands for every key that is not cached. */
  private uncached = sentinel()
  private readonly keys = new Map<string, CachedKey>()
  private misses = 0

  constructor(
    readonly reserved: ReservedKeys,
    readonly redaction: Redaction | undefined,
    private readonly scratch: JsonRenderer
  ) {
    this.texts = new TextCache(redaction, this.scratch)
  }

  inside(parent: CachedKey): CachedKey {
    return (parent.inner ??= sentinel())
  }

  after(previous: CachedKey, key: string): CachedKey {
    const { next } = previous
    return next !== undefined && next.key === key ? next : this.find(previous, key)
  }

  /** Whether a key means something at the top level of a record. */
  isReserved(key: string): boolean {
    return key === 'cause' || this.reserved.avoid(key) !== key
  }

  private find(previous: CachedKey, key: string): CachedKey {
    const { other } = previous
    if (other !== undefined && other.key === key) return other
    const known =
      previous.missing < DATA_THRESHOLD ? (this.keys.get(key) ?? this.learn(key)) : undefined
    if (known === undefined) return this.miss(previous)
    if (previous.missing > 0) previous.missing--
    previous.other = previous.next
    return (previous.next = known)
  }

  private miss(previous: CachedKey): CachedKey {
    if (this.keys.size >= MAX_KEYS) {
      previous.missing++
      if (++this.misses > MAX_MISSES) this.clear()
    }
    return this.uncached
  }

  private learn(key: string): CachedKey | undefined {
    if (key.length > MAX_KEY_LENGTH || this.keys.size >= MAX_KEYS) return undefined
    const verdict = this.redaction?.key(key) ?? false
    // The key itself holds a secret.
    if (typeof verdict === 'object' && verdict.key !== key) return undefined
    const known = this.encode(key, verdict)
    const topKey = this.reserved.avoid(key)
    if (key !== 'cause') known.top = topKey === key ? known : this.encode(topKey, verdict)
    if (known.top !== undefined) known.top.isObjectKey = this.reserved.isObjectKey(topKey)
    this.keys.set(key, known)
    return known
  }

  private encode(key: string, verdict: Verdict): CachedKey {
    this.scratch.clear()
    this.scratch.key(key)
    return new CachedKey(key, chunkOf(this.scratch, 0), verdict)
  }

  private clear(): void {
    this.misses = 0
    this.keys.clear()
    this.texts = new TextCache(this.redaction, this.scratch)
    this.top = sentinel()
    this.copies = sentinel()
    this.spans = sentinel()
    this.own = sentinel()
    this.uncached = sentinel()
  }
}
