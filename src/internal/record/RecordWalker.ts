import type { Loggable, Writer } from '../../algebra/Loggable'
import { logged, type Logged } from '../loggable/Logged'
import { isError, number, string } from '../loggable/primitives'
import { unknown } from '../loggable/unknown'
import { internalWriter } from '../loggable/walk/InternalWriter'
import { isInlined, isPresent, type Preview, preview } from '../loggable/walk/presence'
import type { Redaction } from '../loggable/walk/Redaction'
import type { Limits } from '../loggable/walk/Renderer'
import { Walker } from '../loggable/walk/Walker'
import type { Entries } from './Entries'
import { PREFIX, type ReservedKeys } from './Keys'
import type { Snapshot } from './Snapshot'

/** Writes details as fields of the enclosing object. `Logged` ones cannot be spread. */
export const inlined: Loggable<unknown> = {
  write: (fields, writer) => internalWriter(writer).inline(unknown, fields)
}

const eachInlined = (sources: Entries<unknown>, writer: Writer): void => {
  for (let i = 0; i < sources.length; i += 2) {
    writer.field(sources[i] as string, inlined, sources[i + 1])
  }
}

/** The JSON encoder knows this instance, and keeps each plain source on its fast path. */
export const sourcesLoggable: Loggable<Entries<unknown>> = {
  write: (sources, writer) => writer.object(sources, eachInlined)
}

/**
 * Details made of several objects of fields, given as `[key, source, key, source, …]`. A source that
 * is no object goes under its key. Of two fields with one key the first stays, but the last `cause`.
 */
export const fieldSources: (sources: Entries<unknown>) => Logged =
  /* @__PURE__ */ logged(sourcesLoggable)

/** A field that is written later, with the mask that applied to it. */
export interface Deferred {
  readonly loggable: Loggable<never>
  readonly value: unknown
}

/** Reserved at the end of a record, for truncation markers and the end of the line. */
const TAIL_BYTES = 112

/** How many fields a full record passes over in search of its `cause`. */
const MAX_PASSED_OVER = 100_000

const asFields: Loggable<unknown> = {
  write: (details, writer) => {
    if (isError(details)) internalWriter(writer).inline(unknown, { cause: details })
    else internalWriter(writer).inline(unknown, details)
  }
}

/** A walker that knows the top level of a record: its limits, its own keys, and its `cause`. */
export class RecordWalker extends Walker {
  /** The field called `cause`, which is written last. */
  cause: Deferred | undefined = undefined
  /** Undefined in a snapshot, where keys are not renamed and `cause` stays in place. */
  protected reserved: ReservedKeys | undefined = undefined
  private recordEnd = 0
  /** The record has run out of room, and takes nothing but its `cause`. */
  protected recordFull = false
  private passedOver = 0

  begin(limits: Limits, redaction: Redaction | undefined, reserved?: ReservedKeys): void {
    this.reset(limits, redaction)
    this.reserved = reserved
    this.recordFull = false
    this.passedOver = 0
    this.cause = undefined
    this.recordEnd = limits.recordBytes - TAIL_BYTES - this.keptForCause
  }

  /** How many more bytes the fields may take. */
  get room(): number {
    return this.recordEnd - this.renderer.size
  }

  /** Writes the message, whose key is already there. */
  message(text: string): void {
    this.setBudget(0)
    this.value(string, text, -1)
    this.next()
  }

  /** Writes a field under one of the format's own keys. */
  own<A>(key: string, loggable: Loggable<A>, value: A): void {
    if (this.recordFull) return
    this.beginFields()
    this.setBudget(key.length + 3)
    this.put(key, loggable, value, true)
    this.next()
  }

  name(key: string, name: string): void {
    this.own(key, string, name)
  }

  /** Writes fields that an earlier walk has copied. */
  copied(snapshot: Snapshot): void {
    if (snapshot.truncated) this.truncated = true
    this.details(snapshot.fields)
  }

  /**
   * Writes the fields of a call or a scope. Anything but an object of fields goes under `value`.
   */
  details(details: unknown): void {
    this.beginFields()
    this.inlineFields('value', asFields, details)
    this.endFields()
    this.next()
  }

  spans(key: string, spans: Entries<number>, now: number): void {
    const { redaction } = this
    const fields = (): void => {
      this.distinct = redaction === undefined
      // A span called `refreshToken` holds a duration, not a secret.
      for (let i = 0; i < spans.length; i += 2) {
        const [label, start] = [spans[i] as string, spans[i + 1] as number]
        this.put(redaction?.text(label) ?? label, number, Math.round(now - start), true)
      }
    }
    this.own(key, { write: (_, writer) => writer.object(spans, fields) }, undefined)
  }

  /** Writes the `cause`, even if the fields filled the record: `begin` kept a little room for it. */
  finishCause(key: string): void {
    const { cause } = this
    if (cause === undefined) return
    this.cause = undefined
    this.full = this.recordFull = false
    this.recordEnd += this.keptForCause
    this.own(key, cause.loggable, cause.value as never)
  }

  override field<A>(key: string, loggable: Loggable<A>, value: A): void {
    if (this.depth > 0) {
      this.put(key, loggable, value)
      return
    }
    if (key === 'cause') this.takeCause(loggable, value)
    else if (this.recordFull && loggable === inlined && isInlined(preview(loggable, value))) {
      // One of several sources of fields, which may hold the `cause`.
      this.inlineFields(key, loggable, value)
    } else if (!this.passesOver(key)) this.topField(key, loggable, value)
  }

  /** Whether a full record skips this field in search of its `cause`, so that it need not be read. */
  passesOver(key: string): boolean {
    if (!this.recordFull || this.depth > 0 || key === 'cause') return false
    this.full = ++this.passedOver > MAX_PASSED_OVER
    return true
  }

  protected override fieldsSoFar(): Map<string, Preview> {
    const fields = super.fieldsSoFar()
    if (this.depth > 0) return fields
    // Rules know a field by the key that it was given.
    const given = (key: string): string =>
      this.reserved?.avoid(key) === key ? key : key.slice(PREFIX.length)
    return new Map(Array.from(fields, ([key, seen]) => [given(key), seen]))
  }

  private inlineFields<A>(key: string, loggable: Loggable<A>, value: A): void {
    this.setBudget(8)
    // A full record still searches the fields for its `cause`.
    this.end = Math.max(this.end, this.renderer.size)
    const start = this.renderer.size
    const written = this.put(key, loggable, value, true)
    if (written !== undefined) this.wroteField?.(written, start)
  }

  private topField<A>(key: string, loggable: Loggable<A>, value: A): void {
    const prefix = this.reserved === undefined || this.reserved.avoid(key) === key ? '' : PREFIX
    const start = this.renderer.size
    this.setBudget(Math.min(prefix.length + key.length, 1024) + 3)
    const written = this.put(key, loggable, value, false, prefix)
    if (written !== undefined) this.wroteField?.(written, start)
    this.next()
  }

  /** A hook for subclasses: a top-level field has been written under `key`, from `start` on. */
  protected wroteField?(key: string, start: number): void

  private takeCause<A>(loggable: Loggable<A>, value: A): void {
    if (this.reserved === undefined) return this.copyCause(loggable, value)
    // A cause that is left out does not displace an annotation's.
    if (this.cause !== undefined && !isPresent(loggable, value)) return
    const { mask } = this
    const masked: Loggable<A> =
      mask === undefined
        ? loggable
        : { write: (a, writer) => internalWriter(writer).masked(mask, loggable, a) }
    this.cause = { loggable: masked, value }
  }

  /** In a line the cause comes last, so in a copy it takes no room from the other fields. */
  private copyCause<A>(loggable: Loggable<A>, value: A): void {
    const { room, recordFull } = this
    this.recordEnd = this.renderer.size + this.limits.recordBytes
    // As in a line, a later cause replaces an earlier one.
    const { distinct } = this
    this.distinct = true
    this.topField('cause', loggable, value)
    this.distinct &&= distinct
    this.recordEnd = this.renderer.size + room
    this.recordFull = recordFull
  }

  private get keptForCause(): number {
    return Math.min(65_536, this.limits.recordBytes) >> 4
  }

  protected setBudget(keyBytes: number): void {
    const fieldEnd = this.renderer.size + keyBytes + this.limits.fieldBytes
    this.end = Math.min(fieldEnd, this.recordEnd)
  }

  /** A field that was cut does not stop the next one, unless it was the record that ran out. */
  protected next(): void {
    if (!this.full) return
    this.full = false
    this.recordFull = this.room < TAIL_BYTES
  }
}
