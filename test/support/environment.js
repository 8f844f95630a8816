// Node's environment, without four things that make jest slow.

const { AsyncLocalStorage } = require('node:async_hooks')
const { setFlagsFromString } = require('node:v8')
const vm = require('node:vm')
const { TestEnvironment } = require('jest-environment-node')

// In jest's sandbox each read of a global such as `Math` is a slow call out of the engine. A
// constant of the same name in the sandbox's top scope is read directly.
// Not `Date`, timers or others that tests replace.
const NAMES = `Array, ArrayBuffer, BigInt, Boolean, Buffer, DataView, Function, Int32Array,
  JSON, Map, Math, Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, Uint8Array,
  Uint32Array, WeakMap, WeakSet`

// V8 optimises the library again in each sandbox, and inlining takes most of that time.
setFlagsFromString('--no-turbo-inlining')

// On Node 20 each storage that has run slows every promise, in all later test files of the worker.
const storages = new Set()
const { run } = AsyncLocalStorage.prototype
AsyncLocalStorage.prototype.run = function (...args) {
  storages.add(this)
  return run.apply(this, args)
}

// Jest compiles every module again for each test file. One `Script` can run in all their sandboxes.
const scripts = new Map()
const { compileFunction } = vm
vm.compileFunction = (code, params, options) => {
  if (options?.parsingContext === undefined || code.startsWith('#!'))
    return compileFunction(code, params, options)
  const { filename, parsingContext } = options
  if (scripts.get(filename)?.code !== code) {
    const wrapped = `(function (${params}) {\n${code}\n})`
    scripts.set(filename, { code, script: new vm.Script(wrapped, { filename, lineOffset: -1 }) })
  }
  return scripts.get(filename).script.runInContext(parsingContext)
}

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup()
    vm.runInContext(`const { ${NAMES} } = globalThis`, this.context)
  }

  async teardown() {
    storages.forEach((storage) => storage.disable())
    storages.clear()
    await super.teardown()
  }
}
