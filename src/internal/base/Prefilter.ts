// Finds many short hints in text in one pass, which a regular expression with as many alternatives
// cannot. A state of the automaton is a set of places in the hints, and is made when text first
// reaches it.

/** A column for each ASCII character. The last one also stands for every other character. */
export const COLUMNS = 128
/** A state is the offset of its row. Row 0 is all zeros, so it is never left. */
export const START = COLUMNS

/** Stands between hints, and matches no character. */
const END = '¶'
const NON_LETTER = '#'

/** The characters that a wildcard for a run matches. */
const runOf = (symbol: string | undefined): RegExp | undefined =>
  symbol === '*' ? /[-_]/ : symbol === '␣' ? /[-_. ]/ : symbol === '…' ? /[^\s"@]/ : undefined

/** A hint that was found, and the index after its last character. */
export interface Hit<A> {
  readonly hint: A
  end: number
}

interface State<A> {
  /** The indexes in `source` of what can match next. */
  readonly places: ReadonlyArray<number>
  /** The hints that the last character completed. */
  readonly found: ReadonlyArray<A>
}

const NOWHERE: State<never> = { places: [], found: [] }

/**
 * Hints ignore ASCII case. `#` is a character that is no ASCII letter, or the end of the text.
 * Between two characters, `*` is any run of `-` and `_`, `␣` any run of those, dots and spaces, and
 * `…` any run without white space, `"` or `@`.
 */
export class Prefilter<A extends { readonly text: string } = { readonly text: string }> {
  /**
   * At `state + code`, the next state, or 0 if a hint ends there or the step is not yet known. So
   * text that leads from `START` to a state other than 0 holds no hint, except one whose `#` is the
   * end of the text. The encoders of other copies of the package read this table too.
   */
  misses: Int32Array = new Int32Array(64 * COLUMNS)
  /** The known steps that end a hint. */
  readonly #hittingSteps = new Map<number, number>()
  /** All hints, with `END` before and after each. */
  #source = END
  readonly #hintEndingAt = new Map<number, A>()
  readonly #rows: Array<State<A>> = [NOWHERE, NOWHERE]
  readonly #states = new Map<string, number>()

  constructor(hints: ReadonlyArray<A>) {
    for (const hint of hints) {
      this.#source += hint.text.toLowerCase() + END
      this.#hintEndingAt.set(this.#source.length - 1, hint)
    }
  }

  /** Every hint in the text, in the order of their ends. */
  find(text: string): Array<Hit<A>> {
    const hits: Array<Hit<A>> = []
    let state = START
    for (let i = 0; i < text.length; i++) {
      const at = state + Math.min(text.charCodeAt(i), COLUMNS - 1)
      state = this.misses[at] || this.step(at, i, hits)
    }
    // The end of the text counts as the character 0.
    if (this.misses[state] === 0) this.step(state, text.length, hits)
    return hits
  }

  /** Takes a step that `misses` does not have, at this index of the text. */
  protected step(at: number, index: number, hits: Array<Hit<A>>): number {
    const state = this.#next(at)
    for (const hint of this.#rowAt(state).found) hits.push({ hint, end: index + 1 })
    return state
  }

  #next(at: number): number {
    return this.misses[at] || (this.#hittingSteps.get(at) ?? this.#learn(at))
  }

  #rowAt(at: number): State<A> {
    return this.#rows[(at / COLUMNS) | 0] as State<A>
  }

  #learn(at: number): number {
    const source = this.#source
    const code = at % COLUMNS
    const char = String.fromCharCode(code).toLowerCase()
    const isLetter = char >= 'a' && char <= 'z'
    const places: Array<number> = []
    const reach = (place: number): void => {
      if (!places.includes(place)) places.push(place)
      // A run may be empty.
      if (runOf(source[place]) !== undefined) reach(place + 1)
    }
    for (const place of this.#rowAt(at).places) {
      const symbol = source[place]
      const run = runOf(symbol)
      if (run !== undefined) {
        if (run.test(char)) reach(place)
      } else if (symbol === NON_LETTER ? !isLetter : symbol === char) reach(place + 1)
    }
    const isFirst = at === START + code
    if (isFirst) for (let i = -1; (i = source.indexOf(END + char, i + 1)) >= 0;) reach(i + 2)
    // Most steps continue no hint, and so end where the character leads from `START`.
    const begun = isFirst ? START : this.#next(START + code)
    const state = places.length === 0 ? begun : this.#stateOf(begun, places)
    if (this.#rowAt(state).found.length > 0) this.#hittingSteps.set(at, state)
    // Both cases of a letter lead to the same state.
    else this.misses[at] = this.misses[isLetter ? at ^ 0x20 : at] = state
    return state
  }

  /** The state with the places of `base` and these. */
  #stateOf(base: number, more: Array<number>): number {
    const name = `${base} ${more.sort((a, b) => a - b).join()}`
    const known = this.#states.get(name)
    if (known !== undefined) return known
    const state = this.#rows.length * COLUMNS
    const places = [...new Set([...this.#rowAt(base).places, ...more])].sort((a, b) => a - b)
    const found = places.flatMap((place) => this.#hintEndingAt.get(place) ?? [])
    this.#states.set(name, state)
    this.#rows.push({ places, found })
    if (state === this.misses.length) {
      const larger = new Int32Array(2 * state)
      larger.set(this.misses)
      this.misses = larger
    }
    return state
  }
}
