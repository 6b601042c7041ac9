import { createHash } from 'node:crypto';
import { canonical, isMap, mapAt, type Tree, type TreeMap, without } from '../../document/value.js';
import { unmatchedFieldsAt } from '../../recorders/registry.js';
import type { Entry } from '../review/entry.js';
import { noiseAt, withoutHiddenMembers } from '../review/noise.js';
import type { Compared } from './ignore.js';
import { isIgnored } from './ignore.js';
import type { BodyMatch, Matcher } from './match-settings.js';

/** An interaction with its request as pairing sees it: without noise and what is ignored. */
export interface Candidate {
  entry: Entry;
  /** Its position on its side. */
  index: number;
  request: TreeMap;
  body: Tree;
  bodyKey: string;
  /** With its noise, as a recorder that matches on bodies compares it. */
  wholeBody(): Tree;
}

const digest = (content: string | Buffer): string => createHash('sha256').update(content).digest('base64');

const bodyOf = (request: TreeMap): Tree => request.protobuf ?? request.body ?? request.events ?? null;

export function toCandidate(compared: Compared, index: number): Candidate {
  const [entry, { ignore }] = [compared.stripped ?? compared, compared];
  const request = withoutHiddenMembers(
    mapAt(entry.decoded, 'request'),
    ['request'],
    (path, value) => isIgnored(ignore, path) || noiseAt(path, value, entry.setting),
  );
  const body = bodyOf(request);
  const wholeBody = (): Tree =>
    bodyOf(withoutHiddenMembers(mapAt(entry.decoded, 'request'), ['request'], (path) => isIgnored(ignore, path)));
  return { entry, index, request, body, bodyKey: digest(canonical(body)), wholeBody };
}

const rawBody = ({ entry: { interaction } }: Candidate): string =>
  digest(Buffer.concat([interaction.request.payload().bytes, ...interaction.request.messages()]));

const headers = ({ request }: Candidate): string => canonical(request.headers);

const PARTS: Record<Exclude<Matcher, 'uri'>, (candidate: Candidate) => string> = {
  method: ({ entry }) => entry.method ?? '',
  scheme: ({ entry }) => entry.address.scheme,
  host: ({ entry }) => entry.address.host,
  port: ({ entry }) => entry.address.port,
  path: ({ entry }) => entry.address.path,
  query: ({ request }) => canonical(request.query),
  headers,
  metadata: headers,
  body: ({ wholeBody }) => digest(canonical(wholeBody())),
  raw_body: rawBody,
};

function modeKey(candidate: Candidate, { mode, fields }: BodyMatch): string {
  if (mode === undefined || mode === 'fuzzy') return '';
  if (mode === 'exact') return rawBody(candidate);
  const body = candidate.wholeBody();
  const { llm, address } = candidate.entry;
  const left = [...(llm ? unmatchedFieldsAt(address.path) : []), ...(mode === 'ignore-fields' ? fields : [])];
  return digest(canonical(isMap(body) ? without(body, ...left) : body));
}

/** Returns a function that gives two requests the same key if they match. */
export function keyMaker(
  matchers: Matcher[],
  match: BodyMatch,
  sides: Candidate[][],
): (candidate: Candidate) => string {
  const isStored = (part: (candidate: Candidate) => string): boolean =>
    sides.every((side) => side.some((each) => part(each) !== ''));
  // Reel and WireMock store no host, and a part that one side never stores cannot tell requests apart.
  const unstored = [
    ...(isStored(PARTS.host) ? [] : ['scheme', 'host', 'port']),
    ...(isStored(PARTS.method) ? [] : ['method']),
  ];
  const names = matchers
    .flatMap((name) => (name === 'uri' ? (['scheme', 'host', 'port', 'path', 'query'] as const) : name))
    .filter((name) => !unstored.includes(name));
  return (candidate) => {
    const { interaction, address, operation } = candidate.entry;
    // A gRPC call's method is its path.
    const called = interaction.protocol === 'grpc' && matchers.includes('method') ? address.path : operation?.name;
    return JSON.stringify([called, modeKey(candidate, match), ...names.map((name) => PARTS[name](candidate))]);
  };
}
