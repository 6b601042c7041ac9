import { readdirSync, statSync } from 'node:fs';
import { expect } from 'vitest';
import { parseFile, reveals } from '../../support/oracle.js';
import { sandbox } from '../../support/sandbox.js';
import { DRIVERS, drive } from './driver.js';
import { whileServing } from './loopback.js';

/** Records the client against the server, then stops the server. */
export async function record(recorder, server, client, settings = []) {
  const [folder, { file, parse = parseFile, warning = '' }] = [sandbox(), DRIVERS[recorder]];
  const cassette = folder.path(file);
  const [origin, seen] = await whileServing(server, async (origin) => [
    origin,
    await drive(recorder, { mode: 'record', cassette, origin, settings }, client),
  ]);
  const files = statSync(cassette).isDirectory() ? readdirSync(cassette).map((name) => `${file}/${name}`) : [file];
  const parsed = () => files.map((name) => parse(folder.bytes(name)));
  const shown = (secrets) => secrets.filter((secret) => reveals(parsed(), secret));
  return {
    /** What the client got from the live server. */
    seen,
    origin,
    cassette,
    /** Those of the secrets that any decoding of the cassette shows. */
    shown,
    prepend: (line) => folder.write({ [file]: `${line}\n${folder.read(file)}` }),
    /** Returns the report. The cassette is found by its content, as it would be in a project. */
    redact(flags = []) {
      const { status, stdout, stderr } = folder.cassette(['redact', ...flags]);
      expect({ status, stderr }).toEqual({ status: 0, stderr: warning && expect.stringMatching(warning) });
      expect(folder.json(['check', '--pii'])).toMatchObject({ status: 0, summary: { files: files.length } });
      return stdout;
    },
    /** Plays a copy, so that one replay cannot affect the next. */
    replay(replayClient, { settings = [], firstLine = undefined } = {}) {
      const content = (name) => (firstLine ? `${firstLine}\n${folder.read(name)}` : folder.bytes(name));
      const copy = sandbox(Object.fromEntries(files.map((name) => [name, content(name)])));
      return drive(recorder, { mode: 'replay', cassette: copy.path(file), origin, settings }, replayClient);
    },
  };
}
