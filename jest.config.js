const { sources, specifierOf } = require('./scripts/entries')

const shared = {
  testEnvironment: '<rootDir>/test/support/environment.js',
  transform: { '\\.ts$': ['<rootDir>/test/support/transform.js', { bundled: false }] },
  moduleNameMapper: {
    '^#optional/(.*)$': '<rootDir>/src/internal/$1.ts',
    '^#platform$': '<rootDir>/src/integrations/node/platform.ts',
    '^#require$': '<rootDir>/src/integrations/node/require.ts',
    '^#stdout$': '<rootDir>/src/integrations/node/standardOutput.ts',
    ...Object.fromEntries(
      Object.entries(sources).map(([name, source]) => [
        `^${specifierOf(name)}$`,
        `<rootDir>/${source}.ts`
      ])
    )
  },
  roots: ['<rootDir>/src', '<rootDir>/laws', '<rootDir>/test']
}

/** The library as one file, which is quicker to load, but has no coverage. */
const bundled = process.argv.includes('--coverage')
  ? {}
  : {
      globalSetup: '<rootDir>/test/support/bundle.js',
      transform: { '\\.ts$': ['<rootDir>/test/support/transform.js', { bundled: true }] }
    }

/** These spend their time on real processes, servers and waits. No law is among them. */
const slow = [
  'cli/{follow,inputs}',
  'examples/*',
  'integrations/http/{crash,ending,servers}',
  'integrations/{node,stores}/*',
  'integrations/otel/{exporter,otelInterpreter,otlp}',
  'internal/loggable/live',
  'internal/output/http/{httpAnswers,httpSplit}'
].map((name) => `**/test/${name}.test.ts`)

module.exports = {
  testTimeout: 60_000,
  maxWorkers: '100%',
  // A worker with a large heap needs more than the default 500 ms to exit, even with no handle open.
  workerGracefulExitTimeout: 10_000,
  collectCoverageFrom: ['src/**/*.ts'],
  coverageReporters: ['text'],
  coverageThreshold: { global: { lines: 95 } },
  projects: [
    {
      ...shared,
      ...bundled,
      displayName: 'unit',
      testMatch: ['**/test/**/*.test.ts', ...slow.map((glob) => `!${glob}`)],
      testPathIgnorePatterns: ['/test/system/']
    },
    { ...shared, ...bundled, displayName: 'slow', testMatch: slow },
    {
      // Hosts other than Node have no fast path, and must write the same bytes.
      ...shared,
      displayName: 'plain',
      moduleNameMapper: {
        '^#optional/': '<rootDir>/src/internal/plain.ts',
        ...shared.moduleNameMapper
      },
      testMatch: [
        '**/test/internal/{base,format,loggable,record,redaction}/**/*.test.ts',
        '**/test/internal/interpreter/{json,redact}.test.ts',
        '**/test/internal/delivery/tee.test.ts'
      ]
    },
    { ...shared, displayName: 'system', testMatch: ['**/test/system/**/*.test.ts'] }
  ]
}
