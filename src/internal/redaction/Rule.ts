// The default rules are four tables in `rules/`, and these are their rows. The tests hold an example
// of what each row hides, and fail for a row that has none.

import type { Condition } from '../loggable/walk/Redaction'

/** Names of secrets, whether as keys, in text or beside a value. The first row that fits decides. */
export interface NameRule {
  /** Separated by commas. A name fits if it ends in one, or in one and then qualifiers. */
  readonly names: string
  /**
   * For short names: a `word` must start a word, and a `last word` also takes no qualifier. An
   * `any word` may be followed by other words too; it needs `when`, and is tried last.
   */
  readonly as?: 'word' | 'last word' | 'any word'
  /** A further test of the name as it is written. */
  readonly spelling?: (name: string) => boolean
  /** Which values are secrets. Without it, all are. */
  readonly when?: (value: unknown) => boolean
}

/** What the name rules say of one name. `when` is as in the rule. */
export interface SecretName {
  readonly when: ((value: unknown) => boolean) | undefined
  /** Whether the name is also common in text that holds no secret, as `pass` and `jwt` are. */
  readonly ambiguous: boolean
  /** Whether it is one of the user's `keys`, under which even `null` and empty text are hidden. */
  readonly isUserKey?: boolean
}

export type NameLookup = (name: string) => SecretName | undefined

/** The name of a secret, where it was found in text. */
export interface FoundName {
  readonly text: string
  readonly start: number
  readonly end: number
  readonly ambiguous: boolean
}

/** A start and an end in text. */
export type Range = readonly [start: number, end: number]

/** Finds the value at `start`. To keep time linear, it reads far only if it returns what it read. */
export type ValueFinder = (text: string, start: number, name: FoundName) => Range | undefined

/** One syntax for a name and its value in text. The first row that finds a value decides. */
export interface SyntaxRule {
  /** A sticky pattern for what stands between the name and the value. */
  readonly separator: RegExp
  readonly value: ValueFinder
}

/** One text, and the secrets that have been found in it so far. */
export interface Search {
  readonly text: string
  readonly lookup: NameLookup
  readonly ranges: Array<Range>
}

/**
 * Adds what it finds at a hint to the search. It returns how far it has read, and is not called
 * again for a hint that ends there or before. `start` holds only for a hint without wildcards.
 */
export type Finder = (search: Search, start: number, end: number) => number

/** The secrets that the hints in `start`, by default all of `text`, lead to, and how far each rule read. */
export type Scan = (
  text: string,
  start?: string
) => { readonly ranges: Array<Range>; readonly read: ReadonlyArray<number> }

/** Secrets in text that are known by their shape. */
export interface ShapeRule {
  /** `Prefilter` hints, one of which is in all text that the rule changes. */
  readonly hints: ReadonlyArray<string>
  readonly find: Finder
}

/** Values that are secrets because of what is around them. */
export interface ContextRule {
  /** The exact keys that it applies to, or `item` for what follows a string in an array. */
  readonly keys: ReadonlyArray<string> | 'item'
  /** Is given the key, or the item before. */
  readonly condition: (key: string, lookup: NameLookup) => Condition | undefined
}

export interface RuleTables {
  readonly names: ReadonlyArray<NameRule>
  readonly syntax: ReadonlyArray<SyntaxRule>
  readonly shapes: ReadonlyArray<ShapeRule>
  readonly context: ReadonlyArray<ContextRule>
}
