import { CassetteError } from '../../document/errors.js';
import { literalSource, wildcardSource } from '../../document/matches.js';
import { embeddedJson, mapAt, someText, type Tree, without } from '../../document/value.js';
import { canonicalProvider } from '../../llm/providers.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { Entry } from '../review/entry.js';
import type { Row } from './row.js';

/** Each list is the choices for one filter. An interaction has to pass every filter that is given. */
export interface FilterOptions {
  host?: string[];
  method?: string[];
  status?: string[];
  provider?: string[];
  model?: string[];
  hasToolCall?: boolean;
  grep?: string;
}

export type Filter = (row: Row, entry: Entry) => boolean;

function hostFilter(wanted: string): Filter {
  const pattern = new RegExp(`(?:^|\\.)${wildcardSource(wanted)}$`, 'i');
  return (_, { address: { host, port, scheme } }) =>
    pattern.test(host) || pattern.test(`${host}:${port || (scheme.endsWith('s') ? 443 : 80)}`);
}

function statusFilter(wanted: string): Filter {
  const name = wanted.toUpperCase();
  if (name === 'ERROR') return ({ error }) => error !== null;
  if (GRPC_CODES.includes(name)) return ({ status, error }) => status === name || error === `gRPC ${name}`;
  if (!/^(?:[1-9][\dX]{2}|\d\d?)$/.test(name))
    throw new CassetteError(
      '--status takes a code such as 404, a class such as 4xx, the name of a gRPC code, or `error`',
    );
  const pattern = new RegExp(`^${name.replaceAll('X', '\\d')}$`);
  return (_, { interaction }) => pattern.test(String(interaction.status));
}

function modelFilter(wanted: string): Filter {
  const pattern = new RegExp(wanted.includes('*') ? `^${wildcardSource(wanted)}$` : literalSource(wanted), 'i');
  return ({ llm }) => typeof llm?.model === 'string' && pattern.test(llm.model);
}

function asPattern(text: string): RegExp | undefined {
  try {
    return new RegExp(text, 'im');
  } catch {
    return undefined;
  }
}

/** It searches masked content, so a match or a miss tells nothing about a secret. */
function grepFilter(wanted: string): Filter {
  const [literal, pattern] = [new RegExp(literalSource(wanted), 'i'), asPattern(wanted)];
  const matches = (text: string): boolean =>
    literal.test(text) ||
    Boolean(pattern?.test(text)) ||
    (text.includes('\\') && someText(embeddedJson(text) ?? '', matches));
  // The names of our own sections, such as `request`, are in every interaction.
  const contents = ({ decoded }: Entry): Tree[] => [
    ...['request', 'response'].flatMap((side) => Object.values(mapAt(decoded, side))),
    ...Object.values(without(decoded, 'request', 'response', 'bookkeeping')),
  ];
  return (_, entry) => someText(contents(entry), matches);
}

export function filterOf(options: FilterOptions): Filter {
  const choices: (Filter[] | undefined)[] = [
    options.host?.map(hostFilter),
    options.method?.map(
      (wanted) =>
        ({ method }) =>
          method?.toUpperCase() === wanted.toUpperCase(),
    ),
    options.status?.map(statusFilter),
    options.provider?.map(
      (wanted) =>
        ({ llm }) =>
          llm?.provider === canonicalProvider(wanted.toLowerCase()),
    ),
    options.model?.map(modelFilter),
    options.hasToolCall ? [({ llm }) => Boolean(llm?.hasToolCall)] : undefined,
    options.grep === undefined ? undefined : [grepFilter(options.grep)],
  ];
  return (row, entry) => choices.every((filters) => filters?.some((filter) => filter(row, entry)) ?? true);
}
