import { existsSync, readFileSync, statfsSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 120_000, hookTimeout: 600_000 };
const SLOW = 'test/**/*.slow.test.ts';

/** Every safe write waits for the disk, so sandboxes go in memory where there is room and programs may run from it. */
function memoryFolder() {
  const folder = '/dev/shm';
  if (process.env.TMPDIR || process.platform !== 'linux' || !existsSync(folder)) return {};
  const { bavail, bsize } = statfsSync(folder);
  const mounts = readFileSync('/proc/mounts', 'utf8').split('\n');
  const runsHooks = !mounts.findLast((mount) => mount.includes(` ${folder} `))?.includes('noexec');
  return runsHooks && bavail * bsize > 2 ** 30 ? { TMPDIR: folder } : {};
}

/** Node reads these certificates at every start, which can triple it. These tests reach no host that needs them. */
const offline = { NODE_EXTRA_CA_CERTS: '' };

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
          // A worker loads the source once for all of its files.
          isolate: false,
          env: { ...memoryFolder(), ...offline, CASSETTE_TEST_PROCESS: process.env.CASSETTE_TEST_PROCESS ?? 'shared' },
          ...timeouts,
        },
      },
      { test: { name: 'slow', include: [SLOW], env: memoryFolder(), ...timeouts, testTimeout: 600_000 } },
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
