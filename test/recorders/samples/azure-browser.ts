import { pretty } from '../../support/writing.js';

export default {
  'recording_me.json': {
    write({ url, headers, body }) {
      const { origin, pathname, searchParams } = new URL(url);
      const request = {
        method: 'GET',
        url: origin + pathname,
        query: Object.fromEntries(searchParams),
        requestBody: null,
      };
      const recording = { ...request, status: 200, response: body.toString(), responseHeaders: headers };
      return pretty({ recordings: [recording], uniqueTestInfo: { uniqueName: {}, newDate: {} } }, 1);
    },
    read: ([{ recordings }]) => ({
      body: Buffer.from(recordings[0].response),
      lengths: [recordings[0].responseHeaders['Content-Length']],
    }),
    lacks: ['request headers'],
  },
};
