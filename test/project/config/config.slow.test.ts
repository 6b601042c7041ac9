import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { CONFIG, call, callsIn, cassetteOf, patched } from '../../support/patching.js';
import { leaky } from '../../support/recorders.js';
import { folderAt, MAIN, PROJECT, repository, sandbox } from '../../support/sandbox.js';
import { githubToken, madeUp } from '../../support/secrets.js';

const shopKey = `shop_${madeUp('shop', 32, 'hex')}`;
const filesFound = (report) => [...new Set(report.findings.map(({ file }) => file))];
const bodyWith = (body, config) =>
  JSON.parse(callsIn(patched(cassetteOf(call({ body })), [], { config }).folder)[0].response.body.string);

describe('finding and scope', () => {
  const files = {
    'http/a.yaml': leaky(),
    'http/public/b.yaml': leaky(),
    'http/notes.txt': githubToken(),
    'other.txt': githubToken(),
  };
  const scope = { include: ['http/**'], exclude: ['http/public'] };

  test.each([
    ['cassette.config.yaml', yaml.dump(scope)],
    ['cassette.config.yml', Buffer.from(`\ufeff${yaml.dump(scope).replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['cassette.config.json', `\ufeff${JSON.stringify(scope)}`],
  ])('%s is found from a folder below', (name, content) => {
    const folder = sandbox({ ...files, [name]: content });
    expect(filesFound(folder.json(['check', '..'], { cwd: 'http' }))).toEqual(['../http/a.yaml', '../http/notes.txt']);
  });

  test('a named file is read though excluded, and a commit has the same scope as a folder', () => {
    const folder = repository({ ...files, 'settings.yaml': yaml.dump(scope) });
    const found = (...args) => filesFound(folder.json(['check', '--config', 'settings.yaml', ...args]));
    folder.git('add', '-A');
    expect(found('http/public/b.yaml')).toEqual(['http/public/b.yaml']);
    expect(found('--cassettes-only', 'http/public/b.yaml')).toEqual([]);
    expect(found('--staged')).toEqual(['http/a.yaml', 'http/notes.txt']);
  });

  test('a hook that is installed below a config in a subfolder enforces it', () => {
    const folder = repository({
      [`api/${CONFIG}`]: 'patches: [{remove: $..name}]',
      'api/a.yaml': cassetteOf(call({ body: { name: 'Ada' } })),
    });
    expect(folder.cassette(['hook', 'install'], { cwd: 'api' }).status).toBe(0);
    folder.git('add', '-A');
    expect(folder.commit()).toMatchObject({ status: 1, output: expect.stringContaining('patch-remove') });
  });

  test('a variable that is not set is a warning, and one that is set is a secret', () => {
    const folder = sandbox({
      'a.yaml': cassetteOf(call({ body: { a: 'plain words' } })),
      [CONFIG]: 'secretsFromEnv: [SHOP_PHRASE]',
    });
    expect(folder.cassette(['check'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('SHOP_PHRASE is not set'),
    });
    expect(folder.cassette(['check'], { env: { SHOP_PHRASE: 'plain words' } })).toMatchObject({
      status: 1,
      stderr: '',
    });
  });

  test('init writes a config that works as it is and uncommented, and never overwrites one', () => {
    const folder = sandbox(files);
    expect(folder.json(['init'])).toMatchObject({
      status: 0,
      file: CONFIG,
      cassettes: ['http/a.yaml', 'http/public/b.yaml'].map((file) => ({ file, format: 'vcrpy' })),
    });
    expect(folder.cassette(['check']).status).toBe(1);
    const uncommented = folder.read(CONFIG).replace(/^# (?!Settings)/gm, '');
    folder.write({ [CONFIG]: uncommented });
    expect(folder.cassette(['rules']).stdout).toMatch(/^shop-key/);
    expect([folder.cassette(['init']).status, folder.read(CONFIG)]).toEqual([2, uncommented]);
  });
});

describe('rules', () => {
  test('own rules find by pattern and by name, and their stand-ins are not found again', () => {
    const config = `rules:
      - {id: shop-key-2, pattern: 'shop_[a-z0-9]{32}'}
      - {id: caps, pattern: '[A-Z]{5}'}
      - {id: member, pattern: '^\\d{8}$', class: pii}
      - {id: person, names: Full-Name, class: pii, replacement: Pat Doe}`;
    expect(
      bodyWith({ a: `my${shopKey}`, b: 'QWXYZ', c: 48151623, fullName: 'Al', full_name: 'Bo Quill' }, config),
    ).toEqual({
      a: 'myREDACTED-shop-key',
      b: 'REDACTED-caps',
      c: 99900001,
      fullName: 'Pat Doe',
      full_name: 'Pat Doe',
    });
  });

  const body = { a: 'ada.quill@fastmail.com', b: 'bo.quill@gmail.com' };
  test.each([
    ['disable: [email]', body],
    ['allow: [{rule: email, file: "*.yaml"}]', body],
    ['allow: [{value: ada.quill@fastmail.com}]', { a: body.a }],
    ['allow: [{pattern: "@fastmail"}]', { a: body.a }],
    ['allow: [{pointer: $..a}]', { a: body.a }],
    ['allow: [{value: ada.quill@fastmail.com, rule: phone}]', {}],
    ['allow: [{value: ada.quill@fastmail.com, file: other/**}]', {}],
    ['allow: [{value: quill@fastmail.com}]', {}],
  ])('%s', (config, kept) => {
    const stillThere = Object.entries(bodyWith(body, config)).filter(([name, value]) => value === body[name]);
    expect(Object.fromEntries(stillThere)).toEqual(kept);
  });

  test('a fingerprint from a report allows that value', () => {
    const folder = sandbox({ 'a.yaml': leaky() });
    folder.write({ [CONFIG]: `allow: [{fingerprint: ${folder.json(['check']).findings[0].fingerprint}}]` });
    expect(folder.cassette(['check']).status).toBe(0);
  });

  test('a pattern that backtracks without end is an error that names the rule', () => {
    const content = cassetteOf(call({ body: { a: `${'a'.repeat(60)}!` } }));
    const folder = sandbox({
      'a.yaml': content,
      'b.yaml': content,
      [CONFIG]: "rules: [{id: runaway, pattern: '(a+)+$'}]",
    });
    const error = { message: expect.stringContaining('rule runaway takes too long') };
    expect(folder.json(['redact'])).toMatchObject({ status: 2, errors: [error, error] });
  });
});

test.each([
  ['version: 1\npatchs: []', ':2: patchs: unknown key; did you mean "patches"?'],
  ['patches:\n  - when:\n      hots: a\n    remove: /a', ':3: patches[0].when.hots: unknown key; did you mean "host"?'],
  ['rules:\n  - {id: a, patern: x}', ':2: rules[0].patern: unknown key; did you mean "pattern"?'],
  ['rules:\n  - {pattern: x}', ':2: rules[0].id: is missing'],
  ['rules:\n  - {id: a}', ':2: rules[0]: needs a pattern or names'],
  [
    `rules:\n  - id: a\n    pattern: ${shopKey}(`,
    ':3: rules[0].pattern: not a valid regular expression: unterminated group',
  ],
  ['rules:\n  - {id: a, pattern: x, class: secrt}', ':2: rules[0].class: not a valid choice; did you mean "secret"?'],
  ['disable:\n  - email\n  - phnoe', ':3: disable[1]: no such rule; did you mean "phone"?'],
  [`allow:\n  - ${shopKey}`, ':2: allow[0]: must be a map'],
  ['allow:\n  - {rule: email}', ':2: allow[0]: needs a value'],
  ['include: {a: b}', ':1: include: must be text or a list'],
  ['patches:\n  - set:\n      /a: 1\n      $..[?(@.x)]: 2', ':4: patches[0].set $..[?(@.x)]: filter expressions'],
  ['patches:\n  - ops: [{op: add, path: /a}]', ':2: patches[0].ops[0].value: is missing'],
  ['drop: [{}]', ':1: drop[0]: needs a condition'],
  ['drop: [{host: "https://a.test"}]', ':1: drop[0].host: must be a host alone'],
  ['drop: []\ndrop: []', ':1: drop: is given again on line 2'],
  ['version: 2', ':1: version: must be 1'],
  ['- a', ':1: must be a map'],
  [`allow: [\n  "${shopKey}`, ': line 2: not valid YAML'],
])('a mistake is located: %j', (config, message) => {
  const folder = sandbox({ 'a.yaml': leaky(), [CONFIG]: config });
  const { status, output } = folder.cassette(['redact']);
  expect([status, output]).toEqual([2, expect.stringContaining(CONFIG + message)]);
  expect(output).not.toContain(shopKey);
  expect(folder.read('a.yaml')).toBe(leaky());
});

describe('the examples in docs/config.md', () => {
  const page = readFileSync(join(PROJECT, 'docs/config.md'), 'utf8');
  const blocks = (language) =>
    Array.from(page.matchAll(/```(\w+)\n(.*?)```/gs)).flatMap(([, name, text]) => (name === language ? [text] : []));
  const data = {
    id: 7,
    name: 'Ada Quill',
    age: 36,
    role: 'admin',
    ssn: 'withheld',
    key: shopKey,
    phone: '+1 415 867 5309',
    mail: 'qa@shop.io',
  };
  const original = cassetteOf(
    call({ uri: 'https://api.shop.test/users/7?trace=on', requestHeaders: { 'X-Debug': '1' }, body: { data } }),
    call({ uri: 'http://localhost/health', status: 503 }),
  );
  const file = 'fixtures/http/a.yaml';
  const schema = JSON.parse(readFileSync(join(PROJECT, 'cassette.schema.json'), 'utf8'));
  const fitsSchema = new Ajv().compile(schema);
  const withoutConfig = () => patched(original, [], { file }).text;

  test.each(blocks('yaml'))('%s', (config) => {
    const folder = sandbox({ [file]: original, [CONFIG]: config });
    const env = { SHOP_API_KEY: madeUp('env') };
    expect(fitsSchema(yaml.load(config))).toBe(true);
    expect(folder.json(['redact'], { env })).toMatchObject({ status: 0, warnings: [] });
    expect(folder.read(file)).not.toBe(withoutConfig());
    expect(folder.json(['check', '--pii'], { env })).toMatchObject({ status: 0, findings: [] });
  });

  test.each(blocks('sh').flatMap((block) => block.trim().split('\n')))('%s', (line) => {
    const folder = sandbox({ [file]: original, 'patch.json': blocks('json')[0] });
    expect(folder.run('sh', ['-c', line.replace('cassette', `node ${MAIN}`)])).toMatchObject({ status: 0, stderr: '' });
    expect(folder.read(file)).not.toBe(withoutConfig());
  });

  test('the JSON Schema is the one that the validator gives, and refuses a misspelt key', () => {
    expect(JSON.parse(folderAt(PROJECT).must('node', ['scripts/schema.mjs']))).toEqual(schema);
    expect(fitsSchema({ patches: [{ sett: {} }] })).toBe(false);
  });
});
