import { isUtf8 } from 'node:buffer';
import { joinUrl, splitUrl } from '../../codecs/url-text.js';
import { CassetteError } from '../../document/errors.js';
import { textOf } from '../../document/node.js';
import type { Header } from '../../model/reading.js';
import type { Call, Side } from '../../recorders/writing/call.js';
import { dropHeaders, headerOf, isToken, setLength } from '../../recorders/writing/headers.js';
import type { Target, WriteSettings } from '../../recorders/writing/writer.js';
import { sourceTraits } from '../../recorders/writing/writer.js';

const hasScheme = (url: string): boolean => /^[a-z][a-z\d+.-]*:(?!\d)/i.test(url);

/** Some recorders swap such a placeholder for the real origin when they load a cassette. */
const ORIGIN_PLACEHOLDER = /^(?:<+[^>]*>+|\$?\{+[^}]*\}+)/;

function withOrigin(call: Call, target: Target, baseUrl: string | undefined): string {
  const { url } = call;
  const completed = (origin: string, rest: string, message: string): string => {
    call.lose('metadata', '/request/url', message);
    return joinUrl(origin, rest);
  };
  if (hasScheme(url) || call.protocol === 'grpc' || target.origin === 'never stored') return url;
  if (baseUrl !== undefined)
    return completed(baseUrl, url.replace(ORIGIN_PLACEHOLDER, ''), 'the scheme and host come from --base-url');
  if (target.origin === 'optional' || (call.isNative && !target.isArchive)) return url;
  if (ORIGIN_PLACEHOLDER.test(url)) {
    const message = 'unknown.invalid stands in for a host that is a placeholder; --base-url names the real one';
    return target.origin === 'any text' ? url : completed('https://unknown.invalid', url, message);
  }
  const implied = sourceTraits(call.cassette).defaultOrigin?.(call);
  if (!implied) throw new CassetteError(`it records no host, which ${target.recorder} needs; give one with --base-url`);
  return completed(implied.origin, url, implied.note);
}

/** The URL with the host that the target needs, and without the parts that it has no place for. */
function addressFor(call: Call, target: Target, baseUrl: string | undefined): string {
  let url = withOrigin(call, target, baseUrl);
  const { userinfo, fragment } = splitUrl(url);
  if (userinfo !== undefined && !target.keeps.includes('userinfo')) {
    call.lose('metadata', '/request/url', `${target.recorder} stores no user or password in a URL`);
    url = url.replace(`//${userinfo}@`, '//');
  }
  if (fragment !== undefined && !target.keeps.includes('fragment')) {
    call.lose('metadata', '/request/url', `${target.recorder} stores no URL fragment`);
    url = url.slice(0, url.indexOf('#'));
  }
  return url;
}

function reportUnknown(call: Call, { name, payload }: Side): void {
  const { missing } = payload();
  const pointer = `/${name}/body`;
  const wasNeverSaved = sourceTraits(call.cassette).mayOmitBodies && !textOf(call.stored[name].bodyFile);
  if (missing === undefined) call.lose('body', pointer, 'the request body is a pattern, which names no one body');
  else if (wasNeverSaved)
    call.lose('metadata', pointer, `the ${name} body is empty, since the source was saved without it`);
  else call.lose('body', pointer, `the ${name} body cannot be carried over: ${missing}`);
}

function decompress(call: Call, side: Side, target: Target, settings: WriteSettings): void {
  const { bytes, damaged } = side.payload();
  const isForced = !target.holdsCompressed(settings) && !(target.isArchive && side.name === 'request');
  // Matchers compare a request's bytes, so those stay as the client sends them.
  const isWanted = settings.decompress && side.name === 'response' && !damaged;
  if (!isForced && !isWanted) return;
  if (damaged)
    call.lose(
      'body',
      `/${side.name}/body`,
      `the compressed ${side.name} body is damaged, and only its start can be read`,
    );
  Object.assign(side, { bytes, isCompressed: false });
}

/** Makes the headers true of the bytes that the target will replay. */
function fitSide(call: Call, side: Side, target: Target, settings: WriteSettings): void {
  const pointer = `/${side.name}/headers`;
  if (side.isUnknown) reportUnknown(call, side);
  const wasCompressed = side.isCompressed;
  if (wasCompressed) decompress(call, side, target, settings);
  const implied = headerOf(side, 'content-type') === undefined && side.contentType();
  const needsType = target.needsContentType?.includes(side.name) ?? true;
  if (implied && needsType && side.bytes.length > 0) {
    call.lose('metadata', `${pointer}/content-type`, 'Content-Type is added where the source only implies it');
    side.headers = [...side.headers, ['Content-Type', implied]];
  }
  if (target.isArchive || call.protocol !== 'http') return;

  sourceTraits(call.cassette).fitHeaders?.(call, side);
  keepSendable(call, side, target.needsLatin1Headers ?? false);
  if (target.runsOnNode && headerOf(side, 'content-length') !== undefined)
    dropHeaders(
      call,
      side,
      ['transfer-encoding'],
      'Transfer-Encoding is removed, since Node refuses it beside Content-Length',
    );
  const claimsCompression = /gzip|deflate|br|zstd/i.test(headerOf(side, 'content-encoding') ?? '');
  const isPlain = !side.isCompressed && (side.bytes.length > 0 || side.isUnknown);
  if (isPlain && (wasCompressed || claimsCompression))
    dropHeaders(call, side, ['content-encoding'], 'Content-Encoding is removed where the body is stored decompressed');
  // Where a secret is put back in place of its placeholder, no one length is right.
  const isStale = headerOf(side, 'content-length') !== String(side.bytes.length);
  if (
    target.placeholderSetting &&
    isStale &&
    isUtf8(side.bytes) &&
    /<[A-Z][A-Z\d]*_[A-Z\d_]+>|<%/.test(side.bytes.toString())
  )
    dropHeaders(call, side, ['content-length'], 'Content-Length is removed where a placeholder makes it unknown');
  if (!target.ignoresLength && !(side.name === 'request' && side.isUnknown)) setLength(call, side, side.bytes.length);
}

/** Recorders hand headers to a real HTTP library, which throws on these. Some take only one byte to a character. */
function keepSendable({ lose }: Call, side: Side, wantsLatin1: boolean): void {
  const pointer = `/${side.name}/headers`;
  side.headers = side.headers.flatMap(([name, value]): Header[] => {
    if (!isToken(name)) {
      lose('metadata', pointer, 'HTTP/2 pseudo-headers, and names that HTTP does not allow, are left out');
      return [];
    }
    const unfolded = value.replace(/[\0\r\n]+/g, ' ');
    const sendable = wantsLatin1 && /[^\0-\xff]/.test(unfolded) ? Buffer.from(unfolded).toString('latin1') : unfolded;
    if (sendable !== value) lose('metadata', pointer, 'header values are written as they would go over the wire');
    return [[name, sendable]];
  });
}

/** Changes a call into one that the target can store and replay, and reports each change. */
export function fitCall(call: Call, target: Target, settings: WriteSettings): void {
  sourceTraits(call.cassette).complete?.(call);
  call.url = addressFor(call, target, settings.baseUrl);
  for (const side of [call.request, call.response]) fitSide(call, side, target, settings);
}
