// `FOLDER=service npm run mutate` mutates src/internal/service, and runs the tests that mirror it.

const { projects } = require('./jest.config')

const folder = process.env.FOLDER
if (!folder) throw new Error('FOLDER is not set (expected a folder of src/, such as service)')

const unit = projects.find(({ displayName }) => displayName === 'unit')

module.exports = {
  mutate: [`src/**/${folder}/**/*.ts`],
  plugins: ['./mutation/node_modules/@stryker-mutator/jest-runner/dist/src/index.js'],
  testRunner: 'jest',
  jest: {
    config: {
      ...unit,
      globalSetup: '<rootDir>/mutation/setup.js',
      // Stryker resolves this path itself, and does not know `<rootDir>`.
      testEnvironment: './mutation/environment.js',
      testMatch: [`**/test/**/${folder}/**/*.test.ts`]
    },
    configFile: 'package.json',
    enableFindRelatedTests: false
  },
  incremental: true,
  incrementalFile: `reports/mutation/${folder}.json`,
  ignorePatterns: ['/bench', '/dist', '/docs', '/reports'],
  disableTypeChecks: false,
  reporters: ['progress-append-only', 'clear-text', 'html'],
  clearTextReporter: { reportMutants: false, reportTests: false },
  thresholds: { high: 90, low: 85 }
}
