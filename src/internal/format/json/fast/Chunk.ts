import type { JsonRenderer } from '../JsonRenderer'

/**
 * Cached bytes, eight to a float, which copies faster than a short `Uint8Array`. Only a NaN could
 * change when copied, and UTF-8 never forms one.
 */
export interface Chunk {
  readonly words: ReadonlyArray<number>
  readonly size: number
}

export const EMPTY_CHUNK: Chunk = { words: [], size: 0 }

/** A copy of the line's bytes from `start` on. */
export const chunkOf = (line: JsonRenderer, start: number): Chunk => {
  line.reserve(0)
  const { view } = line
  const size = line.size - start
  const words = new Array<number>(Math.ceil(size / 8))
  view.setFloat64(line.size, 0)
  for (let i = 0; i < words.length; i++) words[i] = view.getFloat64(start + i * 8, true)
  return { words, size }
}

export const paste = (line: JsonRenderer, { words, size }: Chunk): void => {
  line.reserve(size)
  const { view, size: start } = line
  for (let i = 0; i < words.length; i++) view.setFloat64(start + i * 8, words[i] as number, true)
  line.size = start + size
}

type Write = (line: JsonRenderer, input: number) => void

/** `write`, which runs again only for another input than the last. */
export const reusingBytes = (write: Write): Write => {
  const last = { input: NaN, chunk: EMPTY_CHUNK }
  return (line, input) => {
    if (input === last.input) return paste(line, last.chunk)
    const start = line.size
    write(line, input)
    last.chunk = chunkOf(line, start)
    last.input = input
  }
}
