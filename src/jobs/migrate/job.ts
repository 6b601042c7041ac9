import { CassetteError } from '../../document/errors.js';
import type { ConvertSettings, FileType, Target } from '../../recorders/writing/target.js';
import type { Source } from '../../run/migrate/sources.js';
import { convert } from './convert.js';
import { decompress } from './decompress.js';
import type { Result } from './result.js';
import { upgrade } from './upgrade.js';

/** With no target, a cassette stays in its own format. */
export interface Job extends ConvertSettings {
  target: Target | undefined;
  upgrade?: boolean | undefined;
  redact?: boolean | undefined;
  isInPlace: boolean;
}

function inOwnFormat(source: Source, job: Job): Result {
  const hasBodyFiles = source.members.some(({ bodyInputs }) => bodyInputs.size > 0);
  if (hasBodyFiles && !job.isInPlace)
    throw new CassetteError('its body files would be left behind; run without -o, or use --to');
  if (hasBodyFiles && job.redact)
    throw new CassetteError('its body files need redacting too; run `cassette redact` on it');
  const upgraded = job.upgrade ? upgrade(source, job) : undefined;
  return upgraded && !(upgraded.isUnchanged && job.decompress) ? upgraded : decompress(source);
}

export const migrateSource = (source: Source, job: Job, type: FileType): Result =>
  job.target ? convert(source, job.target, { ...job, ...type, name: source.name }) : inOwnFormat(source, job);
