import { encodeUtf8Into } from '../utf8'

const KEPT_BYTES = 192 * 1024

/** A text in UTF-8: the first `size` of `bytes`. `view` and `words` read the same memory. */
export interface Utf8 {
  text: string
  size: number
  readonly bytes: Uint8Array
  readonly view: DataView
  readonly words: Int32Array
  readonly write: (text: string) => number
}

const allocate = (capacity: number): Utf8 => {
  const bytes = new Uint8Array(capacity)
  const { buffer } = bytes
  // On Node 24, `TextEncoder` takes twenty times as long. Deno may have no `Buffer`.
  const native = typeof Buffer === 'function' ? Buffer.from(buffer) : undefined
  const write = (text: string): number => native?.write(text) ?? encodeUtf8Into(text, bytes, 0)
  const [view, words] = [new DataView(buffer), new Int32Array(buffer, 0, capacity >> 2)]
  return { text: '', size: 0, bytes, view, words, write }
}

let kept: Utf8 | undefined

/**
 * The text's bytes, until the next call. Redaction and then the JSON encoder ask for the same text,
 * which is encoded once.
 */
export const utf8Of = (text: string): Utf8 => {
  if (kept?.text === text) return kept
  const most = 3 * text.length
  const result = most > KEPT_BYTES ? allocate(most) : (kept ??= allocate(KEPT_BYTES))
  result.size = result.write(text)
  result.text = text
  return result
}
