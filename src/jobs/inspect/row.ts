import { embeddedJson, isMap, type Tree, type TreeMap } from '../../document/exact-value.js';
import { get } from '../../document/node.js';
import { sum } from '../../llm/usage.js';
import type { Interaction } from '../../model/interaction.js';
import { amountOf } from '../../model/stored-values.js';
import { type Entry, operationText, verbOf } from '../review/entry.js';
import type { LlmUse } from '../review/llm.js';
import { failureOf, hasToolCall } from './outcome.js';

/** An interaction in a listing. Null stands for what the recorder does not keep. */
export interface Row {
  file: string;
  /** Its position in the file, from 0. */
  index: number;
  format: string;
  method: string | null;
  url: string;
  host: string | null;
  operation: string | null;
  status: number | string | null;
  error: string | null;
  /** The bytes of the response's body once it is decompressed. */
  size: number;
  recordedAt: string | null;
  durationMs: number | null;
  firstTokenMs: number | null;
  llm: (LlmUse & { hasToolCall: boolean }) | null;
  decoded?: TreeMap | undefined;
}

function sizeOf({ response, frames }: Interaction): number {
  const received = frames()
    .filter(({ sent }) => !sent)
    .map(({ data }) => Buffer.byteLength(data));
  const pieces = received.length > 0 ? received : response.messages().map(({ length }) => length);
  return pieces.length > 0 ? sum(pieces) : response.payload().bytes.length;
}

const TOKEN_KEY = /^(?:delta|text|content|thinking|reasoning(?:_content)?|arguments|partial_json|response)$/;

function carriesToken(value: Tree | undefined): boolean {
  if (Array.isArray(value)) return value.some(carriesToken);
  return (
    isMap(value) &&
    Object.entries(value).some(([key, member]) =>
      typeof member === 'string' ? member !== '' && TOKEN_KEY.test(key) : carriesToken(member),
    )
  );
}

/** A stream opens with events that hold no text yet. Where events have no times, the first byte is the nearest. */
function firstTokenOf({ response, firstByteMs, stored }: Interaction): number | undefined {
  if (response.body().kind !== 'stream') return undefined;
  const first = response
    .events()
    .find(({ data, offsetMs }) => offsetMs === undefined || carriesToken(embeddedJson(data)));
  return amountOf(get(stored.node, 'meta', 'ttft_ms')) ?? first?.offsetMs ?? firstByteMs;
}

export function toRow(entry: Entry): Row {
  const { file, format, interaction, url, address, operation, status, llm } = entry;
  return {
    file,
    index: interaction.index,
    format,
    method: verbOf(entry) || null,
    url,
    host: address.host || null,
    operation: operation ? operationText(operation) : null,
    status: status ?? null,
    error: failureOf(entry) ?? null,
    size: sizeOf(interaction),
    recordedAt: interaction.recordedAt()?.toISOString() ?? null,
    durationMs: interaction.durationMs ?? null,
    firstTokenMs: (llm && firstTokenOf(interaction)) ?? null,
    llm: llm ? { ...llm, hasToolCall: hasToolCall(entry) } : null,
  };
}
