import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folderAt, PROJECT } from '../support/sandbox.js';

const project = folderAt(PROJECT);
const manual = readdirSync(project.path('docs')).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)];

const proseOf = (page) => project.read(page).replace(/^```.*?^```/gms, '');

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function resolves(link, page) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return project.exists(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test('a missing page or heading would be caught', () => {
  const links = ['git.md#the-hook', 'git.md#no-such-heading', 'no-such-page.md'];
  expect(links.map((link) => resolves(link, 'docs/guide.md'))).toEqual([true, false, false]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, 'code');
  const links = Array.from(prose.matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link);
  expect(links.filter((link) => !resolves(link, page))).toEqual([]);
});

// CONTRIBUTING.md names files that its reader is yet to write.
test.each(PAGES.filter((page) => page !== 'CONTRIBUTING.md'))('the source files that %s names exist', (page) => {
  const paths = project.read(page).match(/(?<=[` ])(?:src|test|bench|scripts|rules|examples)\/[\w./-]*[\w/](?=[`\s])/g);
  expect((paths ?? []).filter((path) => !project.exists(path))).toEqual([]);
});

test('the README lists every page', () => {
  expect(manual.filter((name) => !project.read('README.md').includes(`](docs/${name})`))).toEqual([]);
});
