import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/sandbox.js';
import { followGuide } from '../support/transcript.js';

test("the guide's tests fail and pass under the real VCR.py as it says", () => {
  expect(followGuide(join(PROJECT, 'test/interop/.venv/bin'))).toContain('python -m unittest');
});
