import type { Replacement } from '../jobs/redact/redact.js';
import type { RequestEdit } from '../jobs/redact/request-edits.js';
import type { RunLog } from '../run/log.js';
import type { Finding } from '../scan/findings.js';

export interface FileFinding extends Finding {
  file: string;
  /** With --range, the first commit that holds the value in this file. */
  commit?: string | undefined;
}

export interface CheckReport extends RunLog {
  findings: FileFinding[];
  /** The findings that fail the check. */
  failing: FileFinding[];
  baselined: number;
}

export interface FileReplacement extends Replacement {
  file: string;
}

export interface RedactReport extends RunLog {
  dryRun: boolean;
  replacements: FileReplacement[];
  requestEdits: RequestEdit[];
}
