import { isoText } from '#optional/base/fast/isoText'
import type { Loggable } from '../../algebra/Loggable'
import { writeInvalid } from './markers'

/** Text. */
export const string: Loggable<string> = {
  write: (value, writer) =>
    typeof value === 'string' ? writer.string(value) : writeInvalid(value, 'string', writer)
}

/** A number. `NaN` and the infinities are written as text. */
export const number: Loggable<number> = {
  write: (value, writer) =>
    typeof value === 'number' ? writer.number(value) : writeInvalid(value, 'number', writer)
}

/** `true` or `false`. */
export const boolean: Loggable<boolean> = {
  write: (value, writer) =>
    typeof value === 'boolean' ? writer.boolean(value) : writeInvalid(value, 'boolean', writer)
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null

/** `[object Date]` and the like, which holds across realms where `instanceof` does not. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value)

export const toJsonMethod = (value: object): (() => unknown) | undefined => {
  try {
    const { toJSON } = value as { toJSON?: unknown }
    return typeof toJSON === 'function' ? (toJSON as () => unknown) : undefined
  } catch {
    return undefined
  }
}

/** Undefined for anything but a date. */
export const dateText = (value: unknown): string | undefined => {
  try {
    return isoText(Date.prototype.getTime.call(value))
  } catch {
    return undefined
  }
}

/** A date, as ISO 8601 text in UTC. */
export const date: Loggable<Date> = {
  write: (value, writer) => {
    const text = isObject(value) ? dateText(value) : undefined
    return text === undefined ? writeInvalid(value, 'Date', writer) : writer.string(text)
  }
}

/** Leaves the value out: no key in an object, `null` in an array. */
export const hidden: Loggable<unknown> = { write: () => undefined }

export const isError = (value: unknown): value is Error => {
  if (value instanceof Error) return true
  const tag = tagOf(value)
  return tag === '[object Error]' || tag === '[object DOMException]'
}

const BUILT_IN_NAME = /^(|Type|Range|Syntax|Reference|URI|Eval|Aggregate)Error$/

/** A subclass that sets no `name` inherits a built-in one, and its class says more. */
export const errorType = (error: Error): string => {
  const name: unknown = error.name
  if (typeof name === 'string' && name !== '' && !BUILT_IN_NAME.test(name)) return name
  const className: unknown = (error.constructor as { name?: unknown } | undefined)?.name
  if (typeof className === 'string' && className !== '' && className !== 'Error') return className
  return typeof name === 'string' && name !== '' ? name : 'Error'
}
