// Stryker's jest runner goes on after a test has killed a mutant. This skips the remaining tests.

const Environment = require('../test/support/environment')

let killed

module.exports = class extends Environment {
  handleTestEvent({ name, test }) {
    const mutant = process.env.__STRYKER_ACTIVE_MUTANT__
    if (mutant === undefined) return
    if (name === 'test_fn_failure') killed = mutant
    if (name === 'test_start' && killed === mutant) test.mode = 'skip'
  }
}
