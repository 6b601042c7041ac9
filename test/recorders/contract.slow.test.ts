// What every recorder in the registry must do. To add a sample, put a file named by the recorder's id in samples/.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { migrateCassette, readCassette } from '../../src/index.js';
import { readCassette as recognise } from '../../src/recorders/recognise.js';
import { RECORDERS as REGISTRY, TARGETS } from '../../src/recorders/registry.js';
import { attempt, parseFile, reveals } from '../support/oracle.js';
import { copiesOf, expectPointersToWork } from '../support/pointers.js';
import { exchange, RECORDERS, vcrpy } from '../support/recorders.js';
import { madeUp } from '../support/secrets.js';
import { base64 } from '../support/writing.js';

/**
 * A sample has `write(exchange)`, and `read(tree, readFile)`, which gives the response's body and its stored lengths as
 * the recorder would load them. It may have `parse(bytes)` for a syntax that is not JSON or YAML, `files(exchange)` for
 * what lies beside the cassette, and `lacks`, a list of what the format cannot hold: `url`, `request headers`,
 * `request body`, `response headers`, `response body` (the secrets then go in the request's), or `interactions`.
 */
const samples = Object.entries(RECORDERS).map(([name, sample]) => ({ name, ...sample }));
for (const file of readdirSync(new URL('samples', import.meta.url))) {
  const format = file.replace(/\.ts$/, '');
  const { default: layouts } = await import(`./samples/${format}.ts`);
  samples.push(...Object.entries(layouts).map(([name, sample]) => ({ name, format, ...sample })));
}

test('every recorder in the registry has a sample', () => {
  const sampled = new Set(samples.map(({ format }) => format));
  expect(REGISTRY.map(({ id }) => id).filter((id) => !sampled.has(id))).toEqual([]);
});

const SECRETS = Object.fromEntries(
  ['query', 'cookie', 'set-cookie', 'json', 'base64', 'pair', 'xml', 'text'].map((place) => [place, madeUp(place)]),
);

const BODY = JSON.stringify({
  name: 'Pat',
  token: SECRETS.json,
  blob: base64(JSON.stringify({ password: SECRETS.base64 })),
  fields: [{ name: 'Api-Key', value: SECRETS.pair }],
  page: `<Login><SessionToken>${SECRETS.xml}</SessionToken></Login>`,
  log: `connecting with client_secret=${SECRETS.text} now`,
});

describe.each(samples)('$format: $name', ({ name, format, write, read, files, parse = parseFile, lacks = [] }) => {
  const holds = (part) => !lacks.includes(part) && !lacks.includes('interactions');
  const next = encodeURIComponent(`https://b.test/?token=${SECRETS.query}`);
  const side = lacks.includes('response body') ? 'request' : 'response';
  const call = exchange({
    ...(holds('url') && { url: `https://api.shop.test/v1/me?next=${next}` }),
    ...(holds('request headers') && { requestHeaders: { Cookie: `theme=dark; sid=${SECRETS.cookie}` } }),
    ...(holds('response headers') && { headers: { 'Set-Cookie': `session=${SECRETS['set-cookie']}; Path=/` } }),
    [side === 'request' ? 'requestBody' : 'body']: BODY,
  });
  const beside = Object.entries(files?.(call) ?? {}).map(([path, bytes]) => [join(dirname(name), path), bytes]);
  const content = { [name]: Buffer.from(write(call)), ...Object.fromEntries(beside) };

  function load(file) {
    const tree = parse(readFileSync(file));
    const { body, lengths } = read(tree, (path) => readFileSync(join(dirname(file), path)));
    expect(lengths.map(Number)).toEqual(lengths.map(() => body.length));
    return { tree, body: JSON.parse(body.toString()) };
  }

  test('is read', async () => {
    expect(recognise(content[name], name).recorder.id).toBe(format);
    if (lacks.includes('interactions')) return;
    const copies = copiesOf(content, name);
    const { rows, errors } = await copies.inspect(copies.fresh(), { verbose: true });
    expect({ errors, rows }).toMatchObject({ errors: [], rows: [{ format }] });
    if (holds('url')) expect(rows[0].url).toContain('/v1/me?next=');
    expect(JSON.stringify(rows[0].decoded)).toContain('Pat');
  });

  test('is redacted, and still loads', async () => {
    const copies = copiesOf(content, name);
    const file = copies.fresh();
    expect(reveals(load(file), SECRETS.base64)).toBe(true);
    await copies.redact(file);
    const loaded = load(file);
    expect(Object.values(SECRETS).filter((secret) => reveals(loaded, secret))).toEqual([]);
    expect(await copies.check(file)).toMatchObject({ findings: [], errors: [] });
  });

  test('is patched, and still loads', async () => {
    const copies = copiesOf(content, name);
    const file = copies.fresh();
    const { findings } = await copies.check(file);
    const token = findings.find(({ pointer }) => /(?<!query)\/token$/.test(pointer)).pointer;
    await copies.redact(file, { set: [`${token.replace(/token$/, 'name')}=Somebody Else`], remove: [token] });
    const { body } = load(file);
    expect(body.name).toBe('Somebody Else');
    expect(Object.keys(body)).toEqual(['name', 'blob', 'fields', 'page', 'log']);
  });

  test('prints pointers that work in every command', () =>
    expectPointersToWork(copiesOf(content, name), Object.values(SECRETS), { isComparable: holds('interactions') }));
});

const GRPC = RECORDERS['grpcvcr.yaml'].write(exchange({ body: 'Pat' }));
const HTTP = vcrpy({ headers: { 'Content-Type': 'application/json' }, body: '{"name":"Pat"}' });

test.each(Object.keys(TARGETS))('%s is written, and reads back', (to) => {
  const convert = (source) => migrateCassette(source, { to, allowLoss: true, fileName: 'shop.yaml' });
  // A target holds one of the two protocols at least.
  const source = [HTTP, GRPC].find((each) => attempt(() => convert(each).interactions) === 1);
  const [{ name, content }] = convert(source).outputs;
  const [original, copy] = [readCassette(source), readCassette(content, { fileName: name })];
  expect(recognise(Buffer.from(content), name ?? '').recorder.id).toBe(to);
  expect(copy.interactions.map(({ status }) => status)).toEqual(original.interactions.map(({ status }) => status));
  expect(copy.interactions[0].response.body).toEqual(original.interactions[0].response.body);
});
