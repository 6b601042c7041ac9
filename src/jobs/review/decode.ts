import { STATUS_CODES } from 'node:http';
import { mapOf, type Tree, type TreeMap } from '../../document/value.js';
import { joinRuns } from '../../llm/streams.js';
import type { Interaction } from '../../model/interaction.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { Message } from '../../model/message.js';
import type { Frame } from '../../model/reading.js';
import type { Recorder } from '../../model/recorder.js';
import type { Mask } from '../mask/mask.js';
import { joinMasked, maskTree } from '../mask/mask.js';
import { addressOf, formTree, maskUrl } from './address.js';
import { bytesTree } from './content.js';
import { bodyMembers, headersTree } from './message.js';
import { remainderOf } from './remainder.js';

function statusOf({ protocol, status }: Interaction, mask: Mask): number | string | undefined {
  if (typeof status === 'string') return mask(status);
  return protocol === 'grpc' && status !== undefined ? (GRPC_CODES[status] ?? status) : status;
}

/** The usual phrase says nothing that the status does not, and many formats keep none. */
function unusualReason({ reason, status, protocol }: Interaction): string | undefined {
  const usual = protocol === 'grpc' ? undefined : STATUS_CODES[status ?? ''];
  return reason?.trim().toLowerCase() === usual?.toLowerCase() ? undefined : reason;
}

function framesTree(frames: Frame[], mask: Mask): Tree | undefined {
  const listed = frames.map(({ sent, data }) => ({
    [sent ? 'sent' : 'received']: bytesTree(Buffer.from(data), undefined, mask),
  }));
  return listed.length > 0 ? joinMasked(listed, joinRuns, mask) : undefined;
}

const present = (members: Record<string, Tree | undefined>): TreeMap => mapOf(Object.entries(members));

/** An interaction as one masked tree, which is the same in every format but for `recorder` and `bookkeeping`. */
export function decodeInteraction(interaction: Interaction, recorder: Recorder, mask: Mask): TreeMap {
  const { method, request, response, error, durationMs, firstByteMs } = interaction;
  const masked = (text: string | undefined): string | undefined => text && mask(text);
  const url = maskUrl(interaction.url, mask);
  const { query } = addressOf(url);
  const frames = framesTree(interaction.frames(), mask);
  const carried = (message: Message): TreeMap =>
    present({
      headers: headersTree(message.headerList(), mask) ?? {},
      ...(frames ? {} : bodyMembers(message, mask)),
      trailers: headersTree(message.trailers(), mask),
    });
  return present({
    request: present({
      method: masked(method),
      url,
      query: maskTree(formTree(query), mask),
      ...carried(request),
    }),
    response: present({
      status: statusOf(interaction, mask),
      reason: masked(unusualReason(interaction)),
      error: masked(error),
      ...carried(response),
    }),
    frames,
    recordedAt: interaction.stored.recordedAt && interaction.recordedAt()?.toISOString(),
    durationMs,
    firstByteMs,
    ...remainderOf(interaction, recorder, mask),
  });
}
