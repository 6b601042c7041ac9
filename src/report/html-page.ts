import { createHash } from 'node:crypto';
import type { RunLog } from '../run/log.js';
import { SCRIPT } from './html-script.js';
import { STYLE } from './html-style.js';
import { neutraliseLines } from './values.js';

/** HTML that is safe as it stands. Only the `html` tag makes it from other text. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | null | undefined | Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === null || content === undefined) return '';
  return neutraliseLines(String(content)).replace(/[&<>"']/g, (mark) => ENTITIES[mark] ?? mark);
}

/** A template in which every value that is not `Markup` is escaped. */
export const html = (template: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(template.map((piece, position) => piece + sourceOf(values[position])).join(''));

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

export interface Bar {
  usd: number;
  text: string;
  /** It is the figure from before a change, and is drawn in grey. */
  isEarlier?: boolean;
}

export interface ChartRow {
  name: string;
  bars: Bar[];
}

const MOST_ROWS = 20;
/** The rest of the width is for the text after the bar. */
const LONGEST_PERCENT = 68;

/** Bars on one scale, the first rows only. Each is labelled with its amount, so that no axis is needed. */
export function costChart(title: string, rows: ChartRow[]): Content {
  const shown = rows.slice(0, MOST_ROWS);
  const most = Math.max(0, ...shown.flatMap(({ bars }) => bars.map(({ usd }) => usd)));
  if (most === 0) return undefined;
  const bar = ({ usd, text, isEarlier }: Bar): Content => {
    const width = `${((usd / most) * LONGEST_PERCENT).toFixed(2)}%`;
    return html`<svg role="img" aria-label="${text}" class="${isEarlier ? 'earlier' : 'bar'}"><rect y="3" height="14" rx="2" width="${width}"></rect><text x="${width}" dx="6" y="14">${text}</text></svg>`;
  };
  return html`<h2>${title}${rows.length > MOST_ROWS && ` (the dearest ${MOST_ROWS} of ${rows.length})`}</h2>
<table class="chart">
${shown.map(({ name, bars }) => html`<tr><th scope="row">${name}</th><td>${bars.map(bar)}</td></tr>\n`)}</table>\n`;
}
