import { isUtf8 } from 'node:buffer';
import { groupBy } from '../../document/group.js';
import { jsonText } from '../../document/json-text.js';
import { has } from '../../document/node.js';
import { type Call, comesFrom } from '../writing/call.js';
import { lacksBody, when } from '../writing/gaps.js';
import { JSON_FILE, type Target } from '../writing/target.js';
import { fingerprintOf, reelLine } from './line.js';
import { routeOf } from './route.js';

const isShadowed = (alike: Call[]): boolean =>
  alike.some(({ response }) => !response.bytes.equals(alike[0]?.response.bytes ?? response.bytes));

export const reel: Target = {
  id: 'reel',
  recorder: 'Reel',
  extensions: { '.jsonl': JSON_FILE, '.ndjson': JSON_FILE },
  protocols: ['http'],
  isHostless: true,
  keeps: ['recordedAt', 'eventTimes'],
  holdsCompressed: () => false,
  write(calls) {
    const settings =
      calls[0] && comesFrom(calls[0], 'reel')
        ? calls[0].cassette.document.roots.filter((root) => has(root, '_meta'))
        : [];
    return [...settings.map((root) => jsonText(root)), ...calls.map(reelLine)].map((line) => `${line}\n`).join('');
  },
  advise(calls) {
    const prefixed = new Set(
      calls
        .map(routeOf)
        .flatMap(({ needsPrefix, provider }) =>
          needsPrefix && /^(?:openai|anthropic|gemini)$/.test(provider) ? provider : [],
        ),
    );
    return [
      ...when(
        prefixed.size > 0,
        'does not route some of these paths by itself. Give the client this in place of the scheme and host:',
        ...Array.from(prefixed, (provider) => `http://127.0.0.1:7878/${provider}`),
      ),
      ...when(
        [...groupBy(calls, fingerprintOf).values()].some(isShadowed),
        'matches on the path and body alone and replays the last match, so some earlier responses are stored but never served.',
      ),
      ...when(
        calls.some(({ request }) => !isUtf8(request.bytes)),
        'fails on a request body that is not UTF-8, so such calls are stored but never served.',
      ),
      ...when(
        calls.some(lacksBody),
        'hashes the request body, which the source does not give for some calls. Record those again.',
      ),
    ];
  },
};
