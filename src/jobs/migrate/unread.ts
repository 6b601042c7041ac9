import { decodedPairs, formEncoded, percentDecoded, splitUrl, withQuery } from '../../codecs/url-text.js';
import { type Node, textOf } from '../../document/node.js';
import { childrenOf } from '../../document/tree-edit.js';
import type { Cassette } from '../../model/cassette.js';
import type { UnreadField } from '../../model/fields.js';
import { unreadFields } from '../../model/fields.js';
import { answerHasBody } from '../../model/headers.js';
import { pairsOf } from '../../model/pairs.js';
import type { Header } from '../../model/reading.js';
import type { PairList } from '../../model/stored.js';
import { pairListsOf } from '../../model/stored.js';
import { FORM_TYPE } from '../../model/stored-values.js';
import type { Call, Side, SideName } from '../../recorders/writing/call.js';
import { OWN_FIELD, UNKNOWN_FIELD } from '../../recorders/writing/call.js';
import { headerOf } from '../../recorders/writing/headers.js';
import type { Target } from '../../recorders/writing/writer.js';
import { isFor } from '../../recorders/writing/writer.js';

export const keepsOwnFields = (cassette: Cassette, target: Target): boolean =>
  isFor(cassette, target) && target.keeps.includes('ownFields');

const listed = ({ stored }: Call, side: SideName, ...lists: PairList[]): Header[] =>
  lists.flatMap((list) => pairListsOf(stored[side], list)).flatMap(pairsOf);

function restoreQuery(call: Call): void {
  // Exporters respell a name's punctuation, and list `a[b]` under `a`.
  const bare = (name: string): string => percentDecoded(name).replace(/[^\p{L}\p{N}]/gu, '');
  const names = call.url
    .replace(/^[^?#]*/, '')
    .split(/[&;#]/)
    .map((pair) => bare(pair.split('=')[0] ?? ''));
  const isInUrl = (name: string): boolean =>
    names.some((each) => each === bare(name)) || percentDecoded(call.url).includes(`${name}[`);
  const missing = listed(call, 'request', 'query').filter(([name]) => bare(name) && !isInUrl(name));
  if (missing.length === 0) return;
  call.url = call.url.replace(/^[^#]*/, (address) => withQuery(address, missing));
  call.lose('metadata', '/request/url', 'parameters that the source lists beside the URL are put in its query');
}

function restoreForm(call: Call): void {
  const { request, lose } = call;
  if (request.bytes.length > 0 || request.isUnknown) return;
  const inQuery = new Set(decodedPairs(splitUrl(call.url).query).map(([name]) => name));
  const form = listed(call, 'request', 'form');
  // A list of both takes a name that the query has too for the query's.
  const fields = form.length > 0 ? form : listed(call, 'request', 'mixed').filter(([name]) => !inQuery.has(name));
  const type = headerOf(request, 'content-type') ?? FORM_TYPE;
  if (fields.length === 0) return;
  if (!type.toLowerCase().startsWith(FORM_TYPE)) {
    call.lacksBody = true;
    lose('body', '/request/body', 'the request body cannot be carried over: only the fields of the form were recorded');
    return;
  }
  Object.assign(request, { bytes: Buffer.from(formEncoded(fields)), contentType: () => type });
  lose(
    'metadata',
    '/request/body',
    'the request body is made from the fields of its form, whose order and escapes may differ',
  );
}

function restoreCookies(call: Call): void {
  const { request, response, lose } = call;
  const sent = listed(call, 'request', 'cookies');
  if (sent.length > 0 && headerOf(request, 'cookie') === undefined) {
    request.headers = [...request.headers, ['Cookie', sent.map((pair) => pair.join('=')).join('; ')]];
    lose('metadata', '/request/headers/cookie', "a Cookie header is made from the source's list of cookies");
  }
  const received = listed(call, 'response', 'cookies');
  if (received.length > 0 && headerOf(response, 'set-cookie') === undefined) {
    response.headers = [...response.headers, ...received.map((pair): Header => ['Set-Cookie', pair.join('=')])];
    lose(
      'metadata',
      '/response/headers/set-cookie',
      "Set-Cookie headers are made from the source's list of cookies, without their attributes",
    );
  }
}

/** A list of parameters, fields or cookies is usually a copy. Where it is all that the source has, it is carried over. */
export function restoreFromLists(call: Call): void {
  // Matchers are no values, and the reader has taken those that are.
  if (call.stored.request.hasMatchers) return;
  restoreQuery(call);
  restoreForm(call);
  restoreCookies(call);
}

/** A key may itself be a secret, so only one that reads as a few words is repeated. */
const isPlainName = (key: string): boolean =>
  /^[:@$]?[A-Za-z_ -]{1,32}(?:\d{1,3}[A-Za-z_]{0,8})?$/.test(key) &&
  (key.match(/[a-z][A-Z]/g) ?? []).length < 4 &&
  !/[A-Za-z]{16}/.test(key.replace(/([a-z])([A-Z])/g, '$1 $2'));

const nameOf = ({ path }: UnreadField): string => path.map((key) => (isPlainName(key) ? key : '*')).join('.');

const CONTENT =
  /body|content|data|payload|text|chunk|segment|stream|event|frame|message|json|raw|form|file|bytes|blob|parts|result|output|^:?(?:res|resp|response|reply)$/i;
const ABOUT_CONTENT = /(?:type|length|size|hash|version|format|status_?(?:text|message)|meta_?data)$|^:?status/i;
const ENCODING = /encod|base64|binary|compress|gzip/i;

const holdsText = (node: Node): boolean =>
  node.kind === 'scalar' ? node.type === 'string' || node.type === 'bytes' : childrenOf(node).some(holdsText);

function expectsBody({ method, status }: Call, side: Side): boolean {
  const length = headerOf(side, 'content-length');
  return side.name === 'response' ? answerHasBody(method, status, length) : /^(?:POST|PUT|PATCH)$/.test(method);
}

/** The side whose body may be in this field, or be stored in a way that only this field tells. */
function bodyAtRisk(call: Call, { path, node }: UnreadField): Side | undefined {
  const [first = '', last = first] = [path[0], path.at(-1)];
  const named = /^:?(?:http_?)?re(q|s)/i.exec(first)?.[1]?.toLowerCase();
  const sides = named ? [named === 'q' ? call.request : call.response] : [call.response, call.request];
  const isGuessed = call.cassette.recorder.kind === 'guessed';
  if (
    isGuessed &&
    ENCODING.test(last) &&
    !/^(?:false|no|0|utf-?8|(?:us-)?ascii|none|identity|text)$/i.test(textOf(node) ?? '') &&
    node.kind === 'scalar'
  )
    return sides.find(({ bytes }) => bytes.length > 0);
  if (!holdsText(node) || ABOUT_CONTENT.test(last) || path.some((key) => /^:?status$/i.test(key))) return undefined;
  const isNamedSo =
    path.some((key) => key !== first && CONTENT.test(key)) || (path.length === 1 && CONTENT.test(first));
  const empty = sides.find((side) => side.bytes.length === 0 && expectsBody(call, side));
  if (isNamedSo) return empty ?? (isGuessed && named ? sides[0] : undefined);
  // Under any name, that is where the missing body would be.
  return isGuessed && (node.kind !== 'scalar' || !/^[\w./:+-]{0,40}$/.test(node.text)) ? empty : undefined;
}

/** Reports each field that the reader left aside, unless it is a copy or bookkeeping. */
export function reportUnread(call: Call, target: Target): void {
  const { cassette, lose } = call;
  for (const field of unreadFields(call.stored, cassette.recorder)) {
    if (field.kind === 'own' || field.kind === 'measured') {
      if (!keepsOwnFields(cassette, target)) lose('metadata', '', OWN_FIELD + nameOf(field));
    } else if (field.kind === 'unknown') {
      const side = bodyAtRisk(call, field);
      if (side)
        lose(
          'body',
          `/${side.name}/body`,
          `the ${side.name} body may depend on ${nameOf(field)}, which was not understood`,
        );
      else lose('metadata', '', UNKNOWN_FIELD + nameOf(field));
    }
  }
}
