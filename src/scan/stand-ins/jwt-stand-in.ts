const encode = (text: string): string => Buffer.from(text).toString('base64url');

function decode(segment: string | undefined): Record<string, unknown> | undefined {
  try {
    const parsed: unknown = JSON.parse(Buffer.from(segment ?? '', 'base64url').toString());
    return typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed) ? { ...parsed } : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps the shape, so that a client which reads a claim finds one of the same type. */
function scrub(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, 1).map(scrub);
  if (typeof value === 'string') return /^\S+@\S+$/.test(value) ? 'redacted@example.com' : 'REDACTED';
  if (typeof value === 'number') return 0;
  if (typeof value !== 'object' || value === null) return value;
  // A claim's name can be data too, such as an address or an id.
  const named = Object.entries(value).filter(([name]) => !/@|\d.*\d.*\d.*\d.*\d|[A-Za-z\d]{24}/.test(name));
  return Object.fromEntries(named.map(([name, member]) => [name, scrub(member)]));
}

/** A token that decodes, with scrubbed claims, its `exp`, and `mark` as a dead signature. */
export function jwtStandIn(token: string, mark: string, length?: number): string | undefined {
  const [header, claims] = token.split('.', 2).map(decode);
  if (!header || !claims) return undefined;
  const algorithm = typeof header.alg === 'string' && /^\w{1,10}$/.test(header.alg) ? header.alg : 'HS256';
  const expiry = typeof claims.exp === 'number' || /^\d{1,13}$/.test(String(claims.exp)) ? { exp: claims.exp } : {};
  const head = encode(JSON.stringify({ alg: algorithm, typ: 'JWT' }));
  const full = JSON.stringify(Object.assign({}, scrub(claims), expiry));
  const signature = mark.padEnd(Math.ceil(mark.length / 4) * 4, 'A');
  if (length === undefined) return `${head}.${encode(full)}.${signature}`;
  // No base64 text has a length of 4n + 1, so trailing space in the claims takes up the odd character.
  for (const payload of [full, `${full} `, JSON.stringify(expiry), `${JSON.stringify(expiry)} `]) {
    const signed = `${head}.${encode(payload)}.`;
    const room = length - signed.length;
    if (room >= signature.length && room % 4 !== 1) return signed + signature.padEnd(room, 'A');
  }
  return undefined;
}
