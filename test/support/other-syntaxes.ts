// Readers and writers for syntaxes that the oracle has no library for. They share no code with the product.
import { runInNewContext } from 'node:vm';

/** Strings are written as mitmproxy's text, and Buffers as its bytes. */
export function toTnetstring(value) {
  const frame = (content, mark) => Buffer.concat([Buffer.from(`${content.length}:`), content, Buffer.from(mark)]);
  if (Buffer.isBuffer(value)) return frame(value, ',');
  if (Array.isArray(value)) return frame(Buffer.concat(value.map(toTnetstring)), ']');
  if (value === null) return Buffer.from('0:~');
  if (typeof value === 'object') return frame(Buffer.concat(Object.entries(value).flat().map(toTnetstring)), '}');
  const marks = { string: ';', boolean: '!', number: Number.isInteger(value) ? '#' : '^' };
  return frame(Buffer.from(String(value)), marks[typeof value]);
}

/** Throws unless every byte count is true. */
export function parseTnetstrings(bytes) {
  if (bytes.length === 0) return [];
  const start = bytes.indexOf(':') + 1;
  const end = start + Number(bytes.toString('latin1', 0, start - 1));
  const content = bytes.subarray(start, end);
  const readers = {
    ',': () => content,
    ';': () => content.toString(),
    '~': () => null,
    '!': () => JSON.parse(content),
    '#': () => JSON.parse(content),
    '^': () => JSON.parse(content),
    ']': () => parseTnetstrings(content),
    '}': () =>
      Object.fromEntries(parseTnetstrings(content).flatMap((key, at, all) => (at % 2 ? [] : [[key, all[at + 1]]]))),
  };
  return [readers[String.fromCharCode(bytes[end])](), ...parseTnetstrings(bytes.subarray(end + 1))];
}

export const parseJson5 = (text) => structuredClone(runInNewContext(`(${text}\n)`));

/** Runs a script of the test's own, and returns the arguments of each call in each of its chains. */
export function nockCalls(script) {
  const chains = [];
  const nock = (...args) => {
    const calls = { nock: args };
    const note = (name, given) => Object.assign(calls, { [name]: given }) && scope;
    const scope = new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...given) =>
            note(name, given),
      },
    );
    chains.push(calls);
    return scope;
  };
  runInNewContext(script.replace(/^<{6}.*/gm, ''), { nock, require: () => nock, module: { exports: {} } });
  return structuredClone(chains);
}
