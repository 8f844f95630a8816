import { OPAQUE } from '../../base/contract'
import type { Preview } from './presence'

// Up to this many keys, a scan beats a Set.
const SCAN_LIMIT = 24

/** The keys of every object that is being written, to detect duplicates and for rules to read. */
export class KeyStack {
  readonly #keys: Array<string> = []
  /** For each key, its value if that is text. A getter need then not run again for a rule. */
  readonly #texts: Array<string | undefined> = []
  count = 0
  /** Where the innermost object's keys begin. */
  start = 0
  /** Built for wide objects only. It holds their keys up to `start + index.size`. */
  index: Set<string> | undefined

  push(key: string, value: unknown): void {
    this.#texts[this.count] = typeof value === 'string' ? value : undefined
    this.#keys[this.count++] = key
  }

  /** The innermost object's fields so far. */
  fields(): Map<string, Preview> {
    const fields = new Map<string, Preview>()
    for (let i = this.start; i < this.count; i++) {
      fields.set(this.#keys[i] as string, this.#texts[i] ?? OPAQUE)
    }
    return fields
  }

  has(key: string): boolean {
    if (this.count - this.start > SCAN_LIMIT) {
      const index = (this.index ??= new Set())
      for (let i = this.start + index.size; i < this.count; i++) index.add(this.#keys[i] as string)
      return index.has(key)
    }
    for (let i = this.start; i < this.count; i++) if (this.#keys[i] === key) return true
    return false
  }

  /** A quick test against the first `count` keys, which says yes if the key is unknown or they are many. */
  mayRepeat(key: string | undefined, count: number): boolean {
    if (key === undefined || count > SCAN_LIMIT) return true
    for (let i = 0; i < count; i++) if (this.#keys[i] === key) return true
    return false
  }

  clear(): void {
    if (this.#keys.length > 1024) this.#keys.length = this.#texts.length = 0
    this.count = this.start = 0
    this.index = undefined
  }
}
