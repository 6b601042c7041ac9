import { pretty } from '../../support/writing.js';

export default {
  'openai.json': {
    write: ({ body }) =>
      pretty({ fixtures: [{ match: { userMessage: 'Who am I?' }, response: { content: body.toString() } }] }),
    read: ([{ fixtures }]) => ({ body: Buffer.from(fixtures[0].response.content), lengths: [] }),
    lacks: ['url', 'request headers', 'response headers'],
  },
};
