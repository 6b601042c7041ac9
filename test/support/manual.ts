import { delimiter } from 'node:path';
import { folderAt, MAIN, PROJECT, sandbox } from './sandbox.js';

/** The first example in docs/git.md that holds the text, so that what is tested is what readers paste. */
export function documented(text) {
  const examples = folderAt(PROJECT)
    .read('docs/git.md')
    .matchAll(/^```\w*\n(.*?)^```/gms);
  const example = Array.from(examples, ([, code]) => code).find((code) => code.includes(text));
  if (!example) throw new Error(`docs/git.md has no example with ${text}`);
  return example;
}

/** Options for running a program with `cassette`, and the tools in these folders, on its PATH. */
export function withCassette(...folders) {
  const bin = sandbox();
  bin.write({ cassette: `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n` }, 0o755);
  return { env: { PATH: [bin.path(), ...folders, process.env.PATH].join(delimiter), NO_COLOR: '1' } };
}

/** The entry for a hook runner's config, as `hook install` printed it. */
export const printedEntry = (stdout) => stdout.match(/(?<=^ {2}).*\n/gm).join('');
