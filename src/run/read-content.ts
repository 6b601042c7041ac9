import { CassetteError } from '../document/errors.js';
import { valuesByKey } from '../document/group.js';
import type { Json } from '../document/value.js';
import type { Interaction } from '../model/interaction.js';
import { interactionsOf } from '../model/interaction.js';
import type { Message } from '../model/message.js';
import { holdsTraffic } from '../project/recordings.js';
import type { Content, ContentOptions } from './content.js';
import { openContent } from './content.js';
/** A body as the client saw it, with compression and the recorder's own wrapping taken off. */
export type RecordedBody = (
  | { kind: 'none' }
  /** Numbers are rounded as by `JSON.parse`. */
  | { kind: 'json'; value: Json }
  /** Each event is its JSON, or else its text. */
  | { kind: 'stream'; events: Json[] }
  | { kind: 'text'; text: string }
  | { kind: 'bytes'; bytes: Uint8Array }
  /** There was a body, but the content does not hold it, as when it is in a file of its own. */
  | { kind: 'missing'; reason: string }
) & {
  /** Set when this is only what could be saved of damaged data. */
  damaged?: true;
};

interface RecordedMessage {
  /** Names are in lower case, and each has all its values in order. For gRPC, the metadata. */
  headers: Record<string, string[]>;
  body: RecordedBody;
}

/** One request and its answer, the same for every recorder. Nothing in it is masked. */
export interface RecordedInteraction {
  protocol: 'http' | 'grpc' | 'websocket';
  request: RecordedMessage & {
    /** In upper case. */
    method: string | null;
    /** With its query. Some recorders store no scheme or host. For gRPC, `/package.Service/Method`. */
    url: string;
  };
  response: RecordedMessage & {
    /** An HTTP status or the number of a gRPC code. Null if the cassette gives neither. */
    status: number | null;
  };
  /** Why no response came. */
  error: string | null;
  /** A WebSocket's messages in both directions, in order. */
  frames: { sent: boolean; data: string | Uint8Array }[];
  /** In ISO 8601: the recorder's own time stamp, or else the response's Date header. */
  recordedAt: string | null;
  durationMs: number | null;
}

export interface RecordedCassette {
  /** The recorder that wrote it, such as `vcrpy` or `har`. */
  format: string;
  interactions: RecordedInteraction[];
}

function toMessage(message: Message): RecordedMessage {
  const headers = Object.fromEntries(
    valuesByKey(message.headerList().map(([name, value]) => [name.toLowerCase(), value])),
  );
  const body = message.body();
  const reason = body.kind === 'none' ? message.payload().missing : undefined;
  return { headers, body: reason ? { kind: 'missing', reason } : body };
}

function toRecorded(interaction: Interaction): RecordedInteraction {
  const { protocol, method = null, url, status, error = null, durationMs = null } = interaction;
  return {
    protocol,
    request: { method, url, ...toMessage(interaction.request) },
    response: { status: typeof status === 'number' ? status : null, ...toMessage(interaction.response) },
    error,
    frames: interaction.frames().map(({ sent, data }) => ({ sent, data })),
    recordedAt: interaction.recordedAt()?.toISOString() ?? null,
    durationMs,
  };
}

/** Decodes one cassette file, secrets included. Throws a `CassetteError` if it does not parse or is no cassette. */
export function readContent(content: Content, options: Pick<ContentOptions, 'fileName'> = {}): RecordedCassette {
  const cassette = openContent(content, options);
  if (cassette.failure) throw cassette.failure;
  if (!holdsTraffic(cassette)) throw new CassetteError('it holds no recorded traffic');
  return { format: cassette.recorder.id, interactions: interactionsOf(cassette).map(toRecorded) };
}
