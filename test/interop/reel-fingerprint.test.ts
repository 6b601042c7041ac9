import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reelFingerprint } from '../../src/recorders/reel/fingerprint.js';
import { PROJECT } from '../support/sandbox.js';

const HASH_EACH_LINE = `
import importlib, json, sys
for line in sys.stdin:
    provider, path, body = json.loads(line)
    adapter = importlib.import_module("reel.adapters." + provider).adapter
    print(adapter.fingerprint(body.encode(), endpoint=path))
`;

const text = fc.string({ unit: 'binary', maxLength: 4 });
const key = fc.oneof(text, fc.constantFrom('stream', 'user', 'metadata', 'store', '10', '9', '\uffff', '😀'));

/** JSON as text, since a JavaScript value has no `1.0`, big integer or repeated key. */
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('null', 'true', '1.0', '-0', '-0.0', '1E5', '1e16', '1e15', '0.0001', '0.00001', '1.50', '1e400'),
    fc.bigInt().map(String),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    text.map((each) => JSON.stringify(each)),
    fc.array(tie('json'), { maxLength: 4 }).map((items) => `[${items.join(', ')}]`),
    fc
      .array(fc.tuple(key, tie('json')), { maxLength: 5 })
      .map((members) => `{${members.map(([name, value]) => `${JSON.stringify(name)} :${value}`).join()}}`),
  ),
}));

test("our fingerprint is the one that Reel's own adapters take", () => {
  const body = fc.oneof(
    { arbitrary: json, weight: 9 },
    { arbitrary: fc.constantFrom('', 'a=1', '{"a":', '\ufeff{"a":1}'), weight: 1 },
  );
  const requests = fc.sample(
    fc.tuple(fc.constantFrom('openai', 'anthropic', 'gemini'), fc.constantFrom('/v1/x', '/é'), body),
    { seed: 8, numRuns: 3000 },
  );
  const input = requests.map((request) => JSON.stringify(request)).join('\n');
  const python = join(PROJECT, 'test/interop/.venv/bin/python');
  const theirs = execFileSync(python, ['-X', 'utf8', '-c', HASH_EACH_LINE], { input }).toString().trim().split('\n');
  expect(theirs).toHaveLength(requests.length);
  expect(
    requests.filter(
      ([provider, path, content], at) => reelFingerprint(provider, path, Buffer.from(content)) !== theirs[at],
    ),
  ).toEqual([]);
});
