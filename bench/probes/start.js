// Writes one record, and then the milliseconds since the process began. With every logger, it loads
// what `pipe` needs.

require('fp-ts/function')

const programs = {
  contralog: () => {
    const load = require('node:module').createRequire(`${__dirname}/../../package.json`)
    const logger = load('contralog/node').start()
    load('contralog').Log.info('listening', { port: 3000 })({ logger })()
  },
  pino: () => require('pino')().info({ port: 3000 }, 'listening'),
  none: () => require('node:fs').writeSync(1, 'listening\n')
}

programs[process.argv[2]]()
// To standard error, since pino's record may reach standard output later.
require('node:fs').writeSync(2, `${performance.now()}`)
