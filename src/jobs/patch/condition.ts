import picomatch from 'picomatch';
import { DEFAULT_PORTS, percentDecoded, splitHost, splitUrl } from '../../codecs/url-text.js';
import { literalSource, wildcardSource } from '../../document/matches.js';
import type { Interaction } from '../../model/interaction.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { Condition, Facts } from './patch.js';

/** Within a list, any one may match. */
export interface ConditionSource {
  host?: string[] | undefined;
  method?: string[] | undefined;
  path?: string[] | undefined;
  status?: string[] | undefined;
  file?: ((file: string) => boolean) | undefined;
}

export function factsOf({ index, url, method, status, protocol, request }: Interaction, file: string): Facts {
  const { scheme, host: given, path } = splitUrl(url);
  const authority = scheme ? given : request.headers().get('host');
  const { hostname: host, port = DEFAULT_PORTS[scheme] } = authority === undefined ? {} : splitHost(authority);
  const code =
    protocol === 'grpc' && typeof status === 'number' ? `${status} ${GRPC_CODES[status]}` : status?.toString();
  return { file, index, host, port, method, path: url === '' ? undefined : path || '/', status: code };
}

const anyOf = (sources: string[]): RegExp => new RegExp(`^(?:${sources.join('|')})$`, 'i');

export function compileCondition({ host, method, path, status, file }: ConditionSource): Condition {
  // Only `*` is special, so that an IPv6 address needs no escapes.
  const hosts = host && anyOf(host.map(wildcardSource));
  const methods = method && anyOf(method.map(wildcardSource));
  const statuses = status && anyOf(status.map((code) => literalSource(code).replace(/(?<=^\d\w?)x/gi, '\\d')));
  const isPath = path && picomatch(path, { dot: true });
  return (facts) => {
    const paths =
      facts.path === undefined ? [] : [facts.path, percentDecoded(facts.path), facts.path.replace(/(?<=.)\/$/, '')];
    if (methods && !methods.test(facts.method ?? '')) return false;
    if (statuses && !facts.status?.split(' ').some((form) => statuses.test(form))) return false;
    if ((isPath && !paths.some((form) => isPath(form))) || (file && !file(facts.file))) return false;
    if (!hosts) return true;
    return facts.host === undefined
      ? 'no host'
      : hosts.test(facts.host) ||
          hosts.test(facts.host.replace(/^\[|\]$/g, '')) ||
          hosts.test(`${facts.host}:${facts.port}`);
  };
}
