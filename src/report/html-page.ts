import { createHash } from 'node:crypto';
import type { RunLog } from '../run/log.js';
import { type Content, html, Markup } from './html-markup.js';
import { SCRIPT } from './html-script.js';
import { STYLE } from './html-style.js';

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const paragraphs = (texts: string[]): Content => texts.map((text) => html`<p>${text}</p>\n`);

/** A heading, and items that the search hides together with it. */
export const group = (title: string, items: Content): Markup =>
  html`<section data-group><h2>${title}</h2>\n${items}</section>\n`;

/** One whole page. Its policy lets nothing load, and nothing run or apply but its own script and style. */
export function page(title: string, { errors, skipped }: Omit<RunLog, 'files'>, content: Content): string {
  const main = html`${[...errors, ...skipped].map(({ file, message }) => html`<p class="error">${file}: ${message}</p>\n`)}${content}`;
  const folding = html`<button id="expand" type="button">Expand all</button>
<button id="collapse" type="button">Collapse all</button>`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(`default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'none'`)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>${title}</h1>
<output id="found" for="search"></output>
<input id="search" type="search" placeholder="Search" aria-label="Search">
${main.source.includes('<details') && folding}
<button id="theme" type="button">Light / dark</button>
</header>
<main>
${main}</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}
