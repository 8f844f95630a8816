import { copyFields } from '#optional/record/fast/copyFields'
import type { Loggable } from '../../algebra/Loggable'
import { type Limits, MAX_BYTES_PER_UNIT } from '../loggable/walk/Renderer'
import { shareLostFields, type Tree, TreeRenderer } from '../loggable/walk/Tree'
import { type Entries, entriesOf, setAll } from './Entries'
import { RecordWalker } from './RecordWalker'

/** Fields as they were at one moment: masked already, but not yet redacted. */
export class Snapshot {
  private map: ReadonlyMap<string, Tree> | undefined = undefined

  constructor(
    readonly entries: Entries<Tree>,
    readonly truncated: boolean
  ) {}

  get fields(): ReadonlyMap<string, Tree> {
    return (this.map ??= setAll(new Map<string, Tree>(), this.entries))
  }
}

/**
 * A copy does not know what redaction will remove, so it holds this many times its limits. Otherwise
 * a large secret would push out the fields after it.
 */
const COPY_FACTOR = 4

/** How many more fields each object around a cut takes, since a rule may need them. */
const SPARE_FIELDS = 256

/** Levels that a copy keeps below the limit, for rules that look into a value. */
const SPARE_LEVELS = 16

const copyLimits = ({ depth, fieldBytes, recordBytes }: Limits): Limits => ({
  // Redaction frees no depth, and a multiple of the usual limit can overflow the stack.
  depth: depth + SPARE_LEVELS,
  fieldBytes: fieldBytes * COPY_FACTOR,
  recordBytes: recordBytes * COPY_FACTOR
})

/** Keeps text whole, for a later walk to redact and cut, and marks each object that loses fields. */
class CopyWalker extends RecordWalker {
  private spare = 0
  /** The depth of the object that `spare` is for. Objects that are opened after the cut share it. */
  private spareDepth = Infinity

  constructor(private readonly tree: TreeRenderer) {
    super(tree)
  }

  protected override text(text: string): void {
    this.tree.string(text)
    if (this.depth === 0 && this.room <= 0) this.cut()
  }

  protected override put<A>(
    key: string,
    loggable: Loggable<A>,
    value: A,
    builtIn?: boolean
  ): string | undefined {
    const { size } = this.tree
    if (this.depth === 0) this.spareDepth = Infinity
    else if (size + key.length * MAX_BYTES_PER_UNIT + 4 > this.end && this.hasSpare()) {
      this.spare--
      this.end = Math.max(this.end, size + Math.min(key.length, 64) * MAX_BYTES_PER_UNIT + 4)
    }
    const written = super.put(key, loggable, value, builtIn)
    if (this.full && this.depth > 0 && this.hasSpare()) this.full = false
    return written
  }

  private hasSpare(): boolean {
    if (this.depth < this.spareDepth) [this.spareDepth, this.spare] = [this.depth, SPARE_FIELDS]
    return this.spare > 0
  }

  protected override endFields(): void {
    if (this.depth > 0 ? this.full : this.recordFull) this.cutAtKey()
    else shareLostFields(this.ancestors.at(-1), this.tree.node)
  }
}

/** The snapshot of what `write` gives a walker. */
export const takeSnapshot = (limits: Limits, write: (walker: RecordWalker) => void): Snapshot => {
  // Text is kept by reference, and no more of it than this is ever written.
  const renderer = new TreeRenderer((text) => Math.min(text.length, limits.fieldBytes))
  const walker = new CopyWalker(renderer)
  walker.begin(copyLimits(limits), undefined)
  renderer.beginObject()
  write(walker)
  renderer.endObject()
  return new Snapshot(entriesOf(renderer.result as Map<string, Tree>), walker.truncated)
}

/** The snapshot of a call's or a scope's details. */
export const snapshotOf = (limits: Limits, details: unknown): Snapshot => {
  const copy = copyFields(details, limits)
  return Array.isArray(copy)
    ? new Snapshot(copy, false)
    : takeSnapshot(limits, (walker) => walker.details(copy.rest))
}
