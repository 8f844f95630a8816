// UTF-8 with the host's `TextEncoder` and `TextDecoder` where it has them. Jest's jsdom has neither.

const REPLACEMENT = 0xfffd

let encoder: TextEncoder | undefined

/** Writes at `at`, where there must be three bytes of room for each code unit. Returns the end. */
export const encodeUtf8Into = (text: string, bytes: Uint8Array, at: number): number => {
  if (typeof TextEncoder === 'function') {
    encoder ??= new TextEncoder()
    return at + encoder.encodeInto(text, at === 0 ? bytes : bytes.subarray(at)).written
  }
  for (const char of text) {
    const given = char.codePointAt(0) as number
    const point = given >= 0xd800 && given < 0xe000 ? REPLACEMENT : given
    const more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3
    bytes[at++] = more === 0 ? point : (0xff80 >> more) | (point >> (6 * more))
    for (let i = more - 1; i >= 0; i--) bytes[at++] = 0x80 | ((point >> (6 * i)) & 0x3f)
  }
  return at
}

export const encodeUtf8 = (text: string): Uint8Array => {
  const bytes = new Uint8Array(text.length * 3)
  return bytes.slice(0, encodeUtf8Into(text, bytes, 0))
}

/** How many bytes follow `lead` in its character. */
const followers = (lead: number): number =>
  lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3

let decoder: InstanceType<typeof TextDecoder> | undefined

/** What is not UTF-8 becomes U+FFFD. A byte order mark stays. */
export const decodeUtf8 = (bytes: Uint8Array): string => {
  if (typeof TextDecoder === 'function') {
    return (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes)
  }
  let text = ''
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at++] as number
    let missing = followers(lead)
    let point = lead < 0x80 ? lead : missing === 0 ? REPLACEMENT : lead & (0x3f >> missing)
    // These bounds rule out overlong forms, surrogates and what lies past U+10FFFF.
    let least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
    let most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
    for (; missing > 0; missing--, at++, least = 0x80, most = 0xbf) {
      const next = bytes[at] ?? 0
      if (next < least || next > most) break
      point = (point << 6) | (next & 0x3f)
    }
    text += String.fromCodePoint(missing === 0 ? point : REPLACEMENT)
  }
  return text
}

/** Decodes chunks that may end inside a character. A call without a chunk ends the stream. */
export const utf8Stream = (): ((chunk?: Uint8Array) => string) => {
  let rest = new Uint8Array(0)
  let atStart = true
  return (chunk) => {
    const bytes = new Uint8Array(rest.length + (chunk?.length ?? 0))
    bytes.set(rest)
    bytes.set(chunk ?? [], rest.length)
    let end = bytes.length
    for (let back = 1; chunk !== undefined && back <= 3; back++) {
      if (followers(bytes[bytes.length - back] ?? 0) >= back) end = bytes.length - back
    }
    rest = bytes.slice(end)
    const text = decodeUtf8(bytes.subarray(0, end))
    const hasMark = atStart && text.startsWith('\ufeff')
    atStart = chunk === undefined || (atStart && text === '')
    return hasMark ? text.slice(1) : text
  }
}
