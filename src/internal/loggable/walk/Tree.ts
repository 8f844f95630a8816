import type { Json } from 'fp-ts/Json'
import { IS_PAIR } from '../../base/contract'
import { measure, type Renderer } from './Renderer'

/** A rendered value. Objects are Maps, where any key is safe and order is kept. */
export type Tree = string | number | boolean | null | Array<Tree> | Map<string, Tree>

/** The `[key, value]` of a map, marked so that a copy can still be redacted by its key. */
class Pair extends Array<Tree> {
  get [IS_PAIR](): true {
    return true
  }
}

/** Another copy of the package may have made the pair. */
export const isPair = (value: object): value is Pair => IS_PAIR in value

/**
 * An object with the key `[Truncated]` has lost fields, which a rule may need. Where they are known,
 * they are here, by the Map that stands for the object.
 */
export const lostFields = /* @__PURE__ */ new WeakMap<object, ReadonlyMap<string, unknown>>()

export const shareLostFields = (from: unknown, to: object): void => {
  const lost = lostFields.get(from as object)
  if (lost !== undefined) lostFields.set(to, lost)
}

interface Frame {
  readonly node: Array<Tree> | Map<string, Tree>
  readonly start: number
  key: string
  /** Where the latest item began, for `rewind`. */
  latest: number
}

/** Builds a `Tree`, for snapshots and for formats that rearrange a record. */
export class TreeRenderer implements Renderer {
  size = 0
  readonly #top: Array<Tree> = []
  #frame: Frame = { node: this.#top, start: -1, key: '', latest: -1 }
  readonly #outer: Array<Frame> = []

  /** `bytesOf` says how much of `size` a key or a string takes. */
  constructor(private readonly bytesOf = (text: string): number => measure(text, Infinity).bytes) {}

  /** The innermost open object or array. */
  get node(): object {
    return this.#frame.node
  }

  get result(): Tree | undefined {
    return this.#top[0]
  }

  key(key: string): void {
    this.#frame.key = key
    this.size += this.bytesOf(key) + 3
  }
  string(value: string): void {
    this.#add(value, this.bytesOf(value) + 3)
  }
  number(value: number): void {
    // JSON has no negative zero.
    this.#add(value === 0 ? 0 : value, String(value).length + 1)
  }
  boolean(value: boolean): void {
    this.#add(value, value ? 5 : 6)
  }
  null(): void {
    this.#add(null, 5)
  }
  beginObject(): void {
    this.#begin(new Map())
  }
  endObject(): void {
    this.endArray()
  }
  beginArray(isPair: boolean): void {
    this.#begin(isPair ? new Pair() : [])
  }
  endArray(): void {
    const { node, start } = this.#frame
    this.#frame = this.#outer.pop() as Frame
    this.#add(node, this.size === start + 1 ? 2 : 1)
    this.#frame.latest = start
  }

  rewind(size: number): void {
    while (this.#frame.start >= size) this.#frame = this.#outer.pop() as Frame
    if (this.#frame.latest >= size) {
      if (Array.isArray(this.#frame.node)) this.#frame.node.pop()
      else this.#frame.node.delete(this.#frame.key)
      this.#frame.latest = -1
    }
    this.size = size
  }

  /** Takes bytes off `size`. What has been added can then no longer be rewound. */
  discount(bytes: number): void {
    this.size -= bytes
    this.#frame.latest = -1
  }

  #begin(node: Frame['node']): void {
    this.#outer.push(this.#frame)
    this.#frame = { node, start: this.size++, key: '', latest: -1 }
  }

  #add(value: Tree, bytes: number): void {
    const { node, key } = this.#frame
    if (Array.isArray(node)) node.push(value)
    else {
      // A field that overrides an annotation takes its own place, not the annotation's.
      node.delete(key)
      node.set(key, value)
    }
    this.#frame.latest = this.size
    this.size += bytes
  }
}

export const treeToJson = (tree: Tree): Json =>
  tree instanceof Map
    ? Object.fromEntries(Array.from(tree, ([key, value]) => [key, treeToJson(value)]))
    : Array.isArray(tree)
      ? Array.from(tree, treeToJson)
      : tree

/** Deeper values are not searched, which bounds the stack. */
export const MAX_SEARCH_DEPTH = 256

const childOf = (parent: object, key: string): unknown =>
  parent instanceof Map
    ? parent.get(key)
    : Object.prototype.propertyIsEnumerable.call(parent, key)
      ? (parent as Record<string, unknown>)[key]
      : undefined

/**
 * Whether `test` passes a value at a path such as `user.id`, in JSON or in a tree. A key may itself
 * have dots, so every split is tried. In an array every item counts, unless the path has an index.
 */
export const someAt = (
  value: unknown,
  path: string,
  test: (found: unknown) => boolean,
  depth = 0
): boolean => {
  if (typeof value !== 'object' || value === null || depth > MAX_SEARCH_DEPTH) return false
  const whole = childOf(value, path)
  if (whole !== undefined && test(whole)) return true
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    if (someAt(childOf(value, path.slice(0, dot)), path.slice(dot + 1), test, depth + 1))
      return true
  }
  return Array.isArray(value) && value.some((item) => someAt(item, path, test, depth + 1))
}

export const valuesAt = (value: unknown, path: string): Array<unknown> => {
  const values: Array<unknown> = []
  someAt(value, path, (found) => (values.push(found), false))
  return values
}
