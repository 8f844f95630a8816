import { fastTextEncoder } from '#optional/format/fast/fastTextEncoder'
import { encodeUtf8 } from '../base/utf8'
import type { InternalRecord } from '../record/records'
import type { Encoder, Workspace } from './Encoder'
import { jsonText } from './escape'
import { type Node, renderText, type View, viewOf } from './Node'

/** A format's literal text alone may exceed the limit, so retries are bounded. */
const MAX_TRIES = 4

/** The record with `recordBytes` lowered by the share that its text was too long. */
const shrunk = ({ record, line }: View, share: number): InternalRecord => {
  const used = encodeUtf8(jsonText(new Map(line))).length
  const recordBytes = Math.floor(0.95 * share * Math.min(used, record.limits.recordBytes))
  return { ...record, limits: { ...record.limits, recordBytes } }
}

/**
 * Limits count the bytes of JSON, and escapes can make text longer. Such a record is walked again
 * with less room, since cutting its text could leave a quote open.
 */
export const textEncoder = (node: Node, colored: boolean): Encoder => {
  const plain = (view: View, { line }: Workspace): void => {
    const { recordBytes } = view.record.limits
    for (let tries = 1; ; tries++) {
      line.text(`${renderText(node, view, colored)}\n`)
      if (line.size <= recordBytes || tries === MAX_TRIES) return
      view = viewOf(shrunk(view, recordBytes / line.size))
      line.clear()
    }
  }
  return (
    fastTextEncoder(node, colored, plain) ??
    ((record, workspace) => plain(viewOf(record), workspace))
  )
}
