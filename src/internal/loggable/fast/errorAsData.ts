import { httpCallOf } from '../foreign/http'
import { errorType } from '../primitives'

/** Keys that `errorFields` renames, or that a literal would put first or take for its prototype. */
const SPECIAL_KEY = /^(?:type$|__proto__$|\d)/
const MOST_KEYS = 16

/**
 * What `errorFields` would write of an ordinary error, as a literal, which takes the encoder's fast
 * path.
 */
export const errorAsData = (error: Error): object | undefined => {
  try {
    if ('toJSON' in error || 'suppressed' in error || httpCallOf(error) !== undefined)
      return undefined
    const keys = Object.keys(error).filter((key) => key !== 'cause' && key !== 'errors')
    if ('cause' in error) keys.push('cause')
    if ('errors' in error) keys.push('errors')
    // A getter must not run after a cut.
    const isData = (key: string): boolean =>
      !SPECIAL_KEY.test(key) && 'value' in (Object.getOwnPropertyDescriptor(error, key) ?? {})
    if (keys.length > MOST_KEYS || !keys.every(isData)) return undefined
    const { message, stack } = error
    // Redaction knows the literal for an error by these two.
    if (typeof message !== 'string' || typeof stack !== 'string') return undefined
    const data: Record<string, unknown> = { type: errorType(error), message, stack }
    for (const key of keys) data[key] = error[key as keyof Error]
    return data
  } catch {
    // A getter threw. It throws again when its property is written, and is marked there.
    return undefined
  }
}
