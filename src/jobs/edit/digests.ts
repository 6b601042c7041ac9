import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** A reflected CRC that starts and ends inverted. Cloud stores use two that Node lacks. */
function crcOf(polynomial: bigint, bytes: number): (data: Buffer) => Buffer {
  const halves = (value: bigint): [number, number] => [Number(value & 0xffffffffn), Number(value >> 32n)];
  const table = Array.from({ length: 256 }, (_, byte) => {
    let value = BigInt(byte);
    for (let bit = 0; bit < 8; bit++) value = (value >> 1n) ^ (value & 1n ? polynomial : 0n);
    return halves(value);
  });
  return (data) => {
    let [low, high] = halves((1n << BigInt(8 * bytes)) - 1n);
    for (const byte of data) {
      const entry = table[(low ^ byte) & 0xff] ?? [0, 0];
      low = ((low >>> 8) | (high << 24)) ^ entry[0];
      high = (high >>> 8) ^ entry[1];
    }
    const result = Buffer.alloc(8);
    result.writeInt32BE(~high);
    result.writeInt32BE(~low, 4);
    return result.subarray(8 - bytes);
  };
}

const crc32c = crcOf(0x82f63b78n, 4);
const crc64Nvme = crcOf(0x9a6c9329ac4bc9b5n, 8);

/** The ways in which headers state a digest of the bytes, longest first. */
export function digestsOf(bytes: Buffer): string[] {
  const hash = (algorithm: string): Buffer => createHash(algorithm).update(bytes).digest();
  const [sha1, sha256, crc64] = [hash('sha1'), hash('sha256'), crc64Nvme(bytes)];
  const crc = Buffer.alloc(4);
  crc.writeUInt32BE(crc32(bytes));
  const expressEtag = `${bytes.length.toString(16)}-${sha1.toString('base64').slice(0, 27)}`;
  // Rack's ETag is half a SHA-256, and Azure writes its CRC-64 little-endian.
  const digests = [hash('sha512'), hash('sha384'), sha256, sha1, hash('md5'), sha256.subarray(0, 16)];
  const checksums = [crc64, Buffer.from(crc64).reverse(), crc, crc32c(bytes)];
  const spellings = (digest: Buffer): string[] => {
    const hex = digest.toString('hex');
    return [hex, hex.toUpperCase(), digest.toString('base64')];
  };
  return [expressEtag, ...[...digests, ...checksums].flatMap(spellings), String(crc.readUInt32BE())];
}
