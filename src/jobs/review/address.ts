import { percentPart } from '../../codecs/percent.js';
import { DEFAULT_PORTS, pairRanges, splitUrl } from '../../codecs/url-text.js';
import { mapOfPairs, type TreeMap } from '../../document/value.js';
import type { Mask } from '../mask/mask.js';

export interface Address {
  scheme: string;
  host: string;
  /** Empty for the scheme's default. */
  port: string;
  path: string;
  query: string;
  /** Everything but the query, spelt in one way. */
  base: string;
}

/** An escape that is not UTF-8 stays as it is, so that two of them do not read alike. */
const unescaped = (text: string): string => percentPart(text, 0, text.length, {}).text;

const formDecoded = (text: string): string => unescaped(text.replaceAll('+', ' '));

/** Recorders differ in what they escape. Only escapes that could change a path's meaning are kept. */
const plainPath = (path: string): string =>
  path.replace(/(?:%(?!2[35f]|3f)[0-9a-f]{2})+/gi, unescaped).replace(/%[0-9a-f]{2}/gi, (code) => code.toUpperCase());

export function addressOf(url: string): Address {
  const { scheme, userinfo: user, hostname, port: number = '', path: rawPath, query = '', fragment } = splitUrl(url);
  const host = hostname.toLowerCase();
  const port = number === DEFAULT_PORTS[scheme] ? '' : number;
  const path = plainPath(rawPath) || (host && '/');
  const origin = scheme && `${scheme}://${user ? `${user}@` : ''}${host}${port && `:${port}`}`;
  return { scheme, host, port, path, query, base: origin + path + (fragment === undefined ? '' : `#${fragment}`) };
}

/** The fields of a query or a form. */
export const formTree = (text: string): TreeMap =>
  mapOfPairs(
    pairRanges(text, { start: 0, end: text.length }).map(({ start, nameEnd, end }) => [
      formDecoded(text.slice(start, nameEnd)),
      formDecoded(text.slice(nameEnd + 1, end)),
    ]),
  );

/** A recorder may store the parts of a URL apart and unescaped, so that the scanner never saw them as spelt here. */
export function maskUrl(url: string, mask: Mask): string {
  const maskDecoded = (text: string, name: string | undefined, decode: (text: string) => string): string => {
    const masked = mask(decode(text), { name });
    return masked === decode(text) ? text : masked;
  };
  return mask(url)
    .replace(
      /(?<=[?&#])([^=&#]*)=([^&#]*)/g,
      (_, name: string, value: string) => `${name}=${maskDecoded(value, name, formDecoded)}`,
    )
    .replace(/[^/?&#=]*%[^/?&#=]*/g, (piece) => maskDecoded(piece, undefined, unescaped));
}
