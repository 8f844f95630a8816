// The sides of a tee encode a record once, if their lines would be the same.

import type { Encoder, Workspace } from '../../format/Encoder'
import type { InternalRecord } from '../../record/records'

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

/** While a tee writes a record: the line that a side has left in `workspace`. */
class SharedLine {
  private record: InternalRecord | undefined = undefined
  private encoder: Encoder | undefined = undefined

  constructor(readonly workspace: Workspace) {}

  /** Encodes a record, unless its line is there already. */
  encode(encoder: Encoder, record: InternalRecord): void {
    if (this.encoder === encoder && lookAlike(record, this.record)) return
    // Cleared first, since `encoder` may throw.
    this.encoder = undefined
    this.workspace.line.clear()
    encoder(record, this.workspace)
    this.record = record
    this.encoder = encoder
  }
}

/** Back ends import this alone, so a bundle without a tee has none of the rest. */
export const sharing: { line?: SharedLine | undefined } = {}

/** Runs the write of a tee, whose sides will encode in `workspace`. */
export const sharingLines = <A>(workspace: Workspace, write: () => A): A => {
  const outer = sharing.line
  if (outer?.workspace === workspace) return write()
  sharing.line = new SharedLine(workspace)
  try {
    return write()
  } finally {
    sharing.line = outer
  }
}
