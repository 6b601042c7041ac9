import { expect } from 'vitest';
import { sandbox } from '../../support/sandbox.js';
import { DRIVERS, drive } from './driver.js';

export const TARGET_OF = {
  'VCR.py': 'vcrpy',
  Betamax: 'betamax',
  cassetter: 'cassetter',
  Reel: 'reel',
  grpcvcr: 'grpcvcr',
  'go-vcr': 'go-vcr',
  govcr: 'govcr',
  'Ruby VCR': 'ruby-vcr',
  nock: 'nock',
  Polly: 'polly',
};

/** The printed advice that is code to paste. */
export const settingsIn = (notes) => notes.flatMap(({ message, fix }) => (/add to .*:$/i.test(message) ? fix : []));

/** Converts a cassette with the built CLI, and returns a function that replays the result through the real recorder. */
export function migrated({ cassette, origin }, recorder, { file = DRIVERS[recorder].file, flags = [] } = {}) {
  const folder = sandbox();
  const report = folder.json([
    'migrate',
    cassette,
    '--to',
    TARGET_OF[recorder],
    '-o',
    file,
    '--base-url',
    origin,
    ...flags,
  ]);
  expect(report).toMatchObject({ status: 0, errors: [] });
  // What a real recorder writes holds no field that its reader does not know.
  expect(report.losses.filter(({ message }) => message.includes('not understood'))).toEqual([]);
  const advised = settingsIn(report.notes);
  return {
    advised,
    cassette: folder.path(file),
    origin,
    replay: (client, settings = advised) =>
      drive(recorder, { mode: 'replay', cassette: folder.path(file), origin, settings }, client),
  };
}
