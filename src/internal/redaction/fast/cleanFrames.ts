// The frames of a stack repeat from error to error, and are full of names such as `verifyToken`.

import { LONG_SCAN } from '../../base/fast/FastPrefilter'
import type { Scan } from '../Rule'

const FIRST_FRAME = '\n    at '
const LONGEST = 4096
const MOST_STACKS = 256

/** Of the line and column that end each frame. A Set hashes all, which costs as much as a scan. */
const hashOf = (frames: string): number => {
  let hash = frames.length
  for (let end = 0; end < frames.length;) {
    end = frames.indexOf('\n', end + 1)
    if (end < 0) end = frames.length
    for (let i = end - 7; i < end; i++) hash = (hash * 31 + frames.charCodeAt(i)) & 0xffffff
  }
  return hash
}

/** Remembers the frames that hold no secret, whatever message stands before them. */
export const skipCleanFrames = (scan: Scan): Scan => {
  const clean = new Map<number, string>()
  return (text) => {
    const start = text.length < LONG_SCAN ? -1 : text.indexOf(FIRST_FRAME)
    if (start < 0 || text.length - start > LONGEST) return scan(text)
    const frames = text.slice(start)
    const hash = hashOf(frames)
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
