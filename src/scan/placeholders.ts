/** Stand-ins for numbers start with this. */
export const NUMBER_STAND_IN = '99900';

const REDACTION_WORD = /redacted|saniti[sz]ed|scrubbed|filtered|censored|obfuscated|placeholder|^UkVEQUNURU/i;
/** `REDACTED` at each of the three places that it can have in a group of bytes */
const STAND_IN_IN_BASE64_JSON = /^e[wy][\w+/-]*(?:UkVEQUNURUQt|JFREFDVEVEL|SRURBQ1RFRC)/;
const NUMBER = new RegExp(`^${NUMBER_STAND_IN}\\d{3,}$`);
const TEMPLATE = /\$\{[^}]*\}|\{\{[^}]*\}\}|<%.*%>|\{% .* %\}|#\{[^}]*\}|<[A-Za-z][A-Za-z_ -]{2,}\d?>/;
const BRACKETED =
  /^(?:[<[{(]{1,3}[A-Za-z$][\w .:|/-]*[>\]})]{1,3}|%[A-Za-z_]+%|__\w+__|\$[A-Z_][A-Z\d_]*|%s|vcr:enc:.*)$/;
/** A regular expression for a value, as in a WireMock stub. */
const PATTERN = /^\^?[\w-]{0,12}\(?(?:\[\^?(?:\w-\w|\\[wd])[^\]]{0,40}\]|\\[wdS]|\.)(?:[*+]|\{\d+,?\d*\})\)?\$?$/;
const MARKER_WORD = /^(?:dummy|fake|mock|mocked|your|example|sample|hidden|masked|removed|omitted|insert|replace)$/;
const FILLER_WORD =
  /^(?:no|not|real|set|needed|used|test|testing|my|the|some|a|api|access|auth|bearer|refresh|session|client|key|apikey|token|value|here)$/;

/** Text that someone has already blanked out. This holds even for text of a vendor's shape. */
export function isMasked(text: string): boolean {
  if (REDACTION_WORD.test(text) || /\*{4}|•{3}|…|^\*+$|^x+$|^x{3,}[a-z]{0,2}$|\.{3}(?:\w{3,6})?$/i.test(text))
    return true;
  if (STAND_IN_IN_BASE64_JSON.test(text)) return true;
  // AWS ends the keys in its documentation this way.
  if (/EXAMPLE(?:KEY)?$/.test(text)) return true;
  const blanks = text.match(/xxxx+|XXXX+|00000000+/g)?.join('').length ?? 0;
  return blanks >= text.length / 2;
}

/** Text that stands for a credential without being one. */
export function isPlaceholder(text: string): boolean {
  if (isMasked(text) || TEMPLATE.test(text.slice(0, 500))) return true;
  const hasEveryKind = [/[a-z]/, /[A-Z]/, /\d[A-Za-z]/].every((kind) => kind.test(text));
  if (BRACKETED.test(text) && !hasEveryKind) return true;
  if (/^[x*#0 .-]+$/i.test(text) || NUMBER.test(text)) return true;
  if (PATTERN.test(text)) return true;
  if (/^[A-Z]+(?:_[A-Z]+)*_(?:KEY|TOKEN|SECRET|PASSWORD|ID|HERE)$/.test(text)) return true;
  if (!/^[A-Za-z][A-Za-z _.-]*$/.test(text) || text.length > 60) return false;
  const words = text
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[ _.-]+/);
  if (/^(?:your|insert)[a-z]*(?:key|token|secret|password|here)$|^(?:foo|bar|baz)+$/.test(words.join(''))) return true;
  if (words.some((word) => word.length > 14)) return false;
  if (words[0] === 'test' && /^(?:key|token|authorization|organization|id)$/.test(words.at(-1) ?? '')) return true;
  return (
    MARKER_WORD.test(words[0] ?? '') ||
    (MARKER_WORD.test(words[1] ?? '') && FILLER_WORD.test(words.at(-1) ?? '')) ||
    words.every((word) => FILLER_WORD.test(word))
  );
}
