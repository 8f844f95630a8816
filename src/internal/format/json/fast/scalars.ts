// Scalars as JSON bytes, each followed by a comma. The caller reserves the room, and each function
// returns the end offset. A fuzz test compares them with `JSON.stringify`.

import { utf8Of } from '../../../base/fast/utf8Of'

const QUOTE = 0x22
const COMMA = 0x2c
const BACKSLASH = 0x5c

/** For each control character, the letter of its short escape, or `u`. */
const ESCAPES = 'uuuuuuuubtnufruuuuuuuuuuuuuuuuuu'
const HEX = '0123456789abcdef'

/** From this length, the engine's encoder is faster despite the cost of the call. */
const LONG_TEXT = 96

export const encodeString = (
  text: string,
  bytes: Uint8Array,
  view: DataView,
  at: number
): number => {
  bytes[at] = QUOTE
  const end = encodeText(text, bytes, view, at + 1)
  bytes[end] = QUOTE
  bytes[end + 1] = COMMA
  return end + 2
}

export const encodeNumber = (value: number, bytes: Uint8Array, at: number): number => {
  const end =
    value >= 0 && (value | 0) === value ? digits(value | 0, bytes, at) : decimal(value, bytes, at)
  bytes[end] = COMMA
  return end + 1
}

export const encodeBoolean = (value: boolean, view: DataView, at: number): number => {
  // `true,` or `false,` as little-endian words.
  view.setInt32(at, value ? 0x65757274 : 0x736c6166, true)
  view.setInt32(at + 4, value ? COMMA : 0x2c65, true)
  return at + (value ? 5 : 6)
}

export const encodeNull = (view: DataView, at: number): number => {
  // `null` as a little-endian word.
  view.setInt32(at, 0x6c6c756e, true)
  view.setUint8(at + 4, COMMA)
  return at + 5
}

export const encodeScalar = (
  value: string | number | boolean | null,
  bytes: Uint8Array,
  view: DataView,
  at: number
): number => {
  if (typeof value === 'string') return encodeString(value, bytes, view, at)
  if (typeof value === 'number') return encodeNumber(value, bytes, at)
  return value === null ? encodeNull(view, at) : encodeBoolean(value, view, at)
}

/** The last `end - at` digits of a number, with leading zeros. */
const fill = (whole: number, bytes: Uint8Array, at: number, end: number): number => {
  for (let i = end - 1, rest = whole; i >= at; i--) {
    const next = (rest / 10) | 0
    bytes[i] = 0x30 + rest - next * 10
    rest = next
  }
  return end
}

const digits = (whole: number, bytes: Uint8Array, at: number): number => {
  let end = at + 1
  for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++
  return fill(whole, bytes, at, end)
}

/** `String` is slow and allocates, so numbers of up to 15 digits and 6 decimals are done by hand. */
const decimal = (signed: number, bytes: Uint8Array, at: number): number => {
  if (signed < 0) bytes[at++] = 0x2d
  const value = Math.abs(signed)
  if (value < 1e9) {
    const whole = value | 0
    let millionths = ((value - whole) * 1e6 + 0.5) | 0
    // Fifteen digits that read back as the value are its shortest form.
    if ((whole * 1e6 + millionths) / 1e6 === value) {
      at = digits(whole, bytes, at)
      if (millionths === 0) return at
      // Prices have two decimals, so four zeros go at once.
      let places = millionths % 10_000 === 0 ? 2 : 6
      if (places === 2) millionths = (millionths / 10_000) | 0
      for (; millionths % 10 === 0; places--) millionths = (millionths / 10) | 0
      bytes[at] = 0x2e
      return fill(millionths, bytes, at + 1, at + 1 + places)
    }
  } else if (value < 1e15 && Number.isInteger(value)) {
    const billions = (value / 1e9) | 0
    at = digits(billions, bytes, at)
    return fill((value - billions * 1e9) | 0, bytes, at, at + 9)
  }
  const text = String(value)
  for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i)
  return at
}

/** Four characters as a little-endian word, or 0 unless they are ASCII and need no escape. */
export const plainWord = (text: string, i: number): number => {
  const a = text.charCodeAt(i)
  const b = text.charCodeAt(i + 1)
  const c = text.charCodeAt(i + 2)
  const d = text.charCodeAt(i + 3)
  const word = a | (b << 8) | (c << 16) | (d << 24)
  return (a | b | c | d) > 0x7f || escapeBits(word) !== 0 ? 0 : word
}

/** What goes between the quotes. */
const encodeText = (text: string, bytes: Uint8Array, view: DataView, at: number): number => {
  const { length } = text
  if (length >= LONG_TEXT) return encodeLong(text, bytes, view, at)
  let i = 0
  for (; i + 4 <= length; i += 4) {
    const word = plainWord(text, i)
    if (word === 0) return encodeAny(text, i, bytes, at + i)
    view.setInt32(at + i, word, true)
  }
  for (; i < length; i++) {
    const code = text.charCodeAt(i)
    if (code < 0x20 || code > 0x7f || code === QUOTE || code === BACKSLASH) {
      return encodeAny(text, i, bytes, at + i)
    }
    bytes[at + i] = code
  }
  return at + length
}

const HIGH_BITS = 0x80808080

// `^ 2` turns a quote into 0x20, so that one comparison finds it and the control characters.
const escapeFlags = (word: number): number =>
  (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word

/**
 * 0 unless one of four bytes is a control character, a quote or a backslash. The lowest bit
 * that is set lies in the first such byte.
 */
const escapeBits = (word: number): number => escapeFlags(word) & HIGH_BITS

const firstByte = (bits: number): number => (31 - Math.clz32(bits & -bits)) >> 3

/** An engine without the method is slower, but still right. */
const isWellFormed = (text: string): boolean =>
  (text as { isWellFormed?: () => boolean }).isWellFormed?.() === true

/** From this many bytes, the engine's copy is faster despite the cost of the call. */
const LONG_RUN = 256

/** How many of the first `size` bytes need no escape, rounded down to a multiple of 16. */
const plainStart = (words: Int32Array, size: number): number => {
  let i = 0
  for (const end = (size >> 4) << 2; i < end; i += 4) {
    const flags =
      escapeFlags(words[i] as number) |
      escapeFlags(words[i + 1] as number) |
      escapeFlags(words[i + 2] as number) |
      escapeFlags(words[i + 3] as number)
    if ((flags & HIGH_BITS) !== 0) break
  }
  return i << 2
}

/** Long text, such as a stack, is encoded by the engine and then copied eight bytes at a time. */
const encodeLong = (text: string, bytes: Uint8Array, view: DataView, at: number): number => {
  const { bytes: source, view: from, words, size } = utf8Of(text)
  // UTF-8 has lost any lone surrogate, which JSON keeps as an escape.
  if (size !== text.length && !isWellFormed(text)) return encodeAny(text, 0, bytes, at)
  let i = size < LONG_RUN ? 0 : plainStart(words, size)
  if (i < LONG_RUN) i = 0
  else bytes.set(source.subarray(0, i), at)
  at += i
  while (i + 8 <= size) {
    // Only a NaN could change when copied, and UTF-8 never forms one.
    view.setFloat64(at, from.getFloat64(i, true), true)
    const inLow = escapeBits(from.getInt32(i, true))
    const inHigh = escapeBits(from.getInt32((i + 4) | 0, true))
    if ((inLow | inHigh) === 0) {
      at = (at + 8) | 0
      i = (i + 8) | 0
    } else {
      const plain = inLow === 0 ? 4 + firstByte(inHigh) : firstByte(inLow)
      at = encodeByte(source[i + plain] as number, bytes, (at + plain) | 0)
      i = (i + plain + 1) | 0
    }
  }
  while (i < size) at = encodeByte(source[i++] as number, bytes, at)
  return at
}

const encodeByte = (code: number, bytes: Uint8Array, at: number): number => {
  if (code >= 0x20) {
    if (code === QUOTE || code === BACKSLASH) bytes[at++] = BACKSLASH
    bytes[at] = code
    return at + 1
  }
  const letter = ESCAPES.charCodeAt(code)
  if (letter === 0x75) return unicodeEscape(code, bytes, at)
  bytes[at] = BACKSLASH
  bytes[at + 1] = letter
  return at + 2
}

const encodeAny = (text: string, from: number, bytes: Uint8Array, at: number): number => {
  for (let i = from; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code < 0x80) at = encodeByte(code, bytes, at)
    else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6)
      bytes[at++] = 0x80 | (code & 0x3f)
    } else if (code < 0xd800 || code > 0xdfff) {
      bytes[at++] = 0xe0 | (code >> 12)
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f)
      bytes[at++] = 0x80 | (code & 0x3f)
    } else {
      const point = text.codePointAt(i) as number
      if (point <= 0xffff) at = unicodeEscape(code, bytes, at)
      else {
        bytes[at++] = 0xf0 | (point >> 18)
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f)
        bytes[at++] = 0x80 | ((point >> 6) & 0x3f)
        bytes[at++] = 0x80 | (point & 0x3f)
        i++
      }
    }
  }
  return at
}

const unicodeEscape = (code: number, bytes: Uint8Array, at: number): number => {
  bytes[at++] = BACKSLASH
  bytes[at++] = 0x75
  for (let shift = 12; shift >= 0; shift -= 4) bytes[at++] = HEX.charCodeAt((code >> shift) & 15)
  return at
}
