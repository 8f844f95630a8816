// Encodes JSON as UTF-8 straight into one reused array. A fuzz test holds it to `JSON.stringify`.

import { encodeScalar } from '#optional/format/json/fast/scalars'
import { encodeUtf8Into } from '../../base/utf8'
import { MAX_BYTES_PER_UNIT, type Renderer } from '../../loggable/walk/Renderer'

const INITIAL_BYTES = 16 * 1024
const KEPT_BYTES = 256 * 1024

const COMMA = 0x2c

/** Every value is followed by a comma. A closing bracket overwrites the last one. */
export class JsonRenderer implements Renderer {
  bytes: Uint8Array = new Uint8Array(INITIAL_BYTES)
  view: DataView = new DataView(this.bytes.buffer)
  /** The length of `bytes`, which is slower to read. */
  capacity = INITIAL_BYTES
  size = 0

  /** Empties the array, and shrinks it if a huge record made it grow. */
  clear(): void {
    this.size = 0
    if (this.capacity > KEPT_BYTES) this.#resize(INITIAL_BYTES)
  }

  key(key: string): void {
    this.string(key)
    this.bytes[this.size - 1] = 0x3a
  }

  string(value: string): void {
    this.#scalar(value, value.length * MAX_BYTES_PER_UNIT)
  }

  number(value: number): void {
    this.#scalar(value, 32)
  }

  boolean(value: boolean): void {
    this.#scalar(value, 0)
  }

  null(): void {
    this.#scalar(null, 0)
  }

  beginObject(): void {
    this.#byte(0x7b)
  }

  endObject(): void {
    this.close(0x7d, COMMA)
  }

  beginArray(): void {
    this.#byte(0x5b)
  }

  endArray(): void {
    this.close(0x5d, COMMA)
  }

  endLine(): void {
    this.close(0x7d, 0x0a)
  }

  rewind(size: number): void {
    this.size = size
  }

  /** Text as it is, for the formats that are not JSON. */
  text(text: string): void {
    this.reserve(text.length * 3)
    this.size = encodeUtf8Into(text, this.bytes, this.size)
  }

  remove(start: number, end: number): void {
    this.bytes.copyWithin(start, end, this.size)
    this.size -= end - start
  }

  /** Makes room for `count` bytes and a few more. */
  reserve(count: number): void {
    const needed = this.size + count + 8
    if (needed > this.capacity) this.#resize(Math.max(needed, this.capacity * 2))
  }

  #resize(length: number): void {
    const bytes = new Uint8Array(length)
    bytes.set(this.bytes.subarray(0, this.size))
    this.view = new DataView(bytes.buffer)
    this.bytes = bytes
    this.capacity = length
  }

  #scalar(value: string | number | boolean | null, bytes: number): void {
    this.reserve(bytes)
    this.size = encodeScalar(value, this.bytes, this.view, this.size)
  }

  #byte(byte: number): void {
    this.reserve(0)
    this.bytes[this.size++] = byte
  }

  close(bracket: number, after: number): void {
    this.reserve(0)
    const { bytes } = this
    const at = bytes[this.size - 1] === COMMA ? this.size - 1 : this.size
    bytes[at] = bracket
    bytes[at + 1] = after
    this.size = at + 2
  }
}
