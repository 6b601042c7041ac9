import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('a file without traffic is an error, but not one that could not be read', () => {
  const folder = sandbox({ 'data.json': '{"a": 1}', 'broken.json': '{"a": ' });
  const { status, stdout, stderr } = folder.cassette(['inspect', 'data.json', 'broken.json']);
  expect(status).toBe(2);
  expect(stderr).toContain('data.json: it holds no recorded traffic');
  expect(stdout).toBe('1 file could not be fully read.\n');
});
