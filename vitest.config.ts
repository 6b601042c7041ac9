import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 120_000, hookTimeout: 600_000 };
const SLOW = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    // Most of the time goes to waiting for the CLI.
    maxWorkers: '100%',
    projects: [
      { test: { name: 'patterns', include: ['bench/*.test.ts'], testTimeout: 600_000 } },
      {
        test: {
          name: 'default',
          include: ['test/**/*.test.ts'],
          exclude: [SLOW, 'test/{tools,interop,browser}/**'],
          ...timeouts,
        },
      },
      { test: { name: 'slow', include: [SLOW], ...timeouts, testTimeout: 600_000 } },
      { test: { name: 'tools', include: ['test/tools/*.test.ts'], ...timeouts, testTimeout: 600_000 } },
      {
        test: {
          name: 'interop',
          include: ['test/interop/*.test.ts'],
          globalSetup: 'test/interop/support/install.ts',
          ...timeouts,
        },
      },
      {
        test: {
          name: 'browser',
          include: ['test/browser/*.test.ts'],
          globalSetup: 'test/browser/install.ts',
          ...timeouts,
        },
      },
    ],
  },
});
