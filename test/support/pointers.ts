// The promise that a pointer which one command prints works in all the others.
import { expect } from 'vitest';
import { patchesFrom } from '../../src/cli/patch-options.js';
import { checkFiles } from '../../src/run/check.js';
import { runDiff } from '../../src/run/diff.js';
import { runInspect } from '../../src/run/inspect.js';
import { redactFiles } from '../../src/run/redact.js';
import { sandbox } from './sandbox.js';

/** Copies of one cassette with its body files, and the commands on them. They run in this process, which is quicker. */
export function copiesOf(files, name) {
  const folder = sandbox();
  let count = 0;
  const configured = (config) => {
    folder.write({ 'config.json': JSON.stringify(config) });
    return { config: folder.path('config.json') };
  };
  return {
    fresh(content = files) {
      const copy = `${count++}/cassettes`;
      folder.write(Object.fromEntries(Object.entries(content).map(([path, bytes]) => [`${copy}/${path}`, bytes])));
      return folder.path(`${copy}/${name}`);
    },
    check: (file, config = {}) => checkFiles([file], configured(config)),
    inspect: (file, options = {}) => runInspect([file], { ...configured({}), ...options }),
    diff: (before, after, config = {}, options = {}) => runDiff([before, after], { ...configured(config), ...options }),
    async redact(file, flags = {}) {
      const report = await redactFiles([file], { ...configured({}), patches: await patchesFrom(flags) });
      expect(report.errors).toEqual([]);
      return report;
    },
  };
}

const ruleIds = ({ replacements }) => replacements.map(({ rule }) => rule);

/** `secrets` are all that the cassette holds. With `length`, a new value must be that long. */
export async function expectPointersToWork(copies, secrets, { isComparable = true, length = undefined } = {}) {
  const original = copies.fresh();
  const { findings } = await copies.check(original);
  const pointers = [...new Set(findings.map(({ pointer }) => pointer))];
  expect(pointers).not.toEqual([]);

  for (const select of pointers) {
    const shown = JSON.stringify((await copies.inspect(original, { select })).values);
    expect(shown, `--select ${select}`).toMatch(/\[masked |<binary, /);
    for (const secret of secrets) expect(shown, `--select ${select}`).not.toContain(secret);
  }

  expect((await copies.check(original, { allow: pointers.map((pointer) => ({ pointer })) })).findings).toEqual([]);

  const value = length ? 'x'.repeat(length) : '<GONE>';
  const set = await copies.redact(copies.fresh(), { set: pointers.map((pointer) => `${pointer}=${value}`) });
  expect(ruleIds(set)).toContain('patch-set');
  // Where the key is the secret, setting its value leaves it to the rules.
  const unset = set.replacements.filter(({ rule, pointer }) => rule !== 'patch-set' && !pointer.endsWith('/***'));
  expect(unset, '--set').toEqual([]);
  if (!length)
    expect(new Set(ruleIds(await copies.redact(copies.fresh(), { remove: pointers })))).toEqual(
      new Set(['patch-remove']),
    );

  if (!isComparable) return;
  const redacted = copies.fresh();
  await copies.redact(redacted);
  const compared = await copies.diff(original, redacted, { diff: { ignore: pointers } });
  const changes = compared.files.flatMap(({ interactions }) => interactions.filter(({ kind }) => kind !== 'unchanged'));
  expect(changes, 'diff.ignore').toEqual([]);
  expect(compared.errors).toEqual([]);
}
