// The frames of a stack repeat from error to error, and are full of names such as `verifyToken`.

import { LONG_SCAN } from '../../base/fast/FastPrefilter'
import { utf8Of } from '../../base/fast/utf8Of'
import type { Scan } from '../Rule'

const FIRST_FRAME = '\n    at '
const LONGEST = 4096
const MOST_STACKS = 256

/** Of the last `length` bytes of the text. A Set would hash them one by one, which is as slow as a scan. */
const hashOf = (text: string, length: number): number => {
  const { view, size } = utf8Of(text)
  let hash = length
  for (let i = size - length; i + 4 <= size; i += 4) {
    hash = (((hash << 5) | (hash >>> 27)) + view.getInt32(i, true)) | 0
  }
  return hash >> 2
}

/** Remembers the frames that hold no secret, whatever message stands before them. */
export const skipCleanFrames = (scan: Scan): Scan => {
  const clean = new Map<number, string>()
  return (text) => {
    const start = text.length < LONG_SCAN ? -1 : text.indexOf(FIRST_FRAME)
    if (start < 0 || text.length - start > LONGEST) return scan(text)
    const frames = text.slice(start)
    const hash = hashOf(text, frames.length)
    if (clean.get(hash) === frames) return scan(text, text.slice(0, start))
    const found = scan(text)
    // A rule that reads the whole text could find more in these frames after another message.
    if (found.ranges.length > 0 || found.read.includes(Infinity)) return found
    if (clean.size === MOST_STACKS) clean.clear()
    // A slice would keep the message alive, and with it any secret there.
    clean.set(hash, ` ${frames}`.slice(1))
    return found
  }
}
