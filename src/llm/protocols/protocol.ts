import type { Tree, TreeMap } from '../../document/value.js';
import type { Headers } from '../../model/message.js';
import type { IsPiece } from '../fold.js';
import type { Usage } from '../usage.js';
/** What a request asks of an LLM API. */
export type Operation =
  | 'generate'
  | 'embed'
  /** Pictures, sound and other work that a text tokenizer cannot count. */
  | 'media'
  /** Generates something that is stored, and may be finished only when it is fetched. */
  | 'store'
  | 'fetch'
  | 'start-batch'
  | 'fetch-batch'
  | 'count-tokens';

/** URL paths by what they ask for. The first that matches counts. */
export type Routes = Partial<Record<Operation, RegExp>>;

/** A field of an event that holds a piece of a streamed text. Paths are keys joined by `/`, without list positions. */
export interface PieceField {
  /** The path down to the field, with its last `/`. */
  under?: RegExp;
  name: RegExp;
  /** Other fields that the event must have. */
  beside?: Record<string, RegExp>;
  /** The name is common, so it counts only in what is framed as a stream, and not in a plain list of records. */
  needsFraming?: true;
  /** The pieces are encoded sound. */
  isAudio?: true;
}

export const IN_DELTA = /(?:^|\/)delta\//;

/** What a response, or all the events of a stream, say about one call. */
export interface Reply {
  id: string | undefined;
  model: string | undefined;
  usage: Usage | undefined;
  hasError: boolean;
  /** What was charged beside the usage, such as `image generation`. */
  fees: string[];
  /** Further runs of a model that the usage leaves out. */
  extras?: { model: string | undefined; usage: Usage | undefined }[];
  tier?: string | undefined;
  isUsOnly?: boolean;
  statedUsd?: number | undefined;
  /** It comes from Ollama or llama.cpp. */
  isSelfHosted?: boolean;
  /** The stream stops before its last count. */
  isCutShort?: boolean;
}

export interface ReplySource {
  /** A stream's events, or the one body. */
  events: TreeMap[];
  /** The events and what they wrap. */
  holders: TreeMap[];
  /** The usage object, with the latest of each count. */
  stated: TreeMap;
}

/** All that is known of one LLM API. Any host may speak any of them, so they are told apart by their fields. */
export interface Protocol {
  /** POSTs that no other kind of API has. */
  uniquePosts?: Routes;
  /** For these the host or the bodies have to show that the API is an LLM's. */
  posts?: Routes;
  gets?: Routes;
  /** A path that captures the model, and the provider that uses it. */
  modelInPath?: [RegExp, provider: string];

  pieces: PieceField[];
  /** The field of an opening event that may hold a text's first piece in place of `delta`. */
  firstDelta?: string;
  /** The fields that say which text a piece continues. */
  indexes?: string[];
  /** The lists in which an item's position does not say that. */
  unorderedLists?: string[];
  /** A text that one body holds as a list of pieces. The path has list positions, and captures the list. */
  listedPieces?: { path: RegExp; isSure: boolean }[];
  stream?: {
    recognise(event: TreeMap): boolean;
    /** The body that the same call has without streaming. */
    assemble(events: TreeMap[], isPiece: IsPiece): TreeMap;
  };

  /** The keys under which an event carries the response. */
  wrappers?: string[];
  /** The keys of the usage object. */
  usageAt?: string[];
  /** Reads a usage object that has one of the keys. */
  usage?: { keys: string[]; read(usage: Tree, model: string): Partial<Usage> };
  /** Counts from elsewhere, for a reply that has no usage object. */
  looseCounts?(events: TreeMap[]): Partial<Usage>;
  headerCounts?(headers: Headers): Partial<Usage>;
  /** Work that is charged beside the tokens, and that the usage does not measure. */
  fees?(source: ReplySource, model: string): (string | false)[];
  /** What else the reply says. */
  details?(source: ReplySource, reply: Reply): Partial<Reply>;
}
