import { lineage, type Value } from '../../codecs/layers.js';
import { replaceAll, type Splice } from '../../document/splice.js';
import type { Match } from '../../scan/detect.js';
import type { View } from '../../scan/view.js';

const isInRequest = ({ value }: Match): boolean => lineage(value)[0]?.part.path?.[0] === 'request';

/**
 * Gives secrets the recorder's own word, if it has one. A value that must stay a number or keep its length cannot
 * have it, and one that a client decodes has it only if a request is matched on it.
 */
export function conventionalStandIns(view: View, matches: Match[], standIns: Map<string, string>): void {
  const word = view.cassette.recorder.convention?.standIn;
  if (!word) return;
  const constrained = matches.filter(({ value: { part } }) => part.numeric || part.fixedLength);
  const kept = new Set(constrained.map(({ text }) => text));
  for (const match of matches) {
    const isPlain = standIns.get(match.text)?.startsWith('REDACTED');
    if (
      match.rule.class === 'secret' &&
      !match.rule.replacement &&
      !kept.has(match.text) &&
      (isPlain || isInRequest(match))
    )
      standIns.set(match.text, word);
  }
}

/** Widens the edits inside a request header that the recorder replaces whole, scheme and cookie names included. */
export function widenToHeaders(view: View, edits: Map<Value, Splice[]>): void {
  const { convention } = view.cassette.recorder;
  if (!convention) return;
  for (const value of [...edits.keys()]) {
    const [top = value] = lineage(value);
    const [side, kind, name = ''] = top.part.path ?? [];
    const isWhole = side === 'request' && kind === 'headers' && convention.wholeHeaders.includes(name);
    if (!isWhole || top.part.role === 'key') continue;
    edits.delete(value);
    edits.set(top, replaceAll(top.part.text, convention.standIn));
  }
}
