/** What a record's own keys are called in a line. */
export interface Keys {
  readonly timestamp: string
  readonly level: string
  readonly message: string
  readonly logger: string
  readonly spans: string
  readonly cause: string
  readonly truncated: string
}

export const defaultKeys: Keys = {
  timestamp: 'timestamp',
  level: 'level',
  message: 'message',
  logger: 'logger',
  spans: 'spans',
  cause: 'cause',
  truncated: 'truncated'
}

export const PREFIX = 'fields.'

/** Renames users' fields that would collide with a format's own keys. */
export class ReservedKeys {
  private readonly keys: ReadonlySet<string>
  private readonly objectKeys: ReadonlySet<string> | undefined

  /** A field may take one of `objectKeys` after all, if its value turns out to be an object. */
  constructor(keys: Iterable<string>, objectKeys?: ReadonlyArray<string>) {
    this.keys = new Set([...keys, ...(objectKeys ?? [])])
    this.objectKeys = objectKeys && new Set(objectKeys.map((key) => PREFIX + key))
  }

  /** `level` becomes `fields.level`, and that in turn `fields.fields.level`, so none collide. */
  avoid(key: string): string {
    let start = 0
    while (key.startsWith(PREFIX, start)) start += PREFIX.length
    return this.keys.has(key.slice(start)) ? PREFIX + key : key
  }

  /** Whether `avoid` gives this key for one of `objectKeys`. */
  isObjectKey(avoided: string): boolean {
    return this.objectKeys?.has(avoided) === true
  }
}

export const defaultReserved = /* @__PURE__ */ new ReservedKeys(
  /* @__PURE__ */ Object.values(defaultKeys)
)
