// The bundle holds every mutant, each behind a switch, so one build serves all the runs of a process.

const bundle = require('../test/support/bundle')

module.exports = () => {
  if (!process.env.LIBRARY_BUNDLE) bundle()
}
