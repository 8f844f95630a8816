// A `fast/` folder changes no byte, and is imported through `#optional/`. Hosts other than Node get
// this file in place of each of them: there a small bundle counts for more, and the console costs
// more than encoding does.

import { encodeUtf8Into } from './base/utf8'

export { Prefilter as FastPrefilter } from './base/Prefilter'

export const isoText = (time: number): string => new Date(time).toJSON() ?? 'Invalid Date'

export const encodeScalar = (
  value: unknown,
  bytes: Uint8Array,
  _: DataView,
  at: number
): number => {
  const text = `${JSON.stringify(value)},`
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 0x7f) return encodeUtf8Into(text, bytes, at)
    bytes[at + i] = text.charCodeAt(i)
  }
  return at + text.length
}

const same = <A>(f: A): A => f

export { same as reusingBytes, same as skipCleanFrames }

export const copyFields = (details: unknown): { readonly rest: unknown } => ({ rest: details })

const none = (): undefined => undefined

export { none as errorAsData, none as fastTextEncoder, none as fastWalker }
