import type { Redaction } from '../../loggable/walk/Redaction'
import type { Annotations } from '../../record/Annotations'
import { PREFIX, type ReservedKeys } from '../../record/Keys'
import type { LayoutWalker } from '../../record/layout'
import type { InternalRecord, Payload } from '../../record/records'
import { RecordWalker } from '../../record/RecordWalker'
import { Snapshot } from '../../record/Snapshot'
import type { JsonRenderer } from './JsonRenderer'

/** Up to this many keys, a scan beats a Map. */
const SCAN_LIMIT = 16

/** Where in a line each annotation is, so that a call's field can override it. */
export class ScopeIndex {
  /** Each key, followed by the offset from the first annotation at which its field ends. */
  readonly #fields: Array<string | number> = []
  #index: Map<string | number | undefined, number> | undefined = undefined

  add(key: string, end: number): void {
    this.#fields.push(key, end)
  }

  /** The position of the field with this key, or -1. */
  find(key: string): number {
    const fields = this.#fields
    if (fields.length > 2 * SCAN_LIMIT) return (this.#index ??= this.#makeIndex()).get(key) ?? -1
    for (let i = 0; i < fields.length; i += 2) if ((fields[i] as string) === key) return i
    return -1
  }

  /** Where the field at a position begins and ends. */
  rangeOf(position: number): readonly [number, number] {
    return [(this.#fields[position - 1] ?? 0) as number, this.#fields[position + 1] as number]
  }

  #makeIndex(): Map<string | number | undefined, number> {
    const index = new Map<string | number | undefined, number>()
    for (let i = 0; i < this.#fields.length; i += 2) index.set(this.#fields[i], i)
    return index
  }
}

const BRACE = 0x7b
const BRACKET = 0x5b

const renamed = (
  snapshot: Snapshot,
  renames: ReadonlyMap<string, string>,
  redaction: Redaction | undefined
): Snapshot => {
  const { entries } = snapshot
  let moved: Array<(typeof entries)[number]> | undefined
  for (let i = 0; i < entries.length; i += 2) {
    const to = renames.get(entries[i] as string)
    // Under another key, redaction would not know a secret.
    if (to === undefined || redaction?.key(entries[i] as string)) continue
    if (!entries.some((entry, at) => at % 2 === 0 && entry === to)) (moved ??= [...entries])[i] = to
  }
  return moved === undefined ? snapshot : new Snapshot(moved, snapshot.truncated)
}

/** Walks a record into a JSON line. */
export class JsonWalker extends RecordWalker implements LayoutWalker {
  /** The annotations of the line: being encoded if `isEncodingScope`, or else there already. */
  protected scope: ScopeIndex | undefined = undefined
  /** New keys for some annotations, by old key. */
  private renames: ReadonlyMap<string, string> | undefined = undefined
  private isEncodingScope = false
  protected scopeStart = 0
  /** The positions of the annotations that a field has overridden. */
  private overridden: Array<number> | undefined = undefined

  constructor(protected readonly line: JsonRenderer) {
    super(line)
  }

  start(
    { limits, redaction }: InternalRecord,
    reserved: ReservedKeys,
    renames?: ReadonlyMap<string, string>
  ): void {
    this.renames = renames
    this.begin(limits, redaction, reserved)
    this.scope = this.overridden = undefined
    this.isEncodingScope = false
  }

  annotations(annotations: Annotations): void {
    const { limits, redaction, renames } = this
    const snapshot = annotations.snapshot(limits)
    this.scope = new ScopeIndex()
    this.scopeStart = this.line.size
    this.isEncodingScope = true
    this.copied(renames ? renamed(snapshot, renames, redaction) : snapshot)
    this.isEncodingScope = false
  }

  /** Writes the call's fields, then removes the annotations that they override. */
  callFields(payload: Payload): void {
    payload.writeDetails(this)
    const { scope, scopeStart, overridden } = this
    this.scope = undefined
    if (scope === undefined || overridden === undefined) return
    // One pass, so that the cost stays linear however many are overridden.
    const { bytes, size } = this.line
    const gaps = overridden.sort((a, b) => a - b).map((position) => scope.rangeOf(position))
    let removed = 0
    gaps.forEach(([from, to], index) => {
      const next = gaps[index + 1]
      removed += to - from
      const start = scopeStart + to
      bytes.copyWithin(start - removed, start, next ? scopeStart + next[0] : size)
    })
    this.line.size = size - removed
  }

  protected override wroteField(key: string, start: number): void {
    if (this.reserved?.isObjectKey(key)) this.unprefixIfObject(start, start + key.length + 3)
    this.trackField(key)
  }

  protected trackField(key: string): void {
    const { scope } = this
    if (scope === undefined) return
    if (this.isEncodingScope) return scope.add(key, this.line.size - this.scopeStart)
    const position = scope.find(key)
    if (position >= 0) (this.overridden ??= []).push(position)
  }

  /** Only the written value tells whether it is an object, after masks, redaction and `toJSON`. */
  private unprefixIfObject(keyStart: number, valueStart: number): void {
    const { bytes } = this.line
    const first = bytes[valueStart] === BRACKET ? bytes[valueStart + 1] : bytes[valueStart]
    if (first === BRACE) this.line.remove(keyStart + 1, keyStart + 1 + PREFIX.length)
  }
}
