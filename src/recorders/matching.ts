import type { Edit, Matcher, Remedy, RequestPart } from '../model/replay.js';

export const WHOLE_URL: RequestPart[] = ['userinfo', 'path', 'query', 'fragment'];

/** A value from an earlier response comes back as its stand-in, so only the test's own can differ from the cassette. */
const differs = (edit: Edit, compared: readonly RequestPart[]): boolean =>
  edit.supplied && compared.includes(edit.part);

/** The distinct names of the edited headers or parameters, each in quotes. */
export function quotedNames(edits: Pick<Edit, 'name'>[]): string {
  return [...new Set(edits.flatMap(({ name }) => (name ? `"${name}"` : [])))].sort().join(', ');
}

/** Works with every recorder that compares the stored request. */
export const SEND_STAND_INS: Remedy = {
  message: (parts) => `compares ${parts}. In replay, have the test send these in place of the real values:`,
  fix(edits) {
    // The same field of each message in a chat, or a recorder's copy of a field, is not worth another line.
    const lines = new Map<string, string>();
    for (const { standIn, pointer } of edits) {
      const key = `${standIn} ${pointer.split('/').at(-1)}`;
      if (!lines.has(key)) lines.set(key, `${standIn} at ${pointer}`);
    }
    return [...lines.values()];
  },
};

/** A setting that leaves named headers or parameters out of the comparison. */
export interface Ignoring extends Remedy {
  part: RequestPart;
}

export function remedyFor(edit: Edit, compared: readonly RequestPart[], ignoring?: Ignoring): Remedy | undefined {
  if (!differs(edit, compared)) return undefined;
  return ignoring?.part === edit.part && edit.name !== undefined ? ignoring : SEND_STAND_INS;
}

/** The matcher of a recorder that always compares the same parts of the stored request. */
export function comparing(recorder: string, compared: readonly RequestPart[], ignoring?: Ignoring): Matcher {
  return { recorder, advise: () => (edit) => remedyFor(edit, compared, ignoring) };
}

export const WHOLE_REQUEST: RequestPart[] = [...WHOLE_URL, 'headers', 'body'];
