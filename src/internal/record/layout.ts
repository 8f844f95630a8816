// The order of a record's keys, for the JSON line and for trees alike.

import { isoText } from '#optional/base/fast/isoText'
import type { Renderer } from '../loggable/walk/Renderer'
import type { Annotations } from './Annotations'
import type { Keys } from './Keys'
import type { InternalRecord, Payload } from './records'
import type { RecordWalker } from './RecordWalker'

/** Bytes and trees differ in how a call's field overrides an annotation. */
export interface LayoutWalker extends RecordWalker {
  annotations(annotations: Annotations): void
  callFields(payload: Payload): void
}

/** Opens a record, and writes all that comes before the message's text. */
export const writeHead = (to: Renderer, keys: Keys, time: number, level: string | number): void => {
  to.beginObject()
  to.key(keys.timestamp)
  to.string(isoText(time))
  to.key(keys.level)
  if (typeof level === 'number') to.number(level)
  else to.string(level)
  to.key(keys.message)
}

/** Writes the rest, and leaves the record open. `tail` takes over the writing of the cause. */
export const writeBody = (
  to: Renderer,
  keys: Keys,
  record: InternalRecord,
  walker: LayoutWalker,
  tail?: () => void
): void => {
  record.payload.writeMessage(walker)
  if (record.name) walker.name(keys.logger, record.name)
  if (record.annotations !== undefined) walker.annotations(record.annotations)
  walker.callFields(record.payload)
  const { spans } = record.context
  if (spans !== undefined) walker.spans(keys.spans, spans.starts(), record.instant)
  if (tail === undefined) walker.finishCause(keys.cause)
  else tail()
  if (!walker.truncated) return
  to.key(keys.truncated)
  to.boolean(true)
}
