import { percentDecoded } from '../codecs/url-text.js';
import { once } from '../document/memo.js';
import type { LiveRequest } from '../jobs/match/live-request.js';
import { headerOf } from '../jobs/match/live-request.js';
import { holdsStandIn } from '../jobs/match/stand-ins.js';
import { toPayload } from '../model/payload.js';
import type { Client } from './exchange.js';

/** A gRPC call that turns out not to match has had its messages read, and they must still go upstream. */
export function rereadable(client: Client): Client {
  const read: Promise<IteratorResult<Buffer>>[] = [];
  const source = once(() => client.messages()[Symbol.asyncIterator]());
  return {
    hungUp: () => client.hungUp(),
    async *messages() {
      for (let at = 0; ; at++) {
        const next = read[at] ?? source().next();
        read[at] = next;
        const result = await next;
        if (result.done) return;
        yield result.value;
      }
    },
  };
}

const STAND_IN_ADVICE =
  'this request carries a stand-in from a replayed answer, which the real server will not accept; record again with --mode all';

function textsOf({ url, headers, body }: LiveRequest): string[] {
  const { bytes } = toPayload({ bytes: body }, (name) => headerOf(headers, name));
  return [percentDecoded(url), ...headers.map(([, value]) => value), bytes.toString()];
}

export const standInAdvice = (request: LiveRequest): string | undefined =>
  textsOf(request).some(holdsStandIn) ? STAND_IN_ADVICE : undefined;
