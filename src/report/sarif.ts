import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { repositoryPaths } from '../io/git/git.js';
import type { FileMessage } from '../io/input.js';
import { isChange } from '../jobs/patch/patch.js';
import type { CheckReport } from '../run/check.js';
import type { FileFinding } from '../run/examine.js';
import type { Rule } from '../scan/rules.js';

import { sentence, toJson } from './wording.js';

const uriOf = (file: string): string =>
  isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');

// In SARIF, brackets make a link and braces a placeholder.
const plainText = (text: string): { text: string } => ({
  text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&'),
});

/** GitHub's limit for a rule's descriptions. */
const LONGEST_DESCRIPTION = 1024;

const REDACT = 'Run `cassette redact` on the file and commit the result.';
const ALLOW = 'If the value is harmless, list it under `allow` in cassette.config.yaml.';

const EXPLANATIONS = {
  secret: {
    meaning: 'A recorded request or response holds this credential, so anyone who can read the repository can use it.',
    help: `${REDACT} Revoke the credential too, because the history still holds it. ${ALLOW}`,
  },
  pii: { meaning: 'A recorded request or response holds this personal or account data.', help: `${REDACT} ${ALLOW}` },
  change: { meaning: 'The config asks for a change that has not been made in this cassette.', help: REDACT },
};

function descriptor({ id, description }: Pick<Rule, 'id' | 'description'>, example: FileFinding): object {
  const { meaning, help } = EXPLANATIONS[isChange(example) ? 'change' : example.class];
  const summary = (description || id).slice(0, LONGEST_DESCRIPTION - meaning.length - 2);
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: `${summary.replace(/\.$/, '')}. ${meaning}` },
    help: { text: help, markdown: help },
  };
}

/**
 * What GitHub follows an alert by: here the fingerprint, and which of its occurrences in the file this is.
 * A hash of the line itself would be a second way to test guesses, at every secret on that line.
 */
function lineHasher(): (finding: FileFinding) => string {
  const counts = new Map<string, number>();
  return ({ file, fingerprint }) => {
    const occurrence = (counts.get(fingerprint + file) ?? 0) + 1;
    counts.set(fingerprint + file, occurrence);
    return `${fingerprint}:${occurrence}`;
  };
}

export function checkSarif(
  { failing, skipped, warnings, errors }: CheckReport,
  rules: Pick<Rule, 'id' | 'description'>[],
  version: string,
): string {
  const [pathOf, lineHashOf] = [repositoryPaths(), lineHasher()];
  const artifact = (file: string): object => ({ artifactLocation: { uri: uriOf(pathOf(file)) } });
  const notification = (level: string, { file, message }: FileMessage): object => ({
    level,
    message: plainText(message),
    ...(file ? { locations: [{ physicalLocation: artifact(file) }] } : {}),
  });
  const used = rules.flatMap((rule) => {
    const example = failing.find((finding) => finding.rule === rule.id);
    return example ? { rule, example } : [];
  });
  const results = failing.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: used.findIndex(({ rule }) => rule.id === finding.rule),
    level: 'error',
    message: plainText(sentence(finding)),
    locations: [{ physicalLocation: { ...artifact(finding.file), region: { startLine: finding.line } } }],
    partialFingerprints: { 'cassette/v1': finding.fingerprint, primaryLocationLineHash: lineHashOf(finding) },
  }));
  const driver = {
    name: 'cassette',
    version,
    rules: used.map(({ rule, example }) => descriptor(rule, example)),
  };
  const invocation = {
    executionSuccessful: errors.length === 0,
    toolExecutionNotifications: [
      ...errors.map((each) => notification('error', each)),
      ...[...skipped, ...warnings].map((each) => notification('warning', each)),
    ],
  };
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, invocations: [invocation], results }],
  });
}
