import { entries, get } from '../../../document/node.js';
import { cassetteCommand, type HookManager, isRedaction, readConfig, textsOf } from './manager.js';

export const lintStaged: HookManager = {
  name: 'lint-staged',
  configFiles: ['.lintstagedrc', '.lintstagedrc.json', '.lintstagedrc.yaml', '.lintstagedrc.yml', 'package.json'],
  startedBy: /\blint-staged\b/,
  setUp: 'call it from the pre-commit hook',
  findEntries(top, config) {
    const root = readConfig(top, config);
    return entries(config === 'package.json' ? get(root, 'lint-staged') : root).flatMap(({ key, value }) =>
      textsOf(value)
        .flatMap((line) => cassetteCommand(line) ?? [])
        .map((command) => ({ command, limits: /^(?:\*\*\/)?\*+$/.test(key.text) ? [] : [key.text] })),
    );
  },
  caveat: (command, line) =>
    isRedaction(command) && !/ (?:--verbose|-v)\b/.test(line)
      ? 'lint-staged hides what redact prints, such as a `Replay:` note that a test must change. Start it with --verbose.'
      : undefined,
};
