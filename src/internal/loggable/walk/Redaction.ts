// A record carries its redaction, so the encoder of another copy of the package may apply it. The
// first release knows only `key`, `secret` and `condition`, which alone must hide enough.

import type { Prefilter } from '../../base/Prefilter'
import { warnOnce } from '../../base/warn'
import type { Preview } from './presence'

/**
 * A rule that depends on the value or on its surroundings. It returns the text to write instead,
 * or `undefined` to leave the value. `preview` gives `OPAQUE` for a container unless it is asked
 * to `open` it. `parents` are the objects and arrays around the value, outermost first.
 */
export type Condition = (
  preview: (open?: boolean) => Preview,
  parents: ReadonlyArray<unknown>
) => string | undefined

export interface Ruling {
  /** The key, without any secret that it held itself. */
  readonly key: string
  readonly secret: boolean
  /** With `secret`: `null` and empty text stay. */
  readonly keepsEmpty?: boolean | undefined
  /** Decides where `secret` is false. */
  readonly condition?: Condition | undefined
  /** The condition needs the object's other fields as they are written: a Map, last in `parents`. */
  readonly readsSiblings?: boolean | undefined
  /** Overrides `secret`: the value is masked, as far as `verdict` leaves it. */
  readonly masked?: { readonly mask: Mask; readonly verdict: Verdict } | undefined
}

/** Whether the value under a key is a secret. */
export type Verdict = boolean | Ruling

/** What `Interpreter.redact` asks of a walk. */
export interface Redaction {
  /** `hasNoHint` spares it a scan, if the caller has made one with `prefilter`. */
  readonly key: (key: string, hasNoHint?: boolean) => Verdict
  readonly text: (text: string) => string
  /** The rule for the item of an array that follows `previous`, as in `['--password', value]`. */
  readonly item?: ((previous: string) => Condition | undefined) | undefined
  /** `text` returns text without a hint unchanged. With no prefilter, any text may hold a secret. */
  readonly prefilter?: Prefilter | undefined
}

export const isSecret = (verdict: Verdict): boolean =>
  typeof verdict === 'boolean' ? verdict : verdict.secret

const SECRET: Ruling = { key: '', secret: true }
const ORDINARY: Ruling = { key: '', secret: false }

/** What a verdict says of the value, apart from its mask. */
export const rulingOf = (verdict: Verdict): Omit<Ruling, 'key'> => {
  if (typeof verdict === 'boolean') return verdict ? SECRET : ORDINARY
  return verdict.masked === undefined ? verdict : rulingOf(verdict.masked.verdict)
}

export const maskOf = (verdict: Verdict): Mask | undefined =>
  typeof verdict === 'object' ? verdict.masked?.mask : undefined

/** Turns text into what may be shown of it. */
export type Mask = (text: string) => string

/** `...`, whatever the text, so that its length is hidden too. */
export const erase: Mask = () => '...'

/** What is no function, such as a misspelt mask in JavaScript, hides everything and gives a warning. */
export const checkedMask = (where: string, mask: Mask): Mask => {
  if (typeof mask === 'function') return mask
  warnOnce(
    `${where}: the mask is no function, so the value is erased (expected one such as Mask.full)`
  )
  return erase
}
