// The hot path of a buffered logger: it reuses one block of memory.

import { inWorkerThread } from '#platform'
import type { InternalDelivery } from '../../../internal/delivery/Sink'
import { atLeast, checkOptions, type Rule } from '../../../internal/base/options'
import { BatchOwners } from '../../../internal/delivery/BatchOwners'
import { type Outcome, WRITTEN_PROMISE } from '../../../internal/delivery/Outcome'
import { atExit, atIdle, exiting } from '../../../internal/delivery/processHooks'
import { system } from '../../../internal/effects/Clock'
import { peek } from '../../../internal/effects/settled'
import type { BorrowedBytes } from '../../../internal/output/make'
import { addEnds } from '../../../internal/output/records'
import { type Decorator, type SyncWriter, undecorated } from './syncOutput'

/** When a Node output writes what it has collected, besides after an error record and at exit. */
export interface BufferOptions {
  /** The size of the buffer. 64 KiB by default. */
  readonly bytes?: number | undefined
  /** How long a record may wait. 100 by default. */
  readonly millis?: number | undefined
}

const MAX_BYTES = 2 ** 30

/** Up to this size, a loop copies a line faster than `subarray` and `set` do. */
const SHORT_LINE = 512

class LineBuffer implements SyncWriter {
  readonly buffers = true
  private readonly bytes: Uint8Array
  private readonly view: DataView
  private size = 0
  private owners = new BatchOwners()
  private ends: Array<number> = []
  private latest: InternalDelivery | undefined
  /** Set while the timer and the exit hooks are registered. */
  private cancelTimer: (() => void) | undefined
  /** After a failure records are written one by one, so that a decorator can retry them. */
  private failing = false

  constructor(
    private readonly inner: SyncWriter,
    capacity: number,
    private readonly millis: number
  ) {
    this.bytes = new Uint8Array(capacity)
    this.view = new DataView(this.bytes.buffer)
  }

  write(line: BorrowedBytes, delivery: InternalDelivery): Promise<Outcome> {
    if (this.size + line.size > this.bytes.length || delivery.confirm) this.drain()
    const fits = this.size + line.size <= this.bytes.length
    if (!fits || delivery.confirm || this.failing || (this.size === 0 && exiting())) {
      return this.send(line, delivery)
    }
    addEnds(this.ends, this.size, line.bytes, line.size, delivery)
    this.append(line)
    this.owners.add(delivery)
    this.latest = delivery
    if (delivery.urgent) this.drain()
    else if (this.cancelTimer === undefined) this.scheduleDrain(delivery)
    return WRITTEN_PROMISE
  }

  readonly drain = (): void => {
    const { bytes, size, owners, ends, latest } = this
    if (latest === undefined) return
    this.cancelTimer?.()
    atIdle.remove(this.drain)
    atExit.remove(this.drain)
    // Reset first, because an error handler may log.
    this.size = 0
    this.owners = new BatchOwners()
    this.ends = []
    this.latest = this.cancelTimer = undefined
    const outcome = peek(this.send({ bytes, size }, { ...latest, records: owners.records, ends }))
    if (outcome?._tag === 'Left') owners.reportLoss(outcome.left)
  }

  private send(line: BorrowedBytes, delivery: InternalDelivery): Promise<Outcome> {
    const written = this.inner.write(line, delivery)
    this.failing = written !== WRITTEN_PROMISE
    return written
  }

  private append({ bytes, size, view: from }: BorrowedBytes): void {
    const { view, size: at } = this
    this.size = at + size
    if (from === undefined || size < 8 || size > SHORT_LINE) {
      return this.bytes.set(bytes.length === size ? bytes : bytes.subarray(0, size), at)
    }
    // Only a NaN could change when copied, and UTF-8 never forms one.
    const last = size - 8
    for (let i = 0; i < last; i += 8) view.setFloat64(at + i, from.getFloat64(i, true), true)
    view.setFloat64(at + last, from.getFloat64(last, true), true)
  }

  private scheduleDrain({ clock = system }: InternalDelivery): void {
    this.cancelTimer = clock.startTimer(this.millis, this.drain, { background: true })
    // At exit it would be too late to compress a file that the last write rotates.
    atIdle.add(this.drain)
    atExit.add(this.drain)
  }
}

export const bufferedRule: Rule = [
  (value: unknown): boolean =>
    typeof value === 'boolean' || (typeof value === 'object' && value !== null),
  'true, false or { bytes, millis }'
]

/** The decorator that a `buffered` option asks for. Throws if the option is wrong. */
export const bufferFor = (where: string, buffered: boolean | BufferOptions = false): Decorator => {
  if (buffered === false) return undecorated
  const options = buffered === true ? {} : buffered
  checkOptions(`${where}: buffered`, options, { bytes: atLeast(1), millis: atLeast(0) })
  const { bytes = 64 * 1024, millis = 100 } = options
  if (inWorkerThread()) return undecorated
  return (inner) => new LineBuffer(inner, Math.min(bytes, MAX_BYTES), millis)
}
