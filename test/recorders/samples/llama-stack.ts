import { pretty } from '../../support/writing.js';

export default {
  'call.json': {
    write: ({ url, body }) =>
      pretty({
        test_id: null,
        request: { method: 'POST', url, headers: {}, body: { model: 'a' }, endpoint: '/v1/me', model: 'a' },
        response: { body: { __type__: 'openai.types.Reply', __data__: JSON.parse(body) }, is_streaming: false },
      }),
    read: ([{ response }]) => ({ body: Buffer.from(JSON.stringify(response.body.__data__)), lengths: [] }),
    lacks: ['request headers', 'response headers'],
  },
};
