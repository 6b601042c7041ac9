import { isAscii, isUtf8 } from 'node:buffer';
import { textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import { type Call, comesFrom, type Side, type SideName } from '../../recorders/writing/call.js';
import { dropHeaders, headerOf, keepSendable, setLength } from '../../recorders/writing/headers.js';
import type { Target, WriteSettings } from '../../recorders/writing/target.js';

export function sideOf(interaction: Interaction, name: SideName): Side {
  const message = interaction[name];
  const { stored, compression, missing } = message.payload();
  const isPattern = name === 'request' && interaction.patterns.includes('body');
  return {
    name,
    headers: message.headerList(),
    bytes: isPattern ? Buffer.alloc(0) : stored,
    isCompressed: compression.length > 0,
    isUnknown: isPattern || missing !== undefined,
    events: message.events,
  };
}

function reportUnknown(call: Call, { name }: Side): void {
  const { missing } = call.interaction[name].payload();
  const pointer = `/${name}/body`;
  const wasNeverSaved =
    comesFrom(call, 'har', 'playwright', 'polly') && !textOf(call.interaction.stored[name].bodyFile);
  if (missing === undefined) call.lose('body', pointer, 'the request body is a pattern, which names no one body');
  else if (wasNeverSaved)
    call.lose('metadata', pointer, `the ${name} body is empty, since the source was saved without it`);
  else call.lose('body', pointer, `the ${name} body cannot be carried over: ${missing}`);
}

function decompress(call: Call, side: Side, target: Target, settings: WriteSettings): void {
  const { bytes, damaged } = call.interaction[side.name].payload();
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

/** A browser decodes a text before it saves it, so the charset that the header names no longer fits. */
function fitCharset(call: Call, side: Side): void {
  const declared = /charset=(?!"?utf-?8)"?[\w-]+"?/i;
  const isDecoded =
    comesFrom(call, 'har', 'playwright') && side.name === 'response' && !isAscii(side.bytes) && isUtf8(side.bytes);
  if (!isDecoded || !declared.test(headerOf(side, 'content-type') ?? '')) return;
  call.lose(
    'metadata',
    '/response/headers/content-type',
    'the charset becomes UTF-8, in which the HAR file holds the text',
  );
  side.headers = side.headers.map(([name, value]) => [
    name,
    /^content-type$/i.test(name) ? value.replace(declared, 'charset=utf-8') : value,
  ]);
}

/** Makes the headers true of the bytes that the target will replay. */
export function fitSide(call: Call, side: Side, target: Target, settings: WriteSettings): void {
  const pointer = `/${side.name}/headers`;
  if (side.isUnknown) reportUnknown(call, side);
  const wasCompressed = side.isCompressed;
  if (wasCompressed) decompress(call, side, target, settings);
  const implied = headerOf(side, 'content-type') === undefined && call.interaction[side.name].contentType();
  const needsType = !target.isArchive && (target.id === 'reel' ? side.name === 'response' : !target.isHostless);
  if (implied && needsType && side.bytes.length > 0) {
    call.lose('metadata', `${pointer}/content-type`, 'Content-Type is added where the source only implies it');
    side.headers = [...side.headers, ['Content-Type', implied]];
  }
  if (target.isArchive || call.interaction.protocol !== 'http') return;

  fitCharset(call, side);
  keepSendable(call, side, ['nock', 'polly', 'reel'].includes(target.id));
  if ((target.id === 'nock' || target.id === 'polly') && headerOf(side, 'content-length') !== undefined)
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
  // These two put a secret back in place of its placeholder, so no one length is right.
  const swapsPlaceholders = target.id === 'ruby-vcr' || target.id === 'betamax';
  const isStale = headerOf(side, 'content-length') !== String(side.bytes.length);
  if (swapsPlaceholders && isStale && isUtf8(side.bytes) && /<[A-Z][A-Z\d]*_[A-Z\d_]+>|<%/.test(side.bytes.toString()))
    dropHeaders(call, side, ['content-length'], 'Content-Length is removed where a placeholder makes it unknown');
  if (!target.isHostless && !(side.name === 'request' && side.isUnknown)) setLength(call, side, side.bytes.length);
}
