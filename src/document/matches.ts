/** `matchAll` without its copy of the pattern, which costs more than searching a short text. The pattern is global. */
export function matchesOf(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    matches.push(match);
    if (match[0] === '') pattern.lastIndex++;
  }
  return matches;
}

/** The source of a pattern that matches this text. */
export const literalSource = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** The same, where `*` stands for any run of characters. */
export const wildcardSource = (text: string): string => text.split('*').map(literalSource).join('.*');
