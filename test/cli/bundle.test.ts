import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadBundle } from '../../dist/cli/bundle.js';
import { folderAt, PROJECT, sandbox } from '../support/sandbox.js';

function installedCopy() {
  const [copy, project] = [sandbox(), folderAt(PROJECT)];
  for (const name of ['dist/cli', 'package.json']) cpSync(project.path(name), copy.path(name), { recursive: true });
  symlinkSync(project.path('node_modules'), copy.path('node_modules'));
  const bytecode = `dist/cli/${readdirSync(copy.path('dist/cli')).find((name) => name.endsWith('.bytecode'))}`;
  return { copy, bytecode, help: () => copy.must(process.execPath, ['dist/cli/main.js', '--help']) };
}

test('the bytecode that the build saved is used', () => {
  expect(loadBundle().usesBytecode).toBe(true);
});

test('damaged or unreadable bytecode is passed over', () => {
  const { copy, bytecode, help } = installedCopy();
  const saved = copy.bytes(bytecode);
  // The first keeps the header, which is all that V8 looks at.
  for (const damaged of [Buffer.from(saved).fill(0xff, 64, 4096), saved.subarray(0, 1000), '']) {
    copy.write({ [bytecode]: damaged });
    expect(help()).toContain('Usage: cassette');
  }
  rmSync(copy.path(bytecode));
  mkdirSync(copy.path(bytecode));
  expect(help()).toContain('Usage: cassette');
});

test('bytecode of another source of the same length is passed over', () => {
  const { copy, help } = installedCopy();
  copy.write({ 'dist/cli/start.cjs': copy.read('dist/cli/start.cjs').replace('Exit codes:', 'EXIT CODES:') });
  expect(help()).toContain('EXIT CODES:');
});
