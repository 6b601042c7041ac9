import { fromBytes, toBytes } from '../../codecs/codec.js';
import { grpcFrames } from '../../codecs/frames.js';
import { inflate } from '../../document/compression.js';
import { once } from '../../document/memo.js';
import { llmCallsOf } from '../../llm/call.js';
import { type Interaction, interactionsOf } from '../../model/interaction.js';
import { type Selector, selectorOf } from '../../model/selector.js';
import { requestPatternOf } from '../../recorders/patterns.js';
import { unmatchedFieldsAt } from '../../recorders/registry.js';
import type { RequestPattern } from '../../recorders/request-pattern.js';
import { type Call, protocolSpoken } from '../../recorders/writing/call.js';
import { sourceTraits } from '../../recorders/writing/writer.js';
import { isIgnored } from '../diff/ignore.js';
import { type BodyMatch, bodyMatchOf, DEFAULT_MATCHERS, type Matcher, type MatchMode } from '../diff/match-settings.js';
import { toCall } from '../migrate/prepare.js';
import { factsOf } from '../patch/condition.js';
import { formTree } from '../review/address.js';
import type { Recorded } from '../review/entry.js';
import { type Parts, type Plain, partsOf, type Rules } from './parts.js';

export interface MatchSettings {
  matchOn: Matcher[] | undefined;
  mode: MatchMode | undefined;
  ignore: Selector[];
  /** Whether the last of equal requests answers any further one. */
  repeats: boolean;
}

/** A recorded interaction, as something that a live request can match. */
export interface Take {
  source: Recorded;
  interaction: Interaction;
  /** Its place among all that are served. */
  order: number;
  /** With what its recorder leaves open filled in. */
  call(): Call;
  parts: Parts;
  rules: Rules;
  /** Which of the method, the URL's parts and the headers must agree. */
  compared: ReadonlySet<Matcher>;
  /** The recorder's own test, where the request is a pattern. */
  accepts: RequestPattern['accepts'] | undefined;
  /** Set if a prompt that is only alike will do. */
  leastSimilarity: number | undefined;
}

const URL_PARTS: Matcher[] = ['scheme', 'host', 'port', 'path', 'query'];

const OPENED_BY_PATTERN: Record<string, Matcher[]> = { method: ['method'], URL: ['path'], body: ['body', 'raw_body'] };

/** A proxy keeps a gRPC call as the HTTP/2 exchange that it is. */
function plainRecorded(interaction: Interaction): Plain {
  const { method, url, status, request } = interaction;
  const isFramed = !interaction.grpc && /^application\/grpc(?!-web)/.test(request.contentType() ?? '');
  const protocol = isFramed ? 'grpc' : status === 101 ? 'websocket' : protocolSpoken(interaction);
  const { bytes } = request.payload();
  const frames = isFramed ? (grpcFrames({ text: fromBytes(bytes), binary: true })?.parts ?? []) : undefined;
  const messages = frames?.map(({ text }) => toBytes(text)).map((each) => inflate('gzip', each)?.data ?? each);
  return {
    protocol,
    method,
    url,
    headers: request.headerList(),
    bytes: protocol === 'grpc' ? Buffer.concat(messages ?? request.messages()) : bytes,
  };
}

/** Whether the client may have sent a body that the cassette does not hold. */
function lacksBody({ cassette }: Recorded, { request, stored, grpc }: Interaction, { bytes }: Plain): boolean {
  if (grpc) return request.messages().length === 0;
  if (bytes.length > 0) return false;
  const isStub =
    (stored.request.hasMatchers || cassette.recorder.matcher?.isLoosenedByRemoval) &&
    !stored.request.bodies.some(Boolean);
  const headers = request.headers();
  const wasSent = Number(headers.get('content-length')) > 0 || headers.has('transfer-encoding');
  return Boolean(isStub || wasSent || request.payload().missing);
}

function askedFor({ matchOn = [...DEFAULT_MATCHERS, 'body'], ignore }: MatchSettings, { mode }: BodyMatch): Matcher[] {
  const names = matchOn.flatMap((name) => (name === 'uri' ? URL_PARTS : name === 'metadata' ? 'headers' : name));
  if (mode) names.push(mode === 'exact' ? 'raw_body' : 'body');
  const pointerName = (name: Matcher): string => (URL_PARTS.includes(name) ? 'url' : name.replace('raw_', ''));
  return names.filter((name) => !isIgnored(ignore, ['request', pointerName(name)]));
}

/** The fields that the config's patches changed no longer say what the client sends. */
function patchedFields({ plan, file }: Recorded, interaction: Interaction): Rules['ignore'] {
  const patches = plan?.patches.filter(({ when }) => (when?.(factsOf(interaction, file)) ?? true) === true) ?? [];
  return patches.flatMap(({ fields }) => fields.map(({ selector }) => selector));
}

function toTake(source: Recorded, interaction: Interaction, settings: MatchSettings, match: BodyMatch): Take {
  const { cassette } = source;
  const traits = sourceTraits(cassette);
  const call = once(() => {
    const completed = toCall(interaction, cassette, true, () => undefined);
    traits.complete?.(completed);
    traits.fitHeaders?.(completed, completed.response);
    return completed;
  });
  const gaps = traits.complete ? call() : undefined;
  const parts = partsOf(plainRecorded(interaction));
  const { plain, address } = parts;
  const pattern = requestPatternOf(cassette.recorder, interaction);

  const open = interaction.patterns.flatMap((part) => OPENED_BY_PATTERN[part] ?? []);
  if (interaction.patterns.includes('URL') && !pattern?.keepsOrigin) open.push('scheme', 'host', 'port');
  if (!plain.url) open.push(...URL_PARTS);
  if (pattern?.query === 'none' || (gaps?.queryOmittedBy && !address.query)) open.push('query');
  if (gaps?.lacksBody || lacksBody(source, interaction, plain)) open.push('body', 'raw_body');
  const compared = new Set(askedFor(settings, match).filter((name) => !open.includes(name)));
  // A gRPC call's method is its path.
  if (plain.protocol === 'grpc' && plain.url && compared.has('method')) compared.add('path');

  const { mode, fields, leastSimilarity } = match;
  const unhashed =
    mode && mode !== 'exact' && llmCallsOf(interaction).length > 0 ? unmatchedFieldsAt(address.path) : [];
  const left = [...unhashed, ...(mode === 'ignore-fields' ? fields : [])];
  const ignore = [
    ...settings.ignore,
    ...left.map((field) => selectorOf(['request', 'body', field])),
    ...patchedFields(source, interaction),
  ];
  const isListed = interaction.patterns.includes('query') || pattern?.query === 'listed';
  const query = !compared.has('query') ? 'none' : isListed ? 'listed' : 'all';
  const names = query === 'listed' ? Object.keys(formTree(address.query)) : [];
  // The bytes of JSON that was stored parsed are not known.
  const isRaw = compared.has('raw_body') && !interaction.request.payload().rebuilt;
  const body = isRaw ? 'raw' : compared.has('body') || compared.has('raw_body') ? 'decoded' : 'none';
  const id = JSON.stringify([query, names, body, ignore.map(({ text }) => text)]);
  return {
    source,
    interaction,
    order: 0,
    call,
    parts,
    rules: { id, ignore, query, names, body },
    compared,
    accepts: pattern?.accepts,
    leastSimilarity: mode === 'fuzzy' ? leastSimilarity : undefined,
  };
}

/** Every interaction of the cassettes, in the order in which they happened as far as that is known. */
export function takesOf(sources: Recorded[], settings: MatchSettings): Take[] {
  const position = ({ cassette }: Recorded): number => sourceTraits(cassette).position?.(cassette.document) || 0;
  const takes = sources
    .toSorted((a, b) => position(a) - position(b))
    .flatMap((source) => {
      const match = bodyMatchOf(settings.mode, [source.cassette]);
      return interactionsOf(source.cassette).map((interaction) => toTake(source, interaction, settings, match));
    });
  for (const [order, take] of takes.entries()) take.order = order;
  return takes;
}
