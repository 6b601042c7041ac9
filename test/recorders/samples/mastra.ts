import { pretty } from '../../support/writing.js';

const recording = ({ url, headers }, content) => ({
  hash: '0123456789abcdef',
  request: { url, method: 'POST', body: {}, timestamp: 1772445600000 },
  response: { status: 200, statusText: 'OK', headers, isStreaming: 'chunks' in content, ...content },
});

const ARTIFACT = '0123456789abcdef-response-0123456789ab.bin';

export default {
  'chunks.json': {
    write: (call) =>
      pretty({
        meta: { name: 'a' },
        recordings: [recording(call, { chunks: call.body.toString().match(/.{1,23}/g) })],
      }),
    read([{ recordings }]) {
      const { chunks, headers } = recordings[0].response;
      return { body: Buffer.from(chunks.join('')), lengths: [headers['Content-Length']] };
    },
    lacks: ['request headers'],
  },
  'bare-list.json': {
    write: (call) => pretty([recording(call, { body: JSON.parse(call.body) })]),
    read: ([[{ response }]]) => ({
      body: Buffer.from(JSON.stringify(response.body)),
      lengths: [response.headers['Content-Length']],
    }),
    lacks: ['request headers'],
  },
  'artifact.json': {
    write(call) {
      const described = { contentType: 'application/octet-stream', size: call.body.length };
      const content = { body: { __binary: true, ...described }, binaryArtifact: { path: ARTIFACT, ...described } };
      return pretty({ meta: { name: 'a' }, recordings: [recording(call, content)] });
    },
    files: ({ body }) => ({ [ARTIFACT]: body }),
    read([{ recordings }], readFile) {
      const { binaryArtifact, body, headers } = recordings[0].response;
      return {
        body: readFile(binaryArtifact.path),
        lengths: [binaryArtifact.size, body.size, headers['Content-Length']],
      };
    },
    lacks: ['request headers'],
  },
};
