import { CassetteError } from '../../document/errors.js';
import { check } from '../check/check.js';
import { redactWithPlan } from '../patch/jobs.js';
import type { Condition, Plan, Usage } from '../patch/patch.js';
import { type RedactSettings, redact, settingsForRecording } from '../redact/redact.js';
import type { RequestEdit } from '../redact/replay-notes.js';
import { type Output, readOutput } from './result.js';

export interface Redacted {
  outputs: Output[];
  replacements: number;
  requestEdits: RequestEdit[];
}

/** A condition on the file is about the source, which is where the config's globs point. */
export function planForSource({ patches, drops }: Plan, file: string): Plan {
  const aboutSource =
    (condition: Condition): Condition =>
    (facts) =>
      condition({ ...facts, file });
  return {
    patches: patches.map((patch) => ({ ...patch, when: patch.when && aboutSource(patch.when) })),
    drops: drops.map(aboutSource),
  };
}

/** Redacting comes after converting, so that a request's hash is that of the request which the test still sends. */
export function redactOutputs(outputs: Output[], settings: RedactSettings, plan: Plan | undefined): Redacted {
  const read = outputs.map((output) => ({ output, cassette: readOutput(output) }));
  const shared = settingsForRecording(
    read.map(({ cassette }) => cassette),
    settings,
  );
  const done = read.map(({ output, cassette }) => {
    const own = { ...shared, fileName: output.name ?? '' };
    const usage: Usage = { matched: new Set(), notes: new Set() };
    return { original: output, ...(plan ? redactWithPlan(cassette, plan, usage, own) : redact(cassette, own)) };
  });
  const [error] = done.flatMap(({ errors }) => errors);
  if (error) throw new CassetteError(`the result could not be redacted, so it was not written: ${error}`);
  return {
    outputs: done.map(({ original, output }) => ({ ...original, content: output ?? original.content })),
    replacements: done.flatMap(({ replacements }) => replacements).length,
    requestEdits: done.flatMap(({ requestEdits }) => requestEdits),
  };
}

export const countSecrets = (outputs: Output[], { known, policy }: RedactSettings): number =>
  outputs
    .flatMap((output) => check(readOutput(output), known, policy).findings)
    .filter((finding) => finding.class === 'secret').length;
