import type { Document } from '../document/document.js';

/** What a test needs in order to replay a redacted cassette. */
export interface ReplayNote {
  recorder: string;
  /** What the recorder compares, and what to do with `fix`. */
  message: string;
  /** A setting to paste, or a line for each value to use. */
  fix: string;
}

/** `other` is whatever else a recorder keeps under the request, and `outside` is the rest of the file. */
export type RequestPart = 'userinfo' | 'path' | 'query' | 'fragment' | 'headers' | 'body' | 'other' | 'outside';

/** A replacement as a matcher sees it. It is made from the masked finding, so nothing in it is secret. */
export interface Edit {
  interaction: number | null;
  /** The method and URL. */
  request: string | null;
  pointer: string;
  rule: string;
  part: RequestPart;
  /** The header or query parameter, if its name can go in a setting. */
  name: string | undefined;
  standIn: string;
  /** The test sent the value before any response held it, so in replay it still sends the original. */
  supplied: boolean;
  /** It turns up here only after a response held it, so in replay the client sends the stand-in. */
  returned: boolean;
}

/** One way to make a recorder match again. The edits of a run that share it make one note. */
export interface Remedy {
  /** Follows the recorder's name. `parts` reads like "the query and headers". */
  message(parts: string): string;
  fix(edits: Edit[]): string[];
}

/** What a recorder's default matcher makes of edits. */
export interface Matcher {
  recorder: string;
  /** One recording is many files, in no order. */
  spansFiles?: boolean;
  /** For a recorder that does not store interactions in the order in which they happened: a time for each. */
  times?(document: Document): number[] | undefined;
  /** It compares only the headers that the cassette lists, so a removed one no longer has to match. */
  isLoosenedByRemoval?: boolean;
  /** What it compares follows from the cassette alone, so no project's own matcher can be upset by an edit. */
  ignoresStoredRequest?: boolean;
  /** Returns a function that gives the remedy for an edit of this cassette, or nothing if the edit is harmless. */
  advise(document: Document, edits: Edit[]): (edit: Edit) => Remedy | undefined;
}
