// These only pick a URL. Nothing here opens a connection.
import { expect, test } from 'vitest';
import { checkRouting, destinationOf } from '../../src/server/upstream-url.js';

function sentTo(url, { sdk = undefined, headers = [], ...routing } = {}) {
  const request = { protocol: 'http', method: 'POST', url, headers, sdk };
  const { origin, target } = destinationOf(request, { upstream: undefined, allowedHosts: [], env: {}, ...routing });
  return origin.origin + target;
}

const bedrock = { sdk: 'aws', headers: [['Authorization', 'Bearer x']], env: { AWS_REGION: 'eu-west-1' } };
const gateway = { sdk: 'openai', env: { OPENAI_BASE_URL: 'https://gateway.test/api/v1' } };

test.for([
  ['/v1/responses', { sdk: 'openai' }, 'https://api.openai.com/v1/responses'],
  ['/v1/messages?beta=true', { sdk: 'anthropic' }, 'https://api.anthropic.com/v1/messages?beta=true'],
  ['/v1beta/models', { sdk: 'gemini' }, 'https://generativelanguage.googleapis.com/v1beta/models'],
  ['/model/m/converse', bedrock, 'https://bedrock-runtime.eu-west-1.amazonaws.com/model/m/converse'],
  ['/v1/models', { sdk: 'openai', upstream: 'http://llm.test:81' }, 'http://llm.test:81/v1/models'],
  ['/v1/models', { sdk: 'openai', upstream: 'https://llm.test/v1/' }, 'https://llm.test/v1/models'],
  ['/v1/models', { sdk: 'openai', upstream: 'https://llm.test/api/v1' }, 'https://llm.test/api/v1/models'],
  ['/v1/models', { ...gateway, allowedHosts: ['gateway.test'] }, 'https://gateway.test/api/v1/models'],
  ['/a/../b%2Fc?x', { upstream: 'https://shop.test/api' }, 'https://shop.test/api/a/../b%2Fc?x'],
  ['//other.test/a', { upstream: 'https://shop.test' }, 'https://shop.test//other.test/a'],
  ['https://SHOP.test:443/a', { upstream: 'https://shop.test/api' }, 'https://shop.test/a'],
  ['https://eu.shop.test/a', { allowedHosts: ['*.shop.test'] }, 'https://eu.shop.test/a'],
  ['http://shop.test:81', { allowedHosts: ['shop.test:81'] }, 'http://shop.test:81/'],
])('%s with %j goes to %s', ([url, routing, expected]) => expect(sentTo(url, routing)).toBe(expected));

test.for([
  ['/a', {}, /--upstream/],
  ['/v1/models', gateway, /OPENAI_BASE_URL already/],
  ['/model/m/converse', { ...bedrock, headers: [['Authorization', 'AWS4-HMAC-SHA256 x']] }, /signed/],
  ['/model/m/converse', { ...bedrock, env: { AWS_REGION: 'other.test/' } }, /AWS_REGION/],
  ['https://api.openai.com/v1/models', { upstream: 'https://shop.test' }, /--allow-host/],
  ['http://api.openai.com/v1/models', {}, /--allow-host/],
  ['http://shop.test/a', { upstream: 'https://shop.test' }, /--allow-host/],
  ['https://shop.test@other.test/a', { allowedHosts: ['shop.test'] }, /--allow-host/],
  ['https://myshop.test/a', { allowedHosts: ['*.shop.test', 'shop.test'] }, /--allow-host/],
  ['https://shop.test/a', { allowedHosts: ['shop.test:81'] }, /--allow-host/],
  ['ftp://shop.test/a', { allowedHosts: ['shop.test'] }, /no host that speaks HTTP/],
])('%s with %j goes nowhere', ([url, routing, why]) => expect(() => sentTo(url, routing)).toThrow(why));

test('a malformed upstream or host is refused without being repeated', () => {
  for (const upstream of ['shop.test', 'https://ada:pw@shop.test', 'https://shop.test?key=pw'])
    expect(() => checkRouting({ upstream, allowedHosts: [] })).toThrow(/^--upstream takes (?!.*pw)/);
  for (const host of ['*', 'https://shop.test'])
    expect(() => checkRouting({ allowedHosts: [host] })).toThrow(/--allow-host/);
});
