import type { Compression } from '../../document/compression.js';
import type { Interaction } from '../../model/interaction.js';
import type { ReplayNote } from '../../model/replay.js';
import type { Call } from './call.js';
import type { PollyPart, TargetId } from './choices.js';

/** How a file is stored. */
export interface FileType {
  syntax: 'json' | 'yaml';
  compression?: Compression | undefined;
}

export interface ConvertSettings {
  /** Our own, for formats that name their writer. */
  toolVersion: string;
  baseUrl?: string | undefined;
  decompress?: boolean | undefined;
  pollyMatch?: PollyPart[] | undefined;
}

export interface WriteSettings extends ConvertSettings, FileType {
  /** The cassette's name, without folder or extension. */
  name: string;
  /** Lines end in CRLF, as those of the file that is replaced do. */
  hasCrlf?: boolean;
  /** The source is Ruby VCR's, and has `<%` in its own text. */
  isTemplate?: boolean;
}

/** One of several files that make up a cassette. */
export interface Part {
  name: string;
  text: string;
}

export type Detail =
  'reason' | 'version' | 'duration' | 'recordedAt' | 'trailers' | 'eventTimes' | 'userinfo' | 'fragment';

/** Advice that follows the recorder's name, and the lines to paste. */
export type Advice = Omit<ReplayNote, 'recorder'>;

export interface Target {
  id: TargetId;
  recorder: string;
  /** The endings that the recorder loads. The first is the default. */
  extensions: Record<string, FileType>;
  /** Endings that the recorder does not look for, but that name a syntax it reads. */
  alsoWrites?: Record<string, FileType>;
  protocols: Interaction['protocol'][];
  /** It can hold a request that got no response. */
  holdsFailures?: boolean;
  /** It describes traffic and replays none, so headers stay as they were on the wire. */
  isArchive?: boolean;
  /** It needs no scheme or host. */
  isHostless?: boolean;
  /** It replays a compressed body to clients that count on a lower layer to decompress it. */
  bypassesDecompression?: string;
  keeps: Detail[];
  holdsCompressed(type: FileType): boolean;
  write(calls: Call[], settings: WriteSettings): string | Part[];
  /** What a test must set for the default matcher to find these calls. */
  advise?(calls: Call[], settings: WriteSettings): Advice[];
}

export const JSON_FILE: FileType = { syntax: 'json' };
export const YAML_FILE: FileType = { syntax: 'yaml' };
