import type { Edit, Matcher, Remedy, RequestPart } from '../../model/replay.js';
import { quotedNames } from '../matching.js';

const HASHED: RequestPart[] = ['userinfo', 'path', 'query', 'headers', 'body'];

const areNamed = (edits: Edit[]): boolean => edits.every(({ name }) => name !== undefined);

function headersOption(edits: Edit[]): string[] {
  const inHeaders = edits.filter(({ part }) => part === 'headers');
  if (!areNamed(inHeaders)) return ['headers: false'];
  const names = inHeaders.map(({ name }) => ({ name: name?.toLowerCase() }));
  // A stand-in changes the body's length too.
  if (edits.some(({ part }) => part === 'body')) names.push({ name: 'content-length' });
  return names.length > 0 ? [`headers: { exclude: [${quotedNames(names)}] }`] : [];
}

function queryOption(edits: Edit[]): string {
  const blanks = quotedNames(edits).replace(/"[^"]+"/g, '$&: ""');
  return areNamed(edits) ? `query: (query) => ({ ...query, ${blanks} })` : 'query: false';
}

/** No setting helps a recording that exists, since its hash was taken with the settings of the time. */
const RECORD_AGAIN: Remedy = {
  message: (parts) =>
    `hashes ${parts}, where the client now sends back stand-ins. Unless already set, add this, record again and redact:`,
  fix(edits) {
    const option = (wanted: RequestPart, write: (inPart: Edit[]) => string): string[] => {
      const inPart = edits.filter(({ part }) => part === wanted);
      return inPart.length > 0 ? [write(inPart)] : [];
    };
    const url = [
      ...option('userinfo', () => 'username: false, password: false'),
      ...option('path', () => 'pathname: false'),
      ...option('query', queryOption),
    ];
    const options = [
      ...headersOption(edits),
      ...option('body', () => 'body: false'),
      ...(url.length > 0 ? [`url: { ${url.join(', ')} }`] : []),
    ];
    return [`matchRequestsBy: { ${options.join(', ')} }`];
  },
};

/**
 * Polly compares a hash of the original request, which turns the usual rule around: the test's own values still give
 * that hash, and a value from an earlier response no longer does.
 */
export const pollyMatcher: Matcher = {
  recorder: 'Polly',
  ignoresStoredRequest: true,
  advise: () => (edit) => (edit.returned && HASHED.includes(edit.part) ? RECORD_AGAIN : undefined),
};
