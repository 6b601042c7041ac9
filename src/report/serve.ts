import { counted, emptyLog } from '../run/log.js';
import type { RunningServer, ServerSummary } from '../run/serve-session.js';
import type { Exchange } from '../server/exchange.js';
import { logText } from './text.js';
import { neutralise } from './wording.js';

const MOST_UNUSED_SHOWN = 5;

const jsonLine = (members: object): string => `${JSON.stringify({ version: 1, ...members })}\n`;

export const addressJson = ({ url, env, errors = [] }: RunningServer): string => jsonLine({ url, env, errors });

/** The variables follow in a form that a shell takes. */
export function addressText({ url, env }: RunningServer): string {
  const quoted = (value: string): string => (/^[\w:/.-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`);
  const variables = Object.entries(env).map(([name, value]) => `  export ${name}=${quoted(value)}\n`);
  return `Listening on ${url}\n${variables.join('')}`;
}

export const unreadText = ({ errors = [] }: RunningServer): string => logText({ ...emptyLog(), errors });

export const exchangeJson = (exchange: Exchange): string => jsonLine(exchange);

export function exchangeText({ outcome, request, status, note }: Exchange): string {
  const line = neutralise(`${outcome} ${request}${status === undefined ? '' : ` -> ${status}`}`);
  const more = note ? note.split('\n').map((each) => `  ${neutralise(each)}\n`) : [];
  return `${line}\n${more.join('')}`;
}

export const summaryJson = (summary: ServerSummary): string => jsonLine(summary);

const dollars = (usd: number): string => `$${usd.toFixed(usd < 0.0001 ? 6 : usd < 1 ? 4 : 2)}`;

export function summaryText(summary: ServerSummary): string {
  const { served, recorded, passed, missed, refused, failed, unused, pruned, savedUsd, spentUsd } = summary;
  const ifAny = (count: number, text: string): string[] => (count > 0 ? [text] : []);
  const counts = [
    `${served} served`,
    `${recorded} recorded`,
    ...ifAny(passed, `${passed} passed on`),
    `${missed} missed`,
    ...ifAny(refused, `${refused} refused`),
    ...ifAny(failed, `${failed} failed`),
    `${unused.length} never used`,
    ...ifAny(pruned, `${pruned} pruned`),
  ];
  const costs = [...ifAny(spentUsd, `${dollars(spentUsd)} spent`), ...ifAny(savedUsd, `${dollars(savedUsd)} saved`)];
  const hidden = unused.length - MOST_UNUSED_SHOWN;
  const lines = [
    ...unused
      .slice(0, MOST_UNUSED_SHOWN)
      .map(({ file, interaction, request }) => neutralise(`never used: ${file} #${interaction} ${request}`)),
    ...ifAny(hidden, `never used: ${counted(hidden, 'more interaction')}`),
    `cassette: ${counts.join(', ')}.${costs.length > 0 ? ` LLM cost: ${costs.join(', ')}.` : ''}`,
  ];
  return `${logText(summary)}${lines.join('\n')}\n`;
}
