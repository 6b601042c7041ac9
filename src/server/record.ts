import { CassetteError, safeMessage } from '../document/errors.js';
import type { LiveRequest } from '../jobs/match/live-request.js';
import { PROTOCOLS } from '../jobs/migrate/prepare.js';
import type { Exchange as Wire } from '../jobs/record/exchange.js';
import type { Secrets, Studied } from '../jobs/record/secrets.js';
import { GRPC_CODES } from '../model/interaction.js';
import { TARGETS } from '../recorders/registry.js';
import type { Answer, Client, Exchange, Reply } from './exchange.js';
import { errorAnswer } from './exchange.js';
import { grpcError } from './grpc.js';
import type { Recording } from './record-file.js';
import type { Passage, Relay } from './upstream.js';
import { elapsedMs, soonAfter, upstreamCause } from './upstream.js';
import { relayHttp } from './upstream-http.js';
import type { Destination } from './upstream-url.js';

/** Passes requests upstream and records them. */
export interface Forwarder {
  /** `advice` goes in the log with the exchange. */
  record(request: LiveRequest, client: Client, recording: Recording, advice?: string): Promise<Reply>;
  /** The exchanges that got a whole answer from upstream, recorded or not. */
  answered: Wire[];
}

const BAD_GATEWAY = 502;

const RELAYS: Record<LiveRequest['protocol'], () => Relay | Promise<Relay>> = {
  http: () => relayHttp,
  grpc: async () => (await import('./upstream-grpc.js')).relayGrpc,
  websocket: async () => (await import('./upstream-socket.js')).relaySocket,
};

/** Until more is known, it stands for a request that got no answer. */
const startedWire = ({ method, url, headers, body }: LiveRequest): Wire => ({
  method,
  url: url.startsWith('/') ? `http://localhost${url}` : url,
  status: BAD_GATEWAY,
  reason: '',
  startedAt: new Date(),
  firstByteMs: 0,
  durationMs: 0,
  request: { headers, bytes: body },
  response: { headers: [], bytes: Buffer.alloc(0) },
});

export const ownError = ({ protocol }: LiveRequest, status: number, type: string, message: string): Answer =>
  protocol === 'grpc'
    ? grpcError(GRPC_CODES.indexOf(status === BAD_GATEWAY ? 'UNAVAILABLE' : 'FAILED_PRECONDITION'), message)
    : errorAnswer(status, type, message);

function requireRoom({ protocol }: LiveRequest, { target }: Recording): void {
  if (target.protocols.includes(protocol)) return;
  const able = Object.values(TARGETS).filter(({ protocols, series }) => protocols.includes(protocol) && !series);
  const choices = able.map(({ id }) => `--to ${id}`).join(' or ');
  throw new CassetteError(`${target.recorder} cannot hold ${PROTOCOLS[protocol]}; record a new file with ${choices}`);
}

export function createForwarder(
  secrets: Secrets,
  recordings: () => Iterable<Recording>,
  destinationFor: (request: LiveRequest) => Destination,
): Forwarder {
  const answered: Wire[] = [];

  /** Even an exchange that is not kept can show that an earlier one holds a secret. */
  function study(wire: Wire, report: Exchange, file: string): Studied {
    const { studied, outdated } = secrets.study(wire, file);
    report.request = studied.label;
    for (const earlier of outdated) for (const each of recordings()) each.correct(earlier);
    return studied;
  }

  /** `whyNot` is set for an exchange that is not whole. */
  function conclude(wire: Wire, report: Exchange, recording: Recording, whyNot?: string): void {
    const notes = [report.note, whyNot && `not recorded: ${whyNot}`];
    try {
      const studied = study(wire, report, recording.file);
      if (!whyNot) report.outcome = recording.add(studied) ? 'recorded' : 'passed';
    } catch (error) {
      if (!whyNot) notes.push(`not recorded: ${safeMessage(error)}`);
    }
    for (const each of recordings()) {
      try {
        each.save();
      } catch (error) {
        if (each === recording) report.outcome = 'failed';
        if (each === recording) notes.push(`${each.file} was not saved: ${safeMessage(error)}`);
      }
    }
    report.note = [...notes, ...recording.takeNotes()].filter(Boolean).join('\n') || undefined;
  }

  async function record(request: LiveRequest, client: Client, recording: Recording, advice?: string): Promise<Reply> {
    const wire = startedWire(request);
    const report: Exchange = { outcome: 'failed', request: 'a request' };
    let destination: Destination;
    try {
      requireRoom(request, recording);
      destination = destinationFor(request);
    } catch (error) {
      Object.assign(report, { outcome: 'missed', status: 403 });
      conclude(wire, report, recording, safeMessage(error));
      return { answer: ownError(request, 403, 'refused', `not passed on: ${safeMessage(error)}`), exchange: report };
    }

    report.note = advice;
    wire.url = destination.recordedUrl;
    const abandoned = soonAfter(client.hungUp());
    let hasEnded = false;
    function end(fault?: unknown): void {
      if (hasEnded) return;
      hasEnded = true;
      wire.durationMs = elapsedMs(wire);
      report.status = wire.status;
      if (fault === undefined) answered.push(wire);
      const isLeft = fault !== undefined && client.hungUp().aborted;
      if (isLeft) report.outcome = 'passed';
      const cause = isLeft ? 'the client hung up before the end of the answer' : upstreamCause(fault);
      conclude(wire, report, recording, fault === undefined ? undefined : cause);
    }

    try {
      const relay = await RELAYS[request.protocol]();
      const passage: Passage = { request, client, destination, wire, abandoned, end };
      return { answer: await relay(passage), exchange: report };
    } catch (error) {
      end(error);
      return { answer: ownError(request, BAD_GATEWAY, 'upstream', upstreamCause(error)), exchange: report };
    }
  }

  return { record, answered };
}
