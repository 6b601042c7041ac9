import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { vcrpy } from '../support/recorders.js';
import { reelLine } from '../support/reel.js';
import { MAIN, sandbox } from '../support/sandbox.js';

const MIB = 2 ** 20;
const bomb = (mebibytes) => Buffer.concat(Array(mebibytes).fill(gzipSync(Buffer.alloc(MIB, ' '))));
const aliases = Array.from({ length: 12 }, (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level}, `.repeat(9)}]`);
const wrapped = (layers) => (layers === 0 ? Buffer.from('the middle') : gzipSync(wrapped(layers - 1)));

/** With a heap that a runaway would exhaust, which ends Node with another status. */
function expectRefusal(folder, file, cause) {
  for (const command of ['check', 'redact']) {
    const { status, output } = folder.run(process.execPath, ['--max-old-space-size=1500', MAIN, command, file]);
    expect([status, output]).toEqual([2, expect.stringMatching(cause)]);
    expect(output).not.toMatch(/No secrets/i);
  }
}

test.each([
  ['deep.json', /nested deeper than the limit of 500/, () => '['.repeat(100_000) + ']'.repeat(100_000)],
  ['deep.yaml', /nested deeper than the limit of 500/, () => `a: ${'['.repeat(100_000)}${']'.repeat(100_000)}`],
  ['deep-block.yaml', /nested deeper than the limit of 500/, () => `${'- '.repeat(20_000)}a`],
  ['aliases.yaml', /aliases expand past the limit of 1000000/, () => ['a0: &a0 x', ...aliases].join('\n')],
  ['layers.yaml', /deeper than the limit of 40 layers/, () => vcrpy({ body: wrapped(45) })],
  ['bomb.yaml.gz', /decompresses past the limit of 256 MiB/, () => bomb(900)],
  ['bomb-body.yaml', /decompresses past the limit of 256 MiB/, () => vcrpy({ body: bomb(900) })],
  [
    'line.jsonl',
    /line 2: longer than the line limit of 64 MiB/,
    () => reelLine(0, 'a') + reelLine(1, ' '.repeat(65 * MIB)),
  ],
  ['nodes.json', /more than the limit of 10000000 nodes/, () => `[${'0,'.repeat(10_000_001)}0]`],
])('%s is refused with its limit', (file, cause, make) => {
  expectRefusal(sandbox({ [file]: make() }), file, cause);
});

test('a file that is too large is refused unread', () => {
  const folder = sandbox({ 'large.yaml': vcrpy() });
  truncateSync(folder.path('large.yaml'), 401 * MIB);
  expectRefusal(folder, 'large.yaml', /larger than the limit of 400 MiB/);
});
