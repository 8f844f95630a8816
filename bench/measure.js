const { execFileSync, fork } = require('node:child_process')
const { once } = require('node:events')
const { join } = require('node:path')

/** How many times each contender starts afresh, since the compiler's choices differ between starts. */
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 4)
const TURNS = 10
const TURN = { millis: 30, runs: 1 }
const WARM_UP = { millis: 800, runs: 20_000 }

const startWorker = ({ contender, workload, env, execPath }) => {
  const options = { env: { ...process.env, ...env }, execPath }
  const child = fork(join(__dirname, 'worker.js'), [contender, workload], options)
  const ended = once(child, 'exit').then(([code]) => {
    if (code !== 0) throw new Error(`${contender} failed on ${workload}`)
  })
  return {
    turn: (least) => (child.send(least), Promise.race([once(child, 'message'), ended])),
    finish: () => (child.send('finish'), ended)
  }
}

/** The best nanoseconds per run of each variant. Each has its own process, and they take turns. */
const bestOf = async (variants) => {
  const best = variants.map(() => Infinity)
  for (let round = 0; round < ROUNDS; round++) {
    const workers = variants.map(startWorker)
    await Promise.all(workers.map((worker) => worker.turn(WARM_UP)))
    for (let turn = 0; turn < TURNS; turn++) {
      for (const [index, worker] of workers.entries()) {
        const [nanos] = await worker.turn(TURN)
        best[index] = Math.min(best[index], nanos)
      }
    }
    await Promise.all(workers.map((worker) => worker.finish()))
  }
  return best
}

/** The number that a script of probes/ prints. */
const probe = (name, args) => {
  const command = [join(__dirname, 'probes', `${name}.js`), ...args.map(String)]
  return Number(execFileSync(process.execPath, command, { stdio: [0, 'pipe', 2] }))
}

module.exports = { bestOf, probe, ROUNDS, TURNS }
