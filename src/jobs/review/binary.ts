import { createHash } from 'node:crypto';

const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^RIFF.{4}WAVE/s, 'audio/wav'],
  [/^%PDF-/, 'application/pdf'],
  [/^PK[^ -~]{2}/, 'application/zip'],
];

/** The type is read from the bytes, so that the same bytes read the same in a format that keeps no headers. */
export function describeBinary(bytes: Buffer, what?: string): string {
  const head = bytes.toString('latin1', 0, 12);
  const type = what ?? SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? 'binary';
  return `<${type}, ${bytes.length} bytes, sha256 ${createHash('sha256').update(bytes).digest('hex').slice(0, 16)}>`;
}

export const isBinaryDescription = (text: string): boolean => /^<[\w/ ]+, \d+ bytes, sha256 [0-9a-f]{16}>$/.test(text);

const SHORTEST_BLOB = 512;

/** Images, sound and embeddings inside JSON are base64 that no one can read. */
export function describeBlob(text: string): string | undefined {
  if (text.length < SHORTEST_BLOB) return undefined;
  const data = text.replace(/^data:[\w.+/-]*;base64,/, '');
  const isBase64 = !/[^\w+/=-]/.test(data) && /[A-Z]/.test(data) && /[a-z]/.test(data);
  return isBase64 ? describeBinary(Buffer.from(data, 'base64')).replace('<binary', '<base64') : undefined;
}
