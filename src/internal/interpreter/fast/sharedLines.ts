// The sides of a tee encode a record once, if their lines would be the same.

import type { Encoder, Workspace } from '../../format/Encoder'
import type { InternalRecord } from '../../record/records'

/** While a tee writes a record: the line that a side has left in `workspace`. */
interface SharedLine {
  readonly workspace: Workspace
  record: InternalRecord | undefined
  encode: Encoder | undefined
}

const sharing: { line: SharedLine | undefined } = { line: undefined }

/** Runs the write of a tee, whose sides will encode in `workspace`. */
export const sharingLines = <A>(workspace: Workspace, write: () => A): A => {
  const outer = sharing.line
  if (outer?.workspace === workspace) return write()
  sharing.line = { workspace, record: undefined, encode: undefined }
  try {
    return write()
  } finally {
    sharing.line = outer
  }
}

/** `mode` and `caller` show in no line. */
const lookAlike = (a: InternalRecord, b: InternalRecord | undefined): boolean =>
  a === b ||
  (a.payload === b?.payload &&
    a.redaction === b.redaction &&
    a.annotations === b.annotations &&
    a.context === b.context &&
    a.limits === b.limits &&
    a.level === b.level &&
    a.name === b.name &&
    a.time === b.time &&
    a.instant === b.instant &&
    a.callSite === b.callSite)

export const isShared = (workspace: Workspace): boolean => sharing.line?.workspace === workspace

/** Encodes a record in the shared workspace, unless its line is there already. */
export const encodeShared = (encode: Encoder, record: InternalRecord): void => {
  const shared = sharing.line as SharedLine
  if (shared.encode === encode && lookAlike(record, shared.record)) return
  // Cleared first, since `encode` may throw.
  shared.encode = undefined
  shared.workspace.line.clear()
  encode(record, shared.workspace)
  shared.record = record
  shared.encode = encode
}
