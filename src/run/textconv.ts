import { statSync } from 'node:fs';
import { startsLikeSse } from '../codecs/sse.js';
import { asPlainText } from '../document/document.js';
import { CassetteError, safeMessage } from '../document/errors.js';
import type { TreeMap } from '../document/value.js';
import { lfsObjectId } from '../io/input.js';
import { readPricingTime } from '../jobs/cost/settings.js';
import { digestLabeller, type Labeller, maskedSource, NO_MASK } from '../jobs/mask/mask.js';
import { describeBinary } from '../jobs/review/binary.js';
import type { Entry } from '../jobs/review/entry.js';
import { entriesOf, masksFor } from '../jobs/review/entry.js';
import { outsideOf } from '../jobs/review/remainder.js';
import { loneBody } from '../model/body-files.js';
import { discover, STDIN } from '../project/discover.js';
import { maskKey } from '../project/hook/diff-driver.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import { readCassette } from '../recorders/recognise.js';
import { unseal, whySealed } from '../recorders/registry.js';
import { scannerFor } from './review.js';

/** A cassette decoded, or any other file as masked text or by its digest. */
export type Converted = string | { entries: Entry[]; outside: TreeMap };

/** Git hands over old versions as temporary files, with nothing beside them, so body files are never read. */
function convert(stored: Buffer, file: string, label: Labeller | undefined, project: Project): Converted {
  if (lfsObjectId(stored)) return stored.toString();
  const sealing = whySealed(stored) && project.key && unseal(stored, project.key);
  if (sealing) return convert(sealing.content, file, label, project);
  if (whySealed(stored)) return `${describeBinary(stored, 'encrypted')}\n`;
  const parsed = readCassette(stored, file);
  // A body file of server-sent events is valid YAML too, and read that way its events would not be joined.
  const isStream = !parsed.recognised && startsLikeSse(parsed.document.text);
  const cassette = isStream ? { ...parsed, document: asPlainText(parsed.document), recorder: loneBody } : parsed;
  const recorded = { file, cassette, plan: project.plan, scan: () => scannerFor([cassette], project)(cassette) };
  const { text } = cassette.document;
  if (cassette.failure || !cassette.recognised) {
    if (text.includes('\0')) return `${describeBinary(stored)}\n`;
    return (label ? maskedSource(recorded.scan(), label) : text).replaceAll('\r\n', '\n');
  }
  const [masks = () => NO_MASK] = masksFor([recorded], label);
  const pricing = { ...readPricingTime(), pricer: () => ({ reason: 'no price is shown' }) };
  return { entries: entriesOf(recorded, masks, pricing), outside: outsideOf(cassette, masks(undefined)) };
}

/** A failure here would end git's whole diff, so a file that cannot be decoded is shown by its digest. */
async function convertOrDescribe(
  stored: Buffer,
  file: string,
  label: Labeller | undefined,
  options: ProjectOptions,
): Promise<Converted> {
  try {
    return convert(stored, file, label, await openProject(options));
  } catch (error) {
    return `${describeBinary(stored, 'not decoded')}: ${safeMessage(error)}\n`;
  }
}

export async function runTextconv(paths: string[], options: ProjectOptions & { reveal?: boolean }): Promise<Converted> {
  const [path, extra] = paths;
  if (path === undefined || extra !== undefined) throw new CassetteError('--textconv takes one file');
  try {
    if (path !== STDIN && statSync(path).isDirectory())
      throw new CassetteError('--textconv takes a file, not a folder');
    const stored = (await discover([path], false)[0]?.read()) ?? Buffer.alloc(0);
    return await convertOrDescribe(stored, path, options.reveal ? undefined : digestLabeller(maskKey()), options);
  } catch (error) {
    throw new CassetteError(`${path}: ${safeMessage(error)}`);
  }
}
