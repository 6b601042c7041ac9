/** Each option in a command's help, as its spellings and what it takes, such as `-o <>` or `--format json`. */
export function optionsIn(help) {
  const [, section] = /^Options:\n((?: .*\n)+)/m.exec(help);
  return section.split(/^ {2}(?=-)/m).flatMap((entry) => {
    const [, names, bracket] = /^(-[\w-]+(?:, -[\w-]+)?)(?: ([<[]))?/.exec(entry) ?? [];
    const takes = { '<': ' <>', '[': ' []' }[bracket] ?? '';
    const choices = /\(choices:((?:\s+"[^"]+",?)+)/.exec(entry)?.[1].match(/[\w-]+/g) ?? [];
    return (names?.split(', ') ?? []).flatMap((name) => [name + takes, ...choices.map((each) => `${name} ${each}`)]);
  });
}

/** Each key in a JSON value, as its path and type, such as `.findings[].line: number`. */
export function keysIn(value, path = '') {
  if (value === null) return [path];
  const own = [path, `${path}: ${Array.isArray(value) ? 'array' : typeof value}`];
  if (typeof value !== 'object') return own;
  const below = Object.entries(value).flatMap(([key, item]) =>
    keysIn(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
  return [...new Set([...own, ...below])];
}

/** What was promised and is not there now. Additions are free. */
export const missing = (promised, present) => promised.filter((item) => !present.includes(item));

export const findingsIn = (list) =>
  list.map((finding) => ['file', 'interaction', 'pointer', 'rule', 'class'].map((key) => finding[key]).join(' '));
