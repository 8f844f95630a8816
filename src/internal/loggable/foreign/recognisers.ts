// What is written of the objects that are more than their properties. They are told by their shape,
// so that no library is imported, and values of another realm are recognised too.

import { errorAsData } from '#optional/loggable/fast/errorAsData'
import type { Loggable } from '../../../algebra/Loggable'
import { elements, grouped, iterated, mapWriter, side, writeProperty } from '../combinators'
import {
  isDecodeError,
  isValidationError,
  writeDecodeError,
  writeValidationError
} from '../io-ts/decodeErrors'
import { date, isError, tagOf, toJsonMethod } from '../primitives'
import { type InternalWriter, internalWriter } from '../walk/InternalWriter'
import { isPair } from '../walk/Tree'
import { errorFields } from './errorFields'
import { eventKeys, handleMarker, isHandle } from './handles'
import { nativeMessage, wrappedMessage } from './http'

type Fields = Readonly<Record<string, unknown>>

type DataKind = 'None' | 'Some' | 'Left' | 'Right' | 'ValidationError' | 'DecodeError'

/** Writes a value that it recognises, and says whether it did. `tag` is `Date` for a date. */
type Recogniser = (value: Fields, tag: string, writer: InternalWriter, convert: boolean) => boolean

/** `write` is also given what `test` found. */
const when =
  <A>(
    test: (value: Fields, tag: string) => A | false | undefined,
    write: (value: never, writer: InternalWriter, found: A) => void
  ): Recogniser =>
  (value, tag, writer) => {
    const found = test(value, tag)
    if (found) write(value as never, writer, found)
    return Boolean(found)
  }

const tagged =
  (...tags: ReadonlyArray<string>) =>
  (_: Fields, tag: string): boolean =>
    tags.includes(tag)

const hasOnly = (value: Fields, key?: string): boolean => {
  const keys = Object.keys(value)
  if (key === undefined) return keys.length === 1
  return keys.length === 2 && keys.includes(key) && keys.includes('_tag')
}

/** Which of fp-ts's and io-ts's data it is. A user's own tagged objects have other keys. */
const dataKindOf = (value: Fields): DataKind | false => {
  try {
    const tag = value._tag
    if (tag === undefined) return isValidationError(value) && 'ValidationError'
    if (tag === 'None') return hasOnly(value) && tag
    if (tag === 'Some') return hasOnly(value, 'value') && tag
    if (tag === 'Left') return hasOnly(value, 'left') && tag
    if (tag === 'Right') return hasOnly(value, 'right') && tag
    return isDecodeError(value) && 'DecodeError'
  } catch {
    // A getter threw. It throws again when its property is written, and is marked there.
    return false
  }
}

/**
 * Writes an object by the first row that recognises it, or else as its own properties. `values`
 * writes what is inside it, and `converted` what its `toJSON` returns.
 */
export const foreignWriter = (
  values: Loggable<unknown>,
  converted: Loggable<unknown>
): ((value: object, writer: InternalWriter, convert: boolean) => void) => {
  const asObject =
    <A>(fields: (source: A, writer: InternalWriter) => void) =>
    (value: A, writer: InternalWriter): void =>
      writer.object(value, fields)
  const asArray =
    <A>(items: (source: A, writer: InternalWriter) => void) =>
    (value: A, writer: InternalWriter): void =>
      writer.array(value, items)
  const asFound = (value: object, writer: InternalWriter, found: object): void =>
    writer.substitute(value, values, found)

  const literal: Loggable<object> = {
    write: (value, writer) => internalWriter(writer).object(value, ownProperties)
  }
  const entries = (source: Iterable<[string, unknown]>, writer: InternalWriter): void => {
    for (const [key, value] of grouped(source, writer.capacity)) writer.field(key, values, value)
  }
  /** Getters of the class, and then the object's own properties. */
  const asMembers = (value: object, writer: InternalWriter, keys: ReadonlyArray<string>): void =>
    writer.object(value, (_, to) => {
      for (const key of [...keys, ...Object.keys(value)]) writeProperty(value, key, values, to)
    })

  const byToJson: Recogniser = (value, _, writer, convert) => {
    const toJSON = convert ? toJsonMethod(value) : undefined
    const json = toJSON === undefined ? value : toJSON.call(value)
    if (json !== value) writer.substitute(value, converted, json)
    return json !== value
  }

  const dataWriters: Record<DataKind, (value: Fields, writer: InternalWriter) => void> = {
    None: () => undefined,
    Some: (some, writer) => writer.substitute(some, values, some.value),
    Left: side('left', values).write,
    Right: side('right', values).write,
    ValidationError: writeValidationError,
    DecodeError: writeDecodeError
  }
  const ofData = when(dataKindOf, (value, writer, kind) => dataWriters[kind](value, writer))

  const ofMap = when(
    (value, tag) => tag === 'Map' || value instanceof Map,
    mapWriter(values, values, true)
  )
  const anyError = errorFields(values)
  const recognisers: ReadonlyArray<Recogniser> = [
    when(isError, (error: Error, writer) => {
      const data = errorAsData(error)
      // Any other error applies its own `toJSON`, and describes the call if it is an HTTP client's.
      if (data === undefined) writer.object(error, anyError)
      else writer.substitute(error, literal, data)
    }),
    when(isPair, ([key, value]: [unknown, unknown], writer) =>
      writer.pair(values, key, values, value)
    ),
    when(tagged('Date'), date.write),
    when(
      tagged('Uint8Array', 'ArrayBuffer', 'SharedArrayBuffer', 'DataView'),
      (bytes: ArrayBuffer, writer) => writer.marker(`[${bytes.byteLength} bytes]`)
    ),
    when(wrappedMessage, asFound),
    byToJson,
    when((value) => Array.isArray(value) || ArrayBuffer.isView(value), asArray(elements(values))),
    ofMap,
    when((value, tag) => tag === 'Set' || value instanceof Set, asArray(iterated(values))),
    when(tagged('RegExp'), (value, writer) => writer.string(RegExp.prototype.toString.call(value))),
    when(tagged('String', 'Number', 'Boolean', 'BigInt'), (boxed: object, writer) =>
      converted.write(boxed.valueOf(), writer)
    ),
    when(tagged('Headers', 'URLSearchParams'), asObject(entries)),
    // The form-data package has the same tag, and is a stream.
    when((value, tag) => tag === 'FormData' && Symbol.iterator in value, asObject(entries)),
    when(tagged('File', 'Blob'), (file: Fields, writer) =>
      asFound(file, writer, { name: file.name, size: file.size })
    ),
    when(eventKeys, asMembers),
    when(nativeMessage, asFound),
    when(isHandle, (handle, writer) => writer.marker(handleMarker(handle))),
    ofData
  ]

  /** The rows that can recognise an object literal or a plain Map, which are the most common. */
  const common = [byToJson, ofMap, ofData]

  return (value, writer, convert) => {
    const prototype: unknown = Object.getPrototypeOf(value)
    const isCommon = prototype === Object.prototype || prototype === Map.prototype
    const tag = isCommon ? '' : tagOf(value).slice(8, -1)
    for (const recognise of isCommon ? common : recognisers) {
      if (recognise(value as Fields, tag, writer, convert)) return
    }
    writer.object(value, ownProperties)
  }
}

export const ownProperties = (source: object, writer: InternalWriter): void =>
  writer.ownFields(source)
