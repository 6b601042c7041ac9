import type { Value } from '../../codecs/layers.js';
import { visit } from '../../codecs/layers.js';
import { CassetteError } from '../../document/errors.js';
import { standalone } from '../../document/memo.js';
import type { Cassette } from '../../model/cassette.js';
import { TARGETS } from '../../recorders/registry.js';
import { defaultType } from '../../recorders/writing/writer.js';
import type { KnownValues } from '../../scan/copies.js';
import { copyFinder } from '../../scan/copies.js';
import { matchesIn } from '../../scan/findings.js';
import { mergeKnown } from '../../scan/known.js';
import { masker, requestLabeller } from '../../scan/labels.js';
import type { Policy } from '../../scan/policy.js';
import { looksRandom } from '../../scan/randomness.js';
import type { Rule } from '../../scan/rules.js';
import { scanCassette, scanView } from '../../scan/scan.js';
import type { Traffic } from '../../scan/traffic.js';
import { trafficOf } from '../../scan/traffic.js';
import { outermost, viewCassette } from '../../scan/view.js';
import type { Exchange } from './exchange.js';
import { writtenAs } from './exchange.js';
import { growingFinder, textIndex } from './text-index.js';

/** An exchange, and what the run has learnt about it so far. */
export interface Studied {
  exchange: Exchange;
  /** Every value in it, decoded. */
  text: string;
  requestText: string;
  /** Its method and URL, masked. */
  label: string;
  /** The known values that it may hold. */
  known: KnownValues;
}

/** What a run knows to be secret. A value that any exchange shows to be one is looked for in all. */
export interface Secrets {
  /** `outdated` are the earlier exchanges, in order, that hold a value which only this one shows to be a secret. */
  study(exchange: Exchange, file: string): { studied: Studied; outdated: Studied[] };
  known: ReadonlyMap<string, Rule>;
  /** For the secrets of a file that is added to. */
  add(values: KnownValues): void;
  /** A response gave the value out before any request held it, so in replay the client sends its stand-in. */
  isReturned(value: string): boolean;
}

/** The cassette's own format may leave out what shows a value to be a secret, as Reel does a request's headers. */
function inFull(exchanges: Exchange[], file: string): Cassette {
  const target = exchanges.some(({ grpc }) => grpc) ? TARGETS.cassetter : TARGETS.har;
  if (!target) throw new CassetteError('no format holds all of an exchange; please report it');
  const settings = { ...defaultType(target)[1], name: '', toolVersion: '' };
  return { ...writtenAs(exchanges, { target, settings, file: '' }), file };
}

const textsOf = (values: Value[]): string[] => values.map(({ part }) => part.text);

const mayBeToken = (text: string): boolean => /^\S{16,2000}$/.test(text) && looksRandom(text);

export function runSecrets(given: KnownValues, policy: Policy): Secrets {
  const known: KnownValues = new Map();
  const finder = growingFinder();
  const earlierOnes = textIndex<Studied>();
  const cameInResponse = new Map<string, boolean>();
  const issuers = new Map<string, Studied>();
  const judgedUses = new Set<string>();
  /** Values that came from no exchange, and that the earlier ones have not been searched for. */
  let untold: KnownValues = new Map();
  let firstLogin: Studied | undefined;

  /** Returns the values that were not known, or not as secrets. Another name for a secret changes nothing. */
  function add(values: KnownValues): KnownValues {
    const before = new Map(Array.from(values.keys(), (text) => [text, known.get(text)]));
    mergeKnown(known, values);
    const isFresh = (text: string): boolean =>
      known.get(text) !== before.get(text) && before.get(text)?.class !== 'secret';
    const fresh = new Map([...values].filter(([text]) => isFresh(text)));
    finder.add(fresh);
    return fresh;
  }

  const knownAmong = (texts: Iterable<string>): KnownValues =>
    new Map(
      [...texts].flatMap((text) => {
        const rule = known.get(text);
        return rule ? [[standalone(text), rule]] : [];
      }),
    );

  /** Only its use shows some tokens to be credentials. That takes a scan of the exchanges that lead up to the use. */
  function learnFromUse(studied: Studied, traffic: Traffic, file: string): KnownValues {
    if (studied.exchange.grpc || traffic.presentsCredential(0)) return new Map();
    const context = new Set<Studied>();
    for (const { part } of traffic.valuesOf(0, 'request')) {
      const issuer = known.has(part.text) ? undefined : issuers.get(part.text);
      const use = issuer && [part.name, part.role, part.text, Boolean(firstLogin), traffic.urlOf(0).path].join('\0');
      if (!issuer || !use || judgedUses.has(use)) continue;
      judgedUses.add(use);
      context.add(issuer);
    }
    if (context.size === 0) return new Map();
    const exchanges = [...new Set([firstLogin, ...context, studied])].flatMap((each) => each?.exchange ?? []);
    return scanCassette(inFull(exchanges, file), studied.known, policy).learnt;
  }

  function tellEarlier(fresh: KnownValues): Studied[] {
    const suspects = earlierOnes.mayHold([...fresh.keys()]);
    if (suspects.length === 0) return [];
    const { valuesIn } = copyFinder(fresh);
    return suspects.filter((earlier) => {
      const held = valuesIn(earlier.text);
      for (const [text, rule] of knownAmong(held)) earlier.known.set(text, rule);
      for (const text of held)
        if (!cameInResponse.has(text)) cameInResponse.set(text, !valuesIn(earlier.requestText).has(text));
      return held.size > 0;
    });
  }

  function study(exchange: Exchange, file: string): ReturnType<Secrets['study']> {
    const view = viewCassette(inFull([exchange], file));
    const traffic = trafficOf(view, policy.builtIn);
    const texts = new Set<string>();
    for (const top of outermost(view)) visit(top, ({ part }) => texts.add(part.text));
    const text = [...texts].join('\n');
    const requestText = textsOf(traffic.valuesOf(0, 'request')).join('\n');
    const held = knownAmong([...texts, ...finder.valuesIn(text)]);
    const scan = scanView(view, new Map(held), policy);
    const matches = matchesIn(scan);
    const label = view.interactions.map(requestLabeller(scan, matches, masker(scan, matches))).join();
    const studied = { exchange, text, requestText, label: standalone(label), known: held };

    const fresh = new Map([...add(scan.learnt), ...add(learnFromUse(studied, traffic, file))]);
    mergeKnown(studied.known, fresh);
    const outdated = tellEarlier(new Map([...untold, ...fresh]));
    untold = new Map();

    const sent = new Set(
      matches.flatMap((each) => (traffic.positionOf(each.value)?.side === 'request' ? each.text : [])),
    );
    for (const { text: value } of matches)
      if (!cameInResponse.has(value)) cameInResponse.set(standalone(value), !sent.has(value));
    if (!exchange.grpc) {
      for (const value of textsOf(traffic.valuesOf(0, 'response')).filter(mayBeToken))
        if (!issuers.has(value)) issuers.set(standalone(value), studied);
      if (!firstLogin && traffic.isLogin(0)) firstLogin = studied;
    }
    earlierOnes.add(studied, text);
    return { studied, outdated };
  }

  add(given);
  return {
    study,
    known,
    add: (values) => void mergeKnown(untold, add(values)),
    isReturned: (value) => cameInResponse.get(value) ?? false,
  };
}
