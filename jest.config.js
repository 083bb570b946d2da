/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/spec'],
  testMatch: ['**/*.spec.ts'],
  // Specs are only transpiled. Those about types run the compiler themselves.
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        tsconfig: {
          target: 'ES2022',
          module: 'CommonJS',
          moduleResolution: 'Node10',
          esModuleInterop: true,
          isolatedModules: true,
        },
      },
    ],
    '\\.mjs$|/devalue/.*\\.js$': '<rootDir>/spec/angular/support/to-commonjs.mjs',
  },
  // Angular and devalue ship ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!@angular/|devalue/)'],
  // The source names its imports as they are once built.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  restoreMocks: true,
  testTimeout: 60_000,
};
