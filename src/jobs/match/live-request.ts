import type { Header } from '../../model/reading.js';

/** The SDKs that are pointed at the server by a variable. */
export type Sdk = 'openai' | 'anthropic' | 'gemini' | 'aws';

/** A request that a client has just sent. Nothing in it is masked. */
export interface LiveRequest {
  protocol: 'http' | 'grpc' | 'websocket';
  method: string;
  /** The path and query, after a scheme and host only if the client named them. The server's own prefixes are gone. */
  url: string;
  /** As in `HTTP/1.1`. */
  version: string;
  /** In order, with repeats and as spelt. `Host` is the one that was sent, so often the server's own. */
  headers: Header[];
  /** As sent, so perhaps compressed. Empty for gRPC, whose messages come one by one. */
  body: Buffer;
  /** The cassette that it picked by name. */
  cassette: string | undefined;
  /** The SDK whose variable led it here. */
  sdk: Sdk | undefined;
}

/** The first header of a name, which is given in lower case. */
export const headerOf = (headers: Header[], name: string): string | undefined =>
  headers.find(([each]) => each.length === name.length && each.toLowerCase() === name)?.[1];
