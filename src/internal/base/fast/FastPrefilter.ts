import { COLUMNS, type Hit, Prefilter, START } from '../Prefilter'
import { utf8Of } from './utf8Of'

/** From this length, text is scanned as bytes, in four parts at once. */
export const LONG_SCAN = 256

/** A quarter of a long text. */
interface Part<A> {
  readonly start: number
  state: number
  readonly hits: Array<Hit<A>>
}

/** Finds the same hints as `Prefilter`, and is faster on long text. */
export class FastPrefilter<A extends { readonly text: string }> extends Prefilter<A> {
  override find(text: string): Array<Hit<A>> {
    return text.length < LONG_SCAN ? super.find(text) : this.findInLong(text)
  }

  /** Each step waits for the one before, so four quarters at once take a quarter of the time. */
  private findInLong(text: string): Array<Hit<A>> {
    const { bytes, view, size } = utf8Of(text)
    const quarter = (size >> 4) << 2
    const parts = [0, 1, 2, 3].map((n): Part<A> => ({ start: n * quarter, state: START, hits: [] }))
    for (let i = 0; (i = skipMisses(this.misses, view, parts, i, quarter)) < quarter; i += 4) {
      for (const part of parts) {
        part.state = this.walk(part.state, bytes, part.start + i, 4, part.hits)
      }
    }
    const hits: Array<Hit<A>> = []
    let done = 0
    let state = START
    for (const part of parts) {
      for (const hit of part.hits) if (hit.end > done) hits.push(hit)
      if (part.start + quarter <= done) continue
      // A hint may go on in the next quarter, which began in `START` and so is right only from there.
      state = part.state
      done = part.start + quarter
      while (state !== START && done < size) state = this.walk(state, bytes, done++, 1, hits)
    }
    this.step(this.walk(state, bytes, done, size - done, hits), size, hits)
    if (size !== text.length) countInCharacters(hits, bytes)
    return hits
  }

  private walk(
    state: number,
    bytes: Uint8Array,
    from: number,
    count: number,
    hits: Array<Hit<A>>
  ): number {
    for (let i = from; i < from + count; i++) {
      const at = state + Math.min(bytes[i] as number, COLUMNS - 1)
      state = this.misses[at] || this.step(at, i, hits)
    }
    return state
  }
}

const fourSteps = (misses: Int32Array, state: number, bytes: number): number => {
  // Sets the low seven bits of each byte that is not ASCII.
  const high = bytes & 0x80808080
  const word = bytes | (high - (high >>> 7))
  state = misses[(state + (word & 0x7f)) | 0] as number
  state = misses[(state + ((word >> 8) & 0x7f)) | 0] as number
  state = misses[(state + ((word >> 16) & 0x7f)) | 0] as number
  return misses[(state + ((word >> 24) & 0x7f)) | 0] as number
}

/** Advances the states of all quarters, and returns the offset of the word where one would be 0. */
const skipMisses = <A>(
  misses: Int32Array,
  view: DataView,
  parts: ReadonlyArray<Part<A>>,
  i: number,
  quarter: number
): number => {
  const [first, second, third, fourth] = parts as [Part<A>, Part<A>, Part<A>, Part<A>]
  let a = first.state
  let b = second.state
  let c = third.state
  let d = fourth.state
  for (; i < quarter; i += 4) {
    const nextA = fourSteps(misses, a, view.getInt32(i, true))
    const nextB = fourSteps(misses, b, view.getInt32((i + quarter) | 0, true))
    const nextC = fourSteps(misses, c, view.getInt32((i + 2 * quarter) | 0, true))
    const nextD = fourSteps(misses, d, view.getInt32((i + 3 * quarter) | 0, true))
    if (nextA === 0 || nextB === 0 || nextC === 0 || nextD === 0) break
    a = nextA
    b = nextB
    c = nextC
    d = nextD
  }
  first.state = a
  second.state = b
  third.state = c
  fourth.state = d
  return i
}

/** Turns offsets in UTF-8 into indexes of the text. */
const countInCharacters = (hits: ReadonlyArray<Hit<unknown>>, bytes: Uint8Array): void => {
  let offset = 0
  let index = 0
  for (const hit of hits) {
    for (; offset < hit.end; offset++) {
      const byte = bytes[offset] as number
      if (byte < 0x80 || byte >= 0xc0) index += byte < 0xf0 ? 1 : 2
    }
    hit.end = index
  }
}
