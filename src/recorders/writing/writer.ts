import type { Compression } from '../../document/compression.js';
import type { Document } from '../../document/document.js';
import type { Node } from '../../document/node.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import type { Recorder } from '../../model/recorder.js';
import type { ReplayNote } from '../../model/replay.js';
import type { Call, Lose, Side, SideName } from './call.js';
import type { DocumentEdit } from './decompress.js';

/** How a file is stored. */
export interface FileType {
  syntax: 'json' | 'yaml' | 'toml';
  compression?: Compression | undefined;
}

export const JSON_FILE: FileType = { syntax: 'json' };
export const YAML_FILE: FileType = { syntax: 'yaml' };

/** What a hash of a request can cover. */
export const HASHABLE_PARTS = ['method', 'url', 'query', 'headers', 'body'] as const;

export type HashablePart = (typeof HASHABLE_PARTS)[number];

export interface ConvertSettings {
  /** Our own, for formats that name their writer. */
  toolVersion: string;
  baseUrl?: string | undefined;
  decompress?: boolean | undefined;
  hashedParts?: HashablePart[] | undefined;
}

export interface WriteSettings extends ConvertSettings, FileType {
  /** The cassette's name, without folder or extension. */
  name: string;
  /** Lines end in CRLF, as those of the file that is replaced do. */
  hasCrlf?: boolean;
}

/** One of several files that make up a cassette. */
export interface Part {
  name: string;
  text: string;
}

/** What not every format has a place for. `ownFields` are those of a cassette of the same recorder. */
export type Detail =
  'reason' | 'version' | 'duration' | 'recordedAt' | 'trailers' | 'eventTimes' | 'userinfo' | 'fragment' | 'ownFields';

/** Advice that follows the recorder's name, and the lines to paste. */
export type Advice = Omit<ReplayNote, 'recorder'>;

/** A cassette that is a row of files, one for each interaction. */
export interface Series {
  /** The recorder's words for the whole, and for one file of it. */
  noun: string;
  partNoun: string;
  /** The names of the files that hold interactions. */
  parts: RegExp;
  /** The name of the series that a file of this name belongs to. */
  nameOf(fileName: string): string | undefined;
  /** Another file that the recorder needs, to be written unless it is there. */
  companion(name: string): Part;
  /** What a copy of the parts alone lacks. */
  lostInCopy: string;
}

/** How to write a recorder's cassettes. */
export interface Writer {
  /** The recorder's name, for people. */
  recorder: string;
  /** Its place in the list of targets. Those without one come last. */
  rank?: number;
  /** The endings that the recorder loads. The first is the default. */
  extensions: Record<string, FileType>;
  /** Endings that the recorder does not look for, but that name a syntax it reads. */
  alsoWrites?: Record<string, FileType>;
  /** Where below an output folder the recorder looks for a cassette, if not at its name and ending. */
  pathFor?(name: string): string;
  /** For a recorder that gives each cassette a folder: the name of the cassette at such a path. */
  nameAt?(file: string): string | undefined;
  series?: Series;

  protocols: Interaction['protocol'][];
  /** It can hold a request that got no response. */
  holdsFailures?: boolean;
  holdsCompressed(type: FileType): boolean;
  keeps: Detail[];
  /** Any other reason why it cannot hold an interaction. */
  refusal?(interaction: Interaction, type: FileType): string | undefined;
  /** Unless this says otherwise it needs a scheme and host. With `any text`, a placeholder will do for them. */
  origin?: 'never stored' | 'optional' | 'any text';
  /** It describes traffic and replays none, so headers stay as they were on the wire. */
  isArchive?: boolean;
  /** The sides that need a Content-Type where the source only implies one. The default is both. */
  needsContentType?: SideName[];
  /** It never replays a stored Content-Length. */
  ignoresLength?: boolean;
  /** Its HTTP library takes only one byte to a character in a header. */
  needsLatin1Headers?: boolean;
  /** Its HTTP library refuses Transfer-Encoding beside Content-Length. */
  runsOnNode?: boolean;
  /** The layer that clients count on to decompress a body, and that its replay goes round. */
  bypassesDecompression?: string;
  /** The setting with which it puts a value back in place of a placeholder. */
  placeholderSetting?: string;
  /** It finds a request by a hash, whose parts the user may choose. */
  takesHashedParts?: boolean;
  /** Its loader is not known to pass over a key that is not its own. */
  takesOnlyOwnKeys?: boolean;
  /** It numbers interactions from 0 under `key`, apart for each value of `within`. */
  numbering?: { key: string; within?: string };

  /** The order in which its files hold calls, if that is not the one given. */
  order?(calls: Call[]): Call[];
  write(calls: Call[], settings: WriteSettings): string | Part[];
  /** What a test must set for the default matcher to find these calls. */
  advise?(calls: Call[], settings: WriteSettings): Advice[];
  /** Whether a root of one of its own files is in a layout that the recorder has left behind. */
  isOutdated?(root: Node): boolean;
  /** The text of such a file with only its outdated parts written again. Without this, all of it is. */
  upgrade?(calls: Call[], document: Document): string;
}

export interface Target extends Writer {
  id: string;
}

/** What must be known of a recorder to convert from it, beyond what its interactions say. */
export interface SourceTraits {
  /** Why no other file can hold an interaction. */
  refusal?(interaction: Interaction): string | undefined;
  /** Fills in or marks what the recorder leaves out. */
  complete?(call: Call): void;
  /** Corrects headers that are not true of the body as the recorder stores it. */
  fitHeaders?(call: Call, side: Side): void;
  /** The scheme and host for a URL that has none, and a note on where they come from. */
  defaultOrigin?(call: Call): { origin: string; note: string } | undefined;
  /** Reports what the file means beyond its interactions. */
  reportLosses?(document: Document, lose: Lose, isNative: boolean): void;
  /** It is usual for a file to be saved without its bodies. */
  mayOmitBodies?: boolean;
  /** It puts values back in place of placeholders when it loads a cassette. */
  swapsPlaceholders?: boolean;
  /** Where a file for each interaction makes up one recording, the file's place in it. */
  position?(document: Document): number;
  /** The edits that store a compressed response as these plain bytes, or the reason why none would do. */
  decompress?(interaction: Interaction, bytes: Buffer): DocumentEdit[] | string;
}

/** A recorder with what `migrate` needs of it. Every `Recorder` is one. */
export interface Convertible extends Recorder {
  asSource?: SourceTraits;
  writer?: Writer;
}

export const sourceTraits = ({ recorder }: { recorder: Convertible }): SourceTraits => recorder.asSource ?? {};

export const targetOf = ({ id, writer }: Convertible): Target | undefined => writer && { ...writer, id };

/** Whether the cassette is one of the recorder that is written for. */
export const isFor = ({ recorder }: Cassette, { id }: Target): boolean => recorder.id === id;

export const defaultType = ({ extensions }: Writer): [ending: string, type: FileType] =>
  Object.entries(extensions)[0] ?? ['.json', JSON_FILE];

export const when = (applies: unknown, message: string, ...fix: string[]): Advice[] =>
  applies ? [{ message, fix: fix.join('\n') }] : [];

export const lacksQuery = ({ queryOmittedBy }: Call): boolean => queryOmittedBy !== undefined;

export function queryAdvice(calls: Call[], where: string, fix: string): Advice[] {
  const source = calls.find(lacksQuery)?.queryOmittedBy;
  return when(
    source,
    `compares the query, which ${source} does not record. If your client sends one, add to ${where}:`,
    fix,
  );
}
