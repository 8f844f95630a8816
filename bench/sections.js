// What is measured besides the table. Each section gives one sentence.

const { spawnSync } = require('node:child_process')
const { join } = require('node:path')
const { bestOf, probe } = require('./measure')
const { oldestNode } = require('./nodes')
const { peers } = require('./peers')
const { figure, times } = require('./table')
const { GROWTH } = require('./workloads')

const list = (items) => new Intl.ListFormat('en-GB').format(items)

/** The least time that probes/start.js takes: with contralog, with pino, with neither. */
const startMillis = (node) => {
  const loggers = ['contralog', 'pino', 'none']
  const best = loggers.map(() => Infinity)
  for (let round = 0; round < 25; round++) {
    loggers.forEach((logger, i) => {
      // With no variables: one such as NODE_EXTRA_CA_CERTS slows every start, which hides the gap.
      const options = { env: {}, encoding: 'utf8' }
      const probed = [join(__dirname, 'probes/start.js'), logger]
      const { stdout, stderr } = spawnSync(node, probed, options)
      if (!stdout.includes('listening')) throw new Error(`${logger} wrote no record`)
      if (!(Number(stderr) > 0)) throw new Error(`${logger} gave no time: ${stderr}`)
      best[i] = Math.min(best[i], Number(stderr))
    })
  }
  return best
}

const sections = {
  peers: async () => {
    const names = Object.keys(peers)
    const variants = ['contralog buffered', ...names].map((contender) => ({
      contender,
      workload: 'sites'
    }))
    const [ours, ...theirs] = await bestOf(variants)
    const each = names.map((name, i) => `${times(theirs[i], ours)} times as fast as ${name}`)
    return `**Other loggers.** On the 40 call sites, buffered contralog is ${list(each)}.`
  },

  growth: async () => {
    const each = []
    for (const [name, sizes] of Object.entries(GROWTH)) {
      const variants = sizes.map((size) => ({
        contender: 'contralog buffered',
        workload: name + size
      }))
      const [small, large] = await bestOf(variants)
      each.push(`${times(large, small)} times as much for ${name} (${sizes.join(' to ')})`)
    }
    return `**Growth.** Ten times the work costs ${list(each)}.`
  },

  memory: () => {
    const peaks = (output) =>
      list([1e6, 1e7].map((count) => figure(probe('memory', [output, count]) / 2 ** 20)))
    return `**Memory.** For 1 million and 10 million records, the process peaks at ${peaks('file')} MiB with a file, and at ${peaks('stalled')} MiB with an output that never answers.`
  },

  start: () => {
    const onNode = (node) => {
      const [ours, pino, nothing] = startMillis(node)
      return `${figure(ours)} ms, against pino's ${figure(pino)} (${times(pino, ours)} times as fast) and ${figure(nothing)} with no logger`
    }
    return `**Start.** From the start of a process that loads \`fp-ts/function\` to its first record through \`Node.start\` takes ${onNode(process.execPath)}. On Node 20 it takes ${onNode(oldestNode())}.`
  },

  bundle: () => {
    const [subpaths, root] = ['subpaths', 'root'].map((by) => figure(probe('bundle', [by]) / 1000))
    return `**Bundle.** Under esbuild, \`Log\`, \`Interpreter.json\` and \`redact\` for a browser are ${subpaths} kB with subpath imports, and ${root} kB from the root entry, minified and gzipped.`
  }
}

module.exports = { sections }
