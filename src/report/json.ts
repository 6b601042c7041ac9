import { replayNotes } from '../jobs/redact/replay-notes.js';
import { countFiles } from '../run/log.js';
import type { CheckReport, RedactReport } from './report.js';
import { toJson } from './wording.js';

export const envelope = (fields: object): string => toJson({ version: 1, errors: [], ...fields });

export function checkJson({ findings, files, baselined, skipped, warnings, errors }: CheckReport): string {
  const secrets = findings.filter((finding) => finding.class === 'secret').length;
  return envelope({
    errors,
    skipped,
    warnings,
    findings,
    summary: { files, secrets, pii: findings.length - secrets, baselined },
  });
}

export function redactJson({
  dryRun,
  replacements,
  requestEdits,
  files,
  skipped,
  warnings,
  errors,
}: RedactReport): string {
  const summary = { files, changed: countFiles(replacements), replacements: replacements.length };
  return envelope({ errors, skipped, warnings, dryRun, replacements, notes: replayNotes(requestEdits), summary });
}
