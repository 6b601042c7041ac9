import { isBase64 } from '../../codecs/base64.js';
import type { Tree, TreeMap } from '../../document/value.js';
import { isMap, parseJson } from '../../document/value.js';

// Stand-ins for tokens that a client takes apart.

const encode = (text: string): string => Buffer.from(text).toString('base64url');

function decode(segment: string | undefined): TreeMap | undefined {
  const parsed = parseJson(Buffer.from(segment ?? '', 'base64').toString());
  return isMap(parsed) ? parsed : undefined;
}

const isAddress = (text: string): boolean => /^\S+@\S+$/.test(text);

/** Keeps the shape, so that a client which reads a member finds one of the same type. */
function scrub(value: Tree, word: string): Tree {
  if (Array.isArray(value)) return value.slice(0, 1).map((item) => scrub(item, word));
  if (typeof value === 'string') return isAddress(value) ? 'redacted@example.com' : word;
  if (typeof value === 'number') return 0;
  return isMap(value) ? scrubMembers(value, word) : value;
}

function scrubMembers(members: TreeMap, word: string): TreeMap {
  // A member's name can be data too, such as an address or an id.
  const named = Object.entries(members).filter(([name]) => !/@|\d.*\d.*\d.*\d.*\d|[A-Za-z\d]{24}/.test(name));
  return Object.fromEntries(named.map(([name, member]) => [name, scrub(member, word)]));
}

/** A client that saw a token expire at time 0 would ask for another. */
const expiryOf = (members: TreeMap): TreeMap =>
  Object.fromEntries(
    Object.entries(members).filter(
      ([name, time]) => /^exp(?:ir(?:y|es|ation)(?:_?at)?)?$/i.test(name) && /^\d{1,13}(?:\.\d+)?$/.test(String(time)),
    ),
  );

/** Clients compare these before they verify a signature, or without doing so. They stay unless they hold a finding. */
function publicMembers(members: TreeMap, names: string[], holdsFinding: (text: string) => boolean): TreeMap {
  const isPublic = (value: Tree): boolean => typeof value === 'string' && !value.includes('@') && !holdsFinding(value);
  return Object.fromEntries(
    Object.entries(members).filter(([name, value]) => names.includes(name) && [value].flat().every(isPublic)),
  );
}

/** Other scanners report a JWT whose claims start with `{"`, and pass over a value with a run of `A`. */
const encodeClaims = (claims: TreeMap, tail = ''): string => encode(`{\n${JSON.stringify(claims).slice(1)}${tail}`);
const SHORTEST_FILLER = 6;

/** A token that decodes, with scrubbed claims and `mark` as a dead signature. */
export function jwtStandIn(
  token: string,
  mark: string,
  length: number | undefined,
  holdsFinding: (text: string) => boolean,
): string | undefined {
  const [header, claims] = token.split('.', 2).map(decode);
  if (!header || !claims) return undefined;
  const algorithm = typeof header.alg === 'string' && /^\w{1,10}$/.test(header.alg) ? header.alg : 'HS256';
  const head = encode(JSON.stringify({ alg: algorithm, typ: 'JWT', ...publicMembers(header, ['kid'], holdsFinding) }));
  const expiry = expiryOf(claims);
  const kept = { ...publicMembers(claims, ['iss', 'aud'], holdsFinding), ...expiry };
  const full = { ...scrubMembers(claims, 'REDACTED'), ...kept };
  if (length === undefined)
    return `${head}.${encodeClaims(full)}.${mark.padEnd(Math.ceil((mark.length + SHORTEST_FILLER) / 4) * 4, 'A')}`;

  // No base64 text has a length of 4n + 1, so trailing space in the claims takes up the odd character.
  for (const payload of [full, kept, expiry].flatMap((each) => [encodeClaims(each), encodeClaims(each, ' ')])) {
    const signed = `${head}.${payload}.`;
    const room = length - signed.length;
    if (room >= mark.length && room % 4 !== 1) return signed + mark.padEnd(room, 'A');
  }
  return undefined;
}

/** Base64 of a JSON object stays that, with `mark` for every text in it. */
export function encodedJsonStandIn(token: string, mark: string, length: number | undefined): string | undefined {
  const members = /^e[wy]/.test(token) && isBase64(token) ? decode(token) : undefined;
  const json = members && JSON.stringify({ ...scrubMembers(members, mark), ...expiryOf(members) });
  if (!json?.includes(mark)) return undefined;
  const bytes = length === undefined ? 0 : Buffer.from(token, 'base64').length;
  const encoded = Buffer.from(json.padEnd(bytes)).toString(/[-_]/.test(token) ? 'base64url' : 'base64');
  const digits = encoded.replace(/=+$/, '');
  // Every decoder of padded base64 needs the padding, and few decoders of the other kind mind it.
  return token.length % 4 === 0 ? digits.padEnd(Math.ceil(digits.length / 4) * 4, '=') : digits;
}

/** Azure's names for what a shared access signature allows, and until when. */
const SAS_FIELD =
  /^(?:s(?:v|s|rt?|pr?|t|e|i|ip|dd|es|k(?:oid|tid|t|e|s|v|n)|[au]?[au]oid|cid)|rsc[cdelt]|tn|[se][pr]k|api-version)=/;

/** Only the signature of a SAS token is secret, and clients read the rest. */
export function sasStandIn(token: string, mark: string): string | undefined {
  const [, start = '', query = ''] = /^(\?|SharedAccessSignature |)(.*)$/.exec(token) ?? [];
  const fields = query.split('&');
  const isSignature = (field: string): boolean => field.startsWith('sig=');
  if (
    fields.length < 2 ||
    !fields.some(isSignature) ||
    !fields.every((field) => isSignature(field) || SAS_FIELD.test(field))
  )
    return undefined;
  return start + fields.map((field) => (isSignature(field) ? `sig=${mark}` : field)).join('&');
}
