import { replayNotes } from '../jobs/redact/replay-notes.js';
import type { CheckReport } from '../run/check.js';
import type { InitReport } from '../run/config.js';
import { countFiles } from '../run/log.js';
import type { RedactReport } from '../run/redact.js';
import type { Rule } from '../scan/rules.js';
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

export const initJson = ({ errors, skipped, file, cassettes }: InitReport): string =>
  envelope({ errors, skipped, file, cassettes });

export const rulesJson = (rules: Rule[]): string =>
  envelope({ rules: rules.map((rule) => ({ id: rule.id, class: rule.class, description: rule.description })) });
