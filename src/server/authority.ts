// The certificate library needs this polyfill before it loads.
import 'reflect-metadata';
import { KeyObject, webcrypto } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSecureContext, type SecureContext } from 'node:tls';
import * as x509 from '@peculiar/x509';

/** The proxy's certificate authority, which lasts for one run. */
export interface Authority {
  /** Holds its certificate. Its key cannot leave memory. */
  file: string;
  contextFor(hostname: string): Promise<SecureContext>;
  remove(): void;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
const MOST_HOSTS = 1000;

const newKeys = (extractable: boolean): Promise<webcrypto.CryptoKeyPair> =>
  webcrypto.subtle.generateKey(ALGORITHM, extractable, ['sign', 'verify']);

/** From long ago, since tests often set the clock back to the day of the recording. */
const validity = (): { notBefore: Date; notAfter: Date } => ({
  notBefore: new Date('2000-01-01'),
  notAfter: new Date(Date.now() + 30 * DAY_MS),
});

export async function createAuthority(): Promise<Authority> {
  const [own, hosts] = await Promise.all([newKeys(false), newKeys(true)]);
  const root = await x509.X509CertificateGenerator.createSelfSigned({
    ...validity(),
    name: 'CN=cassette proxy for one run',
    keys: own,
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
      await x509.SubjectKeyIdentifierExtension.create(own.publicKey),
    ],
  });
  const key = KeyObject.from(hosts.privateKey).export({ type: 'pkcs8', format: 'pem' });

  async function issue(name: string): Promise<SecureContext> {
    const certificate = await x509.X509CertificateGenerator.create({
      ...validity(),
      subject: 'O=cassette proxy',
      issuer: root.subject,
      publicKey: hosts.publicKey,
      signingKey: own.privateKey,
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(false, undefined, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
        new x509.SubjectAlternativeNameExtension([{ type: isIP(name) ? 'ip' : 'dns', value: name }]),
        // Python 3.13 refuses a certificate without it.
        await x509.AuthorityKeyIdentifierExtension.create(own.publicKey),
      ],
    });
    return createSecureContext({ key, cert: certificate.toString('pem') });
  }

  const folder = mkdtempSync(join(tmpdir(), 'cassette-ca-'));
  const file = join(folder, 'ca.pem');
  writeFileSync(file, `${root.toString('pem')}\n`);
  const contexts = new Map<string, Promise<SecureContext>>();
  return {
    file,
    contextFor(hostname) {
      const name = hostname.toLowerCase().replace(/^\[|\]$/g, '');
      if (contexts.size >= MOST_HOSTS) contexts.clear();
      const context = contexts.get(name) ?? issue(name);
      contexts.set(name, context);
      return context;
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
