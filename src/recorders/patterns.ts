import type { Interaction } from '../model/interaction.js';
import type { Recorder } from '../model/recorder.js';
import { exvcr } from './exvcr/index.js';
import { hoverfly } from './hoverfly/index.js';
import { hoverflyPattern } from './hoverfly/pattern.js';
import { httpmock } from './httpmock/index.js';
import { httpmockPattern } from './httpmock/pattern.js';
import { mountebank } from './mountebank/index.js';
import { mountebankPattern } from './mountebank/pattern.js';
import { nodeReplay } from './node-replay/index.js';
import { expressionPattern, type RequestPattern } from './request-pattern.js';
import { wiremock } from './wiremock/index.js';
import { wiremockPattern } from './wiremock/pattern.js';

const READERS = new Map<Recorder, (interaction: Interaction) => RequestPattern>([
  [wiremock, wiremockPattern],
  [httpmock, httpmockPattern],
  [hoverfly, hoverflyPattern],
  [mountebank, mountebankPattern],
  [exvcr, expressionPattern],
  [nodeReplay, expressionPattern],
]);

/** Nothing for a recorder that stores only values. */
export const requestPatternOf = (recorder: Recorder, interaction: Interaction): RequestPattern | undefined =>
  READERS.get(recorder)?.(interaction);
