import type { Loggable, Writer } from '../../../algebra/Loggable'
import { writeProperty } from '../combinators'
import { rethrown } from '../markers'
import { errorType, string, toJsonMethod } from '../primitives'
import {
  CALL_BYTES,
  type HttpCall,
  httpCallOf,
  narrowedTo,
  withoutHandles,
  writeCall,
  writeCallHeading
} from './http'

type Values = Loggable<unknown>

const type: Loggable<Error> = { write: (error, writer) => string.write(errorType(error), writer) }

/** The errors whose `toJSON` is running. It may itself ask a Loggable for the error's fields. */
const converting: Array<Error> = []

/** The object whose properties are the error's: what its `toJSON` gives, or else the error itself. */
const propertiesOf = (error: Error, call: HttpCall | undefined, writer: Writer): object => {
  const toJSON = toJsonMethod(error)
  if (toJSON === undefined || converting.includes(error)) return error
  const { length } = converting
  try {
    const receiver = call === undefined ? error : withoutHandles(error, call)
    converting.push(receiver)
    const json = toJSON.call(receiver)
    return typeof json === 'string' || Array.isArray(json) ? { value: json } : Object(json)
  } catch (thrown) {
    // What it would have left out is unknown, so every property is.
    writer.field('toJSON', rethrown, thrown)
    return {}
  } finally {
    converting.length = length
  }
}

const hasOwnPlace = (key: string): boolean =>
  key === 'message' || key === 'stack' || key === 'cause' || key === 'errors'

/** A `request` or `response` that `toJSON` gives is written as it is given. */
const isPartOf = (call: HttpCall, key: string, isConverted: boolean): boolean =>
  key === call.settingsKey || (!isConverted && call.replaces.includes(key))

export const errorFields =
  (values: Values) =>
  (error: Error, writer: Writer): void => {
    const call = httpCallOf(error)
    const budget = { left: CALL_BYTES }
    writer.field('type', type, error)
    if (call !== undefined) writeCallHeading(error, budget, values, writer)
    else {
      writeProperty(error, 'message', values, writer)
      writeProperty(error, 'stack', values, writer)
    }
    if (writer.full) return
    const properties = propertiesOf(error, call, writer)
    const isConverted = properties !== error
    for (const key of Object.keys(properties)) {
      if (writer.full) return
      if (hasOwnPlace(key) || (call !== undefined && isPartOf(call, key, isConverted))) continue
      if (key === 'type' && isConverted && Reflect.get(properties, key) === errorType(error))
        continue
      writeProperty(properties, key, values, writer, key === 'type' ? 'fields.type' : key)
    }
    if (call !== undefined)
      writeCall(isConverted ? narrowedTo(properties, call) : call, budget, values, writer)
    // What `using` throws holds the two real errors in properties that are not enumerable.
    if (!isConverted && 'suppressed' in error) {
      for (const key of ['error', 'suppressed']) writeProperty(error, key, values, writer)
    }
    writeProperty(error, 'cause', values, writer)
    // Of two fields with one key, the first stays.
    if (isConverted) writeProperty(properties, 'cause', values, writer)
    writeProperty(properties, 'errors', values, writer)
  }
