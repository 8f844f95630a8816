// The options of `redact` become a `Redaction`: masks by key, the tables of rules, and users' patterns.

import { cached } from '../base/Memo'
import { anything, checkOptions, type Rule } from '../base/options'
import { REDACTED } from '../loggable/markers'
import { tagOf } from '../loggable/primitives'
import {
  checkedMask,
  type Condition,
  type Mask,
  maskOf,
  type Redaction,
  rulingOf,
  type Verdict
} from '../loggable/walk/Redaction'
import { normalise } from './names'
import type { RuleTables } from './Rule'
import { contextRules } from './rules/contextRules'
import { nameRules } from './rules/nameRules'
import { shapeRules } from './rules/shapeRules'
import { syntaxRules } from './rules/syntaxRules'
import { makeScanner } from './Scanner'
import { holdsAny, opened } from './surroundings'

/** `clientIPAddress_2` is `client IP Address 2`, in any script. */
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{M}]+|\p{N}+/gu

/** Only the end of a key matters, and a key may be long. */
const LAST_CHARACTERS = 256

/** In lower case. A form's `email[0]` is an `email`. */
const wordsOf = (key: string): ReadonlyArray<string> =>
  Array.from(
    key
      .slice(-LAST_CHARACTERS)
      .replace(/\[\d{1,4}]$/, '')
      .match(WORD) ?? [],
    (word) => word.toLowerCase()
  )

/** A verdict with a mask. An encoder that knows no masks sees a secret. */
const withMask = (key: string, verdict: Verdict, mask: Mask | undefined): Verdict => {
  if (mask === undefined) return verdict
  const shown = typeof verdict === 'object' ? verdict.key : key
  return { key: shown, secret: true, masked: { mask, verdict } }
}

/** Masks the values under keys that end in one of the names, whose words are joined. The longest wins. */
const masksByKey = (inner: Redaction, masks: ReadonlyMap<string, Mask>): Redaction => {
  const maskFor = cached((key) => {
    let ending = ''
    let mask: Mask | undefined
    for (const word of [...wordsOf(key)].reverse())
      mask = masks.get((ending = word + ending)) ?? mask
    return mask
  })
  const key = (name: string): Verdict => withMask(name, inner.key(name), maskFor(name))
  // The prefilter is not enumerable, and a spread would lose it.
  return Object.create(inner, { key: { value: key } }) as Redaction
}

// Turns the tables of rules into what a walk asks of a redaction.

/** A longer string in an array is never the name of the next item. */
const LONGEST_ITEM_NAME = 64

/** Applies both conditions. The marker wins over a replacement that keeps part of the value. */
const either = (a: Condition | undefined, b: Condition | undefined): Condition | undefined =>
  a === undefined || b === undefined
    ? (a ?? b)
    : (preview, parents) => {
        const [first, second] = [a(preview, parents), b(preview, parents)]
        return second === REDACTED ? second : (first ?? second)
      }

const valueCondition =
  (key: string, when: (value: unknown) => boolean): Condition =>
  (preview, parents) =>
    holdsAny(when, opened(preview, parents.at(-1), key)) ? REDACTED : undefined

/** `keys` and `except` are normalised names. */
export const applyRules = (
  rules: RuleTables,
  keys: ReadonlyArray<string>,
  except: ReadonlyArray<string>
): Redaction => {
  const { prefilter, text, lookup, hasHint, mayHoldName } = makeScanner(rules, keys, except)

  const byKey = new Map<string, Condition | undefined>()
  const itemRules = rules.context.filter((rule) => rule.keys === 'item')
  for (const rule of rules.context) {
    for (const key of rule.keys === 'item' ? [] : rule.keys) {
      if (!except.includes(normalise(key)))
        byKey.set(key, either(byKey.get(key), rule.condition(key, lookup)))
    }
  }

  const judge = cached((key): Verdict => {
    const name = lookup(key)
    const secret = name !== undefined && name.when === undefined
    const around = byKey.get(key)
    const condition = either(name?.when && valueCondition(key, name.when), around)
    const shown = text(key)
    if (shown === key && !secret && condition === undefined) return false
    const keepsEmpty = name?.isUserKey !== true
    return { key: shown, secret, keepsEmpty, condition, readsSiblings: around !== undefined }
  })
  const itemCondition = cached((previous) =>
    itemRules.map((rule) => rule.condition(previous, lookup)).reduce(either, undefined)
  )

  const redaction: Redaction = {
    text,
    key: (key, hasNoHint) => ((hasNoHint !== true && hasHint(key)) || byKey.has(key)) && judge(key),
    item:
      itemRules.length === 0
        ? undefined
        : (previous): Condition | undefined =>
            (previous.length === 2 && previous[0] === '-') ||
            (previous.length <= LONGEST_ITEM_NAME && mayHoldName(previous))
              ? itemCondition(previous)
              : undefined
  }
  // Records carry their redaction. This keeps the prefilter's tables out of a printed record.
  return Object.defineProperty(redaction, 'prefilter', { value: prefilter })
}

export const defaultRules: RuleTables = {
  names: nameRules,
  syntax: syntaxRules,
  shapes: shapeRules,
  context: contextRules
}

/** What `Interpreter.redact` removes besides its defaults. */
export interface RedactOptions {
  /** More names of secrets. A key that ends in one, ignoring case, `-` and `_`, is redacted. */
  readonly keys?: ReadonlyArray<string> | undefined
  /** Whatever these match in any text is replaced. */
  readonly patterns?: ReadonlyArray<RegExp> | undefined
  /** Whole names that the default rules leave alone. Their text is still searched for secrets. */
  readonly except?: ReadonlyArray<string> | undefined
  /** Masks for the values under keys whose last words are a name: `ip` covers `clientIp`, not `zip`. */
  readonly masks?: Readonly<Record<string, Mask>> | undefined
  /** `false` leaves only `keys`, `patterns` and `masks`. */
  readonly defaults?: boolean | undefined
}

const NO_RULES: RuleTables = { names: [], syntax: [], shapes: [], context: [] }

const nameIn = (key: unknown): string | undefined => {
  // A path, as other loggers take, would match nothing and leak. Its last name stands for it.
  const names = typeof key === 'string' ? normalise(key).split(/[.*[\]"']/) : []
  return names.filter((each) => !/^\d*$/.test(each)).at(-1) ?? names.find((each) => each !== '')
}

const must = (holds: boolean, fault: string): void => {
  if (!holds) throw new TypeError(`redact: ${fault}`)
}

/** The rule of a list. It names the item that is wrong, and not just the option. */
const listOf = (
  option: string,
  items: string,
  faultOf: (item: unknown) => string | false
): Rule => [
  (list): boolean => {
    must(Array.isArray(list), `${option} must be an array`)
    const fault = (list as Array<unknown>).map(faultOf).find((each) => each !== false)
    must(fault === undefined, `${option} must be ${items}, not ${fault}`)
    return true
  },
  items
]

const names = (option: string): Rule =>
  listOf(
    option,
    'names such as "ssn"',
    (key) => nameIn(key) === undefined && `${JSON.stringify(key)}`
  )

const isPattern = (pattern: unknown): boolean => {
  const { source, flags } = Object(pattern) as Partial<RegExp>
  return source !== undefined && flags !== undefined
}

/** A Map or a list would be taken for no masks at all. */
const isMasks = (masks: unknown): boolean =>
  tagOf(masks) === '[object Object]' &&
  Object.keys(masks as object).every((name) => wordsOf(name).length > 0)

/** An option that is silently ignored would leave its secrets in the log. */
const optionRules = (): Record<keyof RedactOptions, Rule> => ({
  keys: names('keys'),
  patterns: listOf(
    'patterns',
    'regular expressions',
    (each) => !isPattern(each) && `a ${typeof each}`
  ),
  except: names('except'),
  masks: [isMasks, 'masks by name, such as { phone: Mask.keepLast(2) }'],
  defaults: anything
})

const byPatterns = (patterns: ReadonlyArray<RegExp>): Redaction => {
  const hide = (match: string): string => (match === '' ? '' : REDACTED)
  const text = (raw: string): string =>
    patterns.reduce((rest, pattern) => rest.replace(pattern, hide), raw)
  const key = cached((key): Verdict => {
    const shown = text(key)
    return shown !== key && { key: shown, secret: false }
  })
  return { text, key }
}

/** RuleTables take milliseconds to prepare, and encoders keep their caches for each redaction. */
const prepared = /* @__PURE__ */ new Map<string, Redaction>()
const MOST_PREPARED = 32

const prepare = (signature: string, make: () => Redaction): Redaction => {
  const redaction = prepared.get(signature) ?? make()
  // The one that was asked for longest ago comes first.
  prepared.delete(signature)
  if (prepared.size >= MOST_PREPARED) prepared.delete(prepared.keys().next().value as string)
  prepared.set(signature, redaction)
  return redaction
}

const maskIds = /* @__PURE__ */ new WeakMap<Mask, number>()
let lastMaskId = 0

const idOf = (mask: Mask): number => {
  if (!maskIds.has(mask)) maskIds.set(mask, ++lastMaskId)
  return maskIds.get(mask) as number
}

/** Equal options give the same `signature`. */
export const makeRedaction = (
  options: RedactOptions
): { readonly redaction: Redaction; readonly signature: string } => {
  const isObject = typeof options === 'object' && options !== null && !Array.isArray(options)
  must(isObject, 'expected options such as { keys: ["ssn"] }')
  checkOptions('redact', options, optionRules())
  const keys = (options.keys ?? []).map(nameIn) as Array<string>
  const except = (options.except ?? []).map(nameIn) as Array<string>
  const patterns = (options.patterns ?? []).map(
    ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, '')}g`)
  )
  const masks = Object.entries(options.masks ?? {}).map(
    ([name, mask]) => [wordsOf(name).join(''), checkedMask(`redact: masks.${name}`, mask)] as const
  )
  const rules = options.defaults === false ? NO_RULES : defaultRules
  const ofRules = JSON.stringify([rules === NO_RULES, keys, except])
  const others = [...patterns.map(String), ...masks.map(([name, mask]) => [name, idOf(mask)])]
  const signature = ofRules + JSON.stringify(others)
  const redaction = prepare(signature, () => {
    const byRules = prepare(ofRules, () => applyRules(rules, keys, except))
    const hides = patterns.length === 0 ? byRules : bothRedactions(byRules, byPatterns(patterns))
    return masks.length === 0 ? hides : masksByKey(hides, new Map(masks))
  })
  return { redaction, signature }
}

const bothMasks = (a: Mask | undefined, b: Mask | undefined): Mask | undefined =>
  a === undefined || b === undefined || a === b ? (a ?? b) : (text): string => b(a(text))

const bothVerdicts = (key: string, first: Verdict, second: Verdict): Verdict => {
  const [a, b] = [rulingOf(first), rulingOf(second)]
  const verdict = {
    key,
    secret: a.secret || b.secret,
    keepsEmpty: [a, b].every(({ secret, keepsEmpty }) => !secret || keepsEmpty),
    condition: either(a.condition, b.condition),
    readsSiblings: a.readsSiblings || b.readsSiblings
  }
  return withMask(key, verdict, bothMasks(maskOf(first), maskOf(second)))
}

export const bothRedactions = (first: Redaction, second: Redaction): Redaction => {
  if (first === second) return first
  const text = (raw: string): string => second.text(first.text(raw))
  return {
    text,
    key: (key) => {
      const [a, b] = [first.key(key), second.key(key)]
      return typeof a === 'boolean' && typeof b === 'boolean'
        ? a || b
        : bothVerdicts(text(key), a, b)
    },
    item:
      first.item && second.item
        ? (previous): Condition | undefined =>
            either(first.item?.(previous), second.item?.(previous))
        : (first.item ?? second.item)
  }
}
