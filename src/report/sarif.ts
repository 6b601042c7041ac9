import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FileMessage } from '../io/input.js';
import type { CheckReport } from '../run/check.js';
import type { Rule } from '../scan/rules.js';
import { sentence, toJson } from './wording.js';

const uriOf = (file: string): string =>
  isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');

// In SARIF, brackets make a link and braces a placeholder.
const plainText = (text: string): { text: string } => ({
  text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&'),
});

const notification = (level: string, { file, message }: FileMessage): object => ({
  level,
  message: plainText(message),
  ...(file ? { locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) } } }] } : {}),
});

export function checkSarif(
  { failing, skipped, warnings, errors }: CheckReport,
  rules: Pick<Rule, 'id' | 'description'>[],
  version: string,
): string {
  const used = rules.filter(({ id }) => failing.some(({ rule }) => rule === id));
  const results = failing.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: used.findIndex(({ id }) => id === finding.rule),
    level: 'error',
    message: plainText(sentence(finding)),
    locations: [
      { physicalLocation: { artifactLocation: { uri: uriOf(finding.file) }, region: { startLine: finding.line } } },
    ],
    partialFingerprints: { 'cassette/v1': finding.fingerprint },
  }));
  const driver = {
    name: 'cassette',
    version,
    rules: used.map(({ id, description }) => ({ id, shortDescription: { text: description } })),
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
