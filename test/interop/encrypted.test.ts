import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { seededBytes } from '../support/secrets.js';
import { drive } from './support/driver.js';
import { loginFlow } from './support/login-flow.js';
import { whileServing } from './support/loopback.js';
import { shopServer } from './support/shop.js';

/** govcr still reads version 1, which is version 2 without the cipher's name. */
const asVersion1 = (stored) =>
  Buffer.concat([Buffer.from('$ENC$'), stored.subarray('$ENC:V2$'.length + 1 + 'aesgcm'.length)]);

test.each([
  ['aesgcm', 32, 'flow.json', '$ENC:V2$'],
  ['aesgcm', 16, 'flow.json', '$ENC$'],
  ['chacha20poly1305', 32, 'flow.json.gz', '$ENC:V2$'],
])(
  'govcr replays what it encrypted with %s and %i bytes as %s, %s, once that is redacted',
  async (cipher, size, file, marker) => {
    const keyFile = `${cipher}.key`;
    const folder = sandbox({ [keyFile]: seededBytes('key', size), 'other.key': seededBytes('other', size) });
    const cassette = folder.path(file);
    const client = (send) => loginFlow(send, {});
    const [origin, seen] = await whileServing(shopServer(), async (origin) => [
      origin,
      await drive('govcr', { mode: 'record', cassette, origin }, client),
    ]);
    if (marker === '$ENC$') folder.write({ [file]: asVersion1(folder.bytes(file)) });
    const recorded = folder.bytes(file);

    const wrong = folder.json(['redact', file, '--key-file', 'other.key']);
    expect(wrong).toMatchObject({ status: 2, errors: [{ file, message: expect.stringContaining('wrong key') }] });
    expect(folder.bytes(file)).toEqual(recorded);

    expect(folder.json(['check', file, '--key-file', keyFile]).status).toBe(1);
    expect(folder.json(['redact', file, '--key-file', keyFile]).status).toBe(0);
    expect(folder.json(['migrate', file, '--decompress', '--key-file', keyFile])).toMatchObject({
      status: 0,
      summary: { migrated: 1 },
    });
    expect(folder.json(['check', file, '--key-file', keyFile])).toMatchObject({ status: 0, summary: { files: 1 } });
    expect(folder.bytes(file).toString('latin1', 0, marker.length)).toBe(marker);

    const replayed = await drive('govcr', { mode: 'replay', cassette, origin }, client);
    expect(replayed.login.access_token).toMatch(/^REDACTED/);
    expect(replayed.refresh.status).toBe(seen.refresh.status);
  },
);
