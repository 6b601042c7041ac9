import { createHash } from 'node:crypto';
import { groupBy } from '../../document/group.js';
import { canonical, isMap, mapOf, memberOf, type Tree, type TreeMap } from '../../document/value.js';
import { isIgnored } from '../diff/ignore.js';
import type { Matcher } from '../diff/match-settings.js';
import { noiseAt, type Path } from '../review/noise.js';
import { fits, fitsHeader, fitsPath, wildcardPaths } from './fit.js';
import type { Parts, Rules } from './parts.js';
import { type Capture, templateOf } from './stand-ins.js';
import type { Take } from './takes.js';

/** The equal requests of one cassette, which are answered in turn. */
export interface Queue {
  first: Take;
  takes: Take[];
  /** How many requests it has answered. */
  served: number;
  /** The headers that hold wildcards. They tell users apart even where headers need not agree. */
  credentials: [name: string, value: Tree][];
}

/** A queue whose request is the live one, given these values for its wildcards. */
export interface Candidate {
  queue: Queue;
  captures: Capture[];
}

/** Requests with the same rules, and wildcards in the same places. With those blanked, a key finds them. */
interface Shape {
  rules: Rules;
  blanks: Path[];
  byKey: Map<string, Queue[]>;
}

function blanked(value: Tree, blanks: Path[], depth = 0): Tree {
  if (blanks.length === 0) return value;
  if (blanks.some((path) => path.length === depth)) return null;
  const byStep = groupBy(blanks, (path) => path[depth]);
  const below = (member: Tree, step: string): Tree => blanked(member, byStep.get(step) ?? [], depth + 1);
  if (Array.isArray(value)) return value.map((item, index) => below(item, String(index)));
  return isMap(value) ? mapOf(Object.entries(value).map(([key, member]) => [key, below(member, key)])) : value;
}

const LONGEST_KEY = 200;

function keyOf(value: Tree): string {
  const text = canonical(value);
  return text.length > LONGEST_KEY ? createHash('sha256').update(text).digest('base64') : text;
}

/** A client adds these unasked, and recorders are often told to leave out the last two. */
const USUAL_HEADER =
  /^(?:accept(?:-encoding|-language)?|user-agent|sec-fetch-mode|grpc-.*|content-type|authorization|x-api-key)$/;
const ANY_REQUEST = { isLlm: false, isJsonRpc: false, isHead: false };

/** The headers that must agree, if headers are compared. */
export function comparedHeaders({ rules, parts }: Take, live: TreeMap): string[] {
  const recorded = parts.headers();
  const names = new Set([...Object.keys(recorded), ...Object.keys(live).filter((name) => !USUAL_HEADER.test(name))]);
  return [...names].filter((name) => {
    const path = ['request', 'headers', name];
    return !isIgnored(rules.ignore, path) && !noiseAt(path, memberOf(recorded, name), ANY_REQUEST);
  });
}

const ORIGIN = ['scheme', 'host', 'port'] as const satisfies Matcher[];

/** Which of the method and the origin differ. A part that one side does not give cannot. */
export function differingParts({ compared, parts }: Take, live: Parts, captures: Capture[] = []): Matcher[] {
  const { method } = parts.plain;
  const hasOrigins = parts.address.host !== '' && live.address.host !== '';
  const isOtherMethod = compared.has('method') && method !== undefined && method !== live.plain.method;
  const origin = ORIGIN.filter(
    (name) => hasOrigins && compared.has(name) && !fits(parts.address[name], live.address[name], captures),
  );
  return isOtherMethod ? ['method', ...origin] : origin;
}

/** Whether all but the path, the query and the body agree. */
export function fitsOtherwise(take: Take, live: Parts, captures: Capture[]): boolean {
  if (differingParts(take, live, captures).length > 0 || take.accepts?.(live.plain) === false) return false;
  if (!take.compared.has('headers')) return true;
  const [recorded, sent] = [take.parts.headers(), live.headers()];
  return comparedHeaders(take, sent).every((name) =>
    fitsHeader(memberOf(recorded, name), memberOf(sent, name), captures),
  );
}

function queuesOf(takes: Take[]): Queue[] {
  const credentialsOf = ({ parts }: Take): Queue['credentials'] =>
    Object.entries(parts.headers()).filter(([, value]) => typeof value === 'string' && templateOf(value));
  const identityOf = (take: Take): string | Take => {
    const { source, parts, rules, compared, accepts } = take;
    if (accepts || compared.has('headers')) return take;
    const { protocol, method = '' } = parts.plain;
    const where = [...ORIGIN, 'path' as const].map((name) => (compared.has(name) ? parts.address[name] : ''));
    return keyOf([source.file, protocol, method, where, rules.id, parts.content(rules), credentialsOf(take)]);
  };
  return Array.from(groupBy(takes, identityOf).values()).flatMap(([first, ...rest]) =>
    first ? { first, takes: [first, ...rest], served: 0, credentials: credentialsOf(first) } : [],
  );
}

/** The literal text at each end of a recorded path: all of it, if it has no wildcard. */
function endsOf({ compared, parts: { address } }: Take): [head: string, tail: string | undefined] {
  if (!compared.has('path')) return ['', ''];
  const literals = templateOf(address.path)?.literals;
  return literals ? [literals[0] ?? '', literals.at(-1)] : [address.path, undefined];
}

export interface TakeIndex {
  queues: Queue[];
  /** The queues that match. The time that this takes does not depend on how many others there are. */
  candidates(live: Parts): Candidate[];
  /** The queues for the same path, whatever else they ask. */
  atPath(live: Parts): Candidate[];
  /** The recorded paths that end in this one, as `/openai/v1/models` does in `/models`. */
  pathsEndingIn(path: string): string[];
}

export function indexTakes(takes: Take[]): TakeIndex {
  const queues = queuesOf(takes);
  const routes = new Map<string, Map<string, Shape>>();
  const endLengths = new Map<string, [head: number, tail: number]>();
  const routeKey = ({ plain }: Parts, head: string, tail?: string): string =>
    `${plain.protocol} ${head}${tail === undefined ? '' : `\0${tail}`}`;

  for (const queue of queues) {
    const { parts, rules } = queue.first;
    const [head, tail] = endsOf(queue.first);
    if (tail !== undefined) endLengths.set(`${head.length} ${tail.length}`, [head.length, tail.length]);
    const shapes = routes.get(routeKey(parts, head, tail)) ?? new Map<string, Shape>();
    routes.set(routeKey(parts, head, tail), shapes);
    const content = parts.content(rules);
    const blanks = wildcardPaths(content);
    const [shapeKey, key] = [rules.id + JSON.stringify(blanks), keyOf(blanked(content, blanks))];
    const shape = shapes.get(shapeKey) ?? { rules, blanks, byKey: new Map<string, Queue[]>() };
    shapes.set(shapeKey, shape);
    const alike = shape.byKey.get(key) ?? [];
    alike.push(queue);
    shape.byKey.set(key, alike);
  }

  function shapesFor(live: Parts): Shape[] {
    const { path } = live.address;
    const loose = Array.from(endLengths.values(), ([head, tail]) =>
      routeKey(live, path.slice(0, head), path.slice(path.length - tail)),
    );
    return [...new Set([routeKey(live, path), ...loose])].flatMap((key) => [...(routes.get(key)?.values() ?? [])]);
  }

  const onPath = (some: Queue[], live: Parts): Candidate[] =>
    some.flatMap((queue) => {
      const { compared, parts } = queue.first;
      const captures: Capture[] = [];
      return !compared.has('path') || fitsPath(parts.address.path, live.address.path, captures)
        ? { queue, captures }
        : [];
    });

  const paths = [...new Set(queues.map(({ first }) => first.parts.address.path))];
  return {
    queues,
    candidates: (live) =>
      shapesFor(live).flatMap(({ rules, blanks, byKey }) => {
        const content = live.content(rules);
        return onPath(byKey.get(keyOf(blanked(content, blanks))) ?? [], live).filter(
          ({ queue: { first }, captures }) =>
            (blanks.length === 0 || fits(first.parts.content(rules), content, captures)) &&
            fitsOtherwise(first, live, captures),
        );
      }),
    atPath: (live) =>
      onPath(
        shapesFor(live).flatMap(({ byKey }) => [...byKey.values()].flat()),
        live,
      ),
    pathsEndingIn: (path) => paths.filter((each) => each.endsWith(path)),
  };
}
