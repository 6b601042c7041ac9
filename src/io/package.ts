import { readFileSync } from 'node:fs';

/** A file that ships with us. This module and the CLI's bundle are both two folders below the package's own. */
export const readPackageFile = (path: string): string =>
  readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

export function packageVersion(): string {
  const manifest: { version: string } = JSON.parse(readPackageFile('package.json'));
  return manifest.version;
}
