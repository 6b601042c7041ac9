import { generateKeyPairSync } from 'node:crypto';
import { zipSync } from 'fflate';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { hooked, stage } from '../support/hooked.js';
import { leaky, vcrpy, withJson } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';

const [DIGITS, OTHER] = ['12345678901234567890', 'abcd1234e56789012345'];
const NEW = [{ fingerprint: DIGITS }, { fingerprint: OTHER }];
const OLD = { value: 'qa' };

function isSubsequence(part, whole) {
  let at = 0;
  for (const character of whole) if (character === part[at]) at++;
  return at === part.length;
}

test.each([
  ['yaml', '', NEW],
  ['yaml', '# only a comment', NEW],
  ['yaml', '---\n# ours\ndisable: phone   # too many\n\n# allow:\n#   - {value: x}\n', NEW],
  ['yaml', 'allow: # none yet\n#  - {value: x}\ndisable: phone\n', NEW],
  ['yaml', 'allow:\n- value: qa # ours\n\n# next\ndisable: phone\n', [OLD, ...NEW]],
  ['yaml', '\ufeffallow:\r\n    - {value: qa}', [OLD, ...NEW]],
  ['yaml', 'allow: [{value: qa}] # flow\n', [OLD, ...NEW]],
  ['yaml', 'allow: []\n', NEW],
  ['yaml', '{disable: phone}\n', NEW],
  ['json', '{}', NEW],
  ['json', '{\n\t"disable": "phone"\n}\n', NEW],
  ['json', '{\n  "allow": [\n    { "value": "qa" }\n  ]\n}\n', [OLD, ...NEW]],
])('it adds to a %s config, removes no byte, and does so once: %j', (ending, before, expected) => {
  const file = `cassette.config.${ending}`;
  const folder = sandbox({ [file]: before });
  expect(folder.json(['allow', DIGITS, OTHER, DIGITS])).toMatchObject({ status: 0, file, added: [DIGITS, OTHER] });
  const after = folder.read(file);
  expect((ending === 'json' ? JSON.parse : yaml.load)(after).allow).toEqual(expected);
  expect(isSubsequence(before, after)).toBe(true);
  expect(folder.json(['allow', OTHER])).toMatchObject({ status: 0, added: [], present: [OTHER] });
  expect(folder.read(file)).toBe(after);
});

test('it creates the config at the top of the repository', () => {
  const repo = repository({ 'tests/a.yaml': vcrpy() });
  expect(repo.cassette(['allow', DIGITS], { cwd: 'tests' }).stdout).toContain('Created ../cassette.config.yaml');
  expect(yaml.load(repo.read('cassette.config.yaml'))).toEqual({ version: 1, allow: [NEW[0]] });
});

test('it refuses a value without repeating it, and leaves a faulty config alone', () => {
  const folder = sandbox({ 'cassette.config.yaml': 'alow: []\n' });
  const { status, output } = folder.cassette(['allow', openaiKey()]);
  expect([status, output.includes(openaiKey())]).toEqual([2, false]);
  expect(folder.cassette(['allow', DIGITS])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did you mean'),
  });
  expect(folder.read('cassette.config.yaml')).toBe('alow: []\n');
});

test('one command is enough for a value that two rules find', () => {
  const key = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  const folder = sandbox({ 'a.yaml': withJson({ private_key: key }) });
  folder.cassette(['allow', ...folder.json(['check']).findings.map(({ fingerprint }) => fingerprint)]);
  expect(folder.json(['check']).findings).toEqual([]);
});

const zipped = () =>
  vcrpy({ body: Buffer.from(zipSync({ 'env.txt': Buffer.from(`KEY=${openaiKey()}\n`.repeat(3)) })) });

test.each([
  ['a secret', [], leaky],
  ['a secret in a ZIP', [], zipped],
  ['a secret in a ZIP, with --fix', ['--fix'], zipped],
])("a hook's refusal of %s gives a command that lets the commit through", (_, flags, content) => {
  const repo = hooked(...flags);
  stage(repo, { 'b.yaml': content() });
  const refusal = repo.commit();
  expect(refusal.status).not.toBe(0);
  expect(refusal.output.includes('redact --staged')).toBe(content === leaky);
  const [command] = /(?:node \S+|\S*cassette) allow [\da-f]{20}$/m.exec(refusal.output);
  repo.must('sh', ['-c', command]);
  expect(repo.commit().status).toBe(0);
});
