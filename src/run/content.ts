import { CassetteError } from '../document/errors.js';
import type { Cassette } from '../model/cassette.js';
import { configFrom } from '../project/config/read-config.js';
import type { ConfigSource } from '../project/config/schema.js';
import type { Project } from '../project/project.js';
import { projectOf } from '../project/project.js';
import { readCassette } from '../recorders/recognise.js';
import { whySealed } from '../recorders/registry.js';
/** The bytes or the text of one cassette file. */
export type Content = Uint8Array | string;

/** What every function of the library takes. */
export interface ContentOptions {
  /** Only needed for files that are known by name, such as a filmReel `.cut.json`, and for the config's `file` globs. */
  fileName?: string;
  /** Values that are secrets wherever they occur. Each needs at least four characters. */
  secrets?: readonly string[];
  /** What `cassette.config.yaml` would hold. No config file is looked for. */
  config?: ConfigSource;
}

export const projectFor = ({ config, secrets = [] }: ContentOptions): Project =>
  projectOf(config === undefined ? undefined : configFrom(config), secrets);

export function openContent(content: Content, { fileName = '' }: ContentOptions): Cassette {
  const stored = Buffer.from(content);
  if (whySealed(stored)) throw new CassetteError('the cassette is encrypted');
  return { ...readCassette(stored, fileName), file: fileName };
}
