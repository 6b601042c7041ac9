import { STATUS_CODES } from 'node:http';
import type { Cassette } from '../../model/cassette.js';
import { type Interaction, interactionsOf } from '../../model/interaction.js';
import { completeDocumentedCall } from '../../recorders/reel/documented.js';
import { addressFor } from '../../recorders/writing/address.js';
import type { Call } from '../../recorders/writing/call.js';
import type { LossLog } from '../../recorders/writing/losses.js';
import type { Target, WriteSettings } from '../../recorders/writing/target.js';
import { refusal } from './admit.js';
import { reportDetails, reportFileDetails } from './details.js';
import { fitSide, sideOf } from './sides.js';

const SWITCHING_PROTOCOLS = 101;

function toCall(interaction: Interaction, cassette: Cassette, position: number, log: LossLog): Call {
  const { method, url, protocol } = interaction;
  const status =
    typeof interaction.status === 'number' ? interaction.status : protocol === 'websocket' ? SWITCHING_PROTOCOLS : 0;
  return {
    interaction,
    cassette,
    position,
    method: !method || method === 'ANY' ? 'GET' : method,
    url,
    status,
    reason: interaction.reason ?? (protocol === 'grpc' ? '' : (STATUS_CODES[status] ?? '')),
    // A fixed time, so that converting twice gives the same file.
    recordedAt: interaction.recordedAt() ?? new Date(0),
    request: sideOf(interaction, 'request'),
    response: sideOf(interaction, 'response'),
    lose: log.at(position),
  };
}

/** The interactions that the target can hold, made ready for it. The rest go in the log. */
export function prepareCalls(cassettes: Cassette[], target: Target, settings: WriteSettings, log: LossLog): Call[] {
  for (const cassette of cassettes) reportFileDetails(cassette, target, log.at());
  const all = cassettes.flatMap((cassette) =>
    interactionsOf(cassette).map((interaction) => ({ cassette, interaction })),
  );
  return all.flatMap(({ cassette, interaction }, index) => {
    const why = refusal(interaction, target);
    if (why) {
      log.at(index)('interaction', '', why);
      return [];
    }
    const call = toCall(interaction, cassette, index, log);
    completeDocumentedCall(call, target);
    call.url = addressFor(call, target, settings.baseUrl);
    for (const side of [call.request, call.response]) fitSide(call, side, target, settings);
    reportDetails(call, target);
    return call;
  });
}
