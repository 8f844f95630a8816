import type { TaskEither } from 'fp-ts/TaskEither'
import type { Delivery, Output } from '../../algebra/Output'
import { ensure } from '../base/options'
import { makeSink, syncSink } from '../delivery/makeSink'
import type { Outcome } from '../delivery/Outcome'
import { type InternalDelivery, type InternalSink, writeTrait } from '../delivery/Sink'
import { byteOps, LINE_FEED, recordText, splitRecords, withEnds } from './records'

/** An `Output` with its hidden members, which are optional, so any `Output` is one. */
export interface InternalOutput extends Output, InternalSink<Uint8Array> {
  /** Whether people read it on a terminal. */
  readonly terminal?: boolean | undefined
  /** The terminal's current width, if it is known. */
  readonly columns?: (() => number | undefined) | undefined
}

export function internalOutput(output: Output): InternalOutput {
  return output
}

/**
 * An output from effects. They run one at a time and in order. A Left, a throw or a rejection is a
 * failed write; an error with `retryable: false` is not retried. `Log.attempt` runs `flush` after
 * its write.
 */
export const make = (parts: {
  readonly write: (bytes: Uint8Array, delivery?: Delivery) => TaskEither<unknown, void>
  readonly flush?: TaskEither<unknown, void> | undefined
  readonly close?: TaskEither<unknown, void> | undefined
}): Output => makeSink(byteOps, parts)

/** An output whose writes finish at once, and so survive `process.exit`. A throw is a failed write. */
export const sync = (write: (bytes: Uint8Array) => void): Output =>
  syncSink((bytes) => write(bytes))

export const checkOutput = (what: string, output: Output): Output => {
  const isOutput = typeof output?.write === 'function' && typeof output.flush === 'function'
  ensure(isOutput, `${what} is no output`, 'one such as Node.stderr(), or the Right of Node.file')
  return output
}

// Platforms that store the arguments parse a line as JSON only if it comes alone. But a browser's
// console reads `%%` in a first argument as a directive, even with no argument after it.
const print = (line: string): void =>
  line.includes('%%') ? console.log('%s', line) : console.log(line)

const printRecords = (bytes: Uint8Array, delivery: Delivery | undefined): void =>
  splitRecords(bytes, delivery).forEach((record) => print(recordText(record)))

/**
 * Calls `console.log` once for each record, for test runners and for platforms that capture only
 * `console`. It looks the method up at each write, so a spy may be installed later. The line is the
 * last argument, and is never read as a format string.
 */
const toConsole = (): Output => syncSink(printRecords)

/** The first `size` bytes of an encoder's own memory, valid until the call returns. */
export interface BorrowedBytes {
  readonly bytes: Uint8Array
  readonly size: number
  /** The same memory, if it holds UTF-8. */
  readonly view?: DataView | undefined
}

export type ZeroCopyWrite = (line: BorrowedBytes, delivery: Delivery) => Promise<Outcome>

const zeroCopy = /* @__PURE__ */ writeTrait<ZeroCopyWrite>()

/** Our own outputs copy or write a line at once, which saves allocating it first. */
export const offerZeroCopy = (write: Output['write'], fastPath: ZeroCopyWrite): void =>
  void zeroCopy.attach(write, fastPath)

export const zeroCopyOf = (output: Output): ZeroCopyWrite | undefined => zeroCopy.of(output.write)

/** Writes a copy of one record. Its end is given exactly, so that a change of the bytes shows. */
export const copyingWrite =
  (output: Output): ZeroCopyWrite =>
  ({ bytes, size }, delivery: InternalDelivery) => {
    const copy = bytes.slice(0, size)
    const ends = copy.indexOf(LINE_FEED) < size - 1 ? [size] : undefined
    return output.write(copy, ends === delivery.ends ? delivery : withEnds(delivery, ends))()
  }

export { toConsole as console }
