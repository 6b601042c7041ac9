import type { Document } from '../document/document.js';
import type { CassetteError } from '../document/errors.js';
import type { Node } from '../document/node.js';
import type { Zip, ZipEntry } from '../document/zip.js';
import type { Recorder } from './recorder.js';

/** A body that is kept beside its cassette, or in the same archive. */
export interface BodyFile {
  file: string;
  stored: Buffer;
  entry?: ZipEntry;
}

export interface Cassette {
  document: Document;
  recorder: Recorder;
  /** The path that it was loaded from. */
  file?: string | undefined;
  /** The content shows that this is a recording, so it is picked up in a folder. */
  recognised: boolean;
  /** For some lines of a long file, the settings that the file starts with. */
  preamble?: Node[];
  /** Why it does not parse. The document is then what could be read of it. */
  failure?: CassetteError;
  /** The files that hold bodies, by the node that names each. */
  bodyFiles?: Map<Node, BodyFile>;
  /** The archive that the document is an entry of. */
  archive?: { zip: Zip; main: ZipEntry; others: BodyFile[] };
}
