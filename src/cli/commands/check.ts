import { type Command, Option } from 'commander';
import type { CheckOptions } from '../check.js';
import { cassettesOnly, config, examples, type Finish, format, PATHS, secretEnv } from '../command.js';

export function addCheck(program: Command, finish: Finish): void {
  program
    .command('check')
    .description('report secrets, and exit with 1 if there are any')
    .argument('[paths...]', PATHS)
    .option('--pii', 'fail on personal and account data too')
    .addOption(secretEnv())
    .option('--staged', 'check what is staged in git, not the work tree')
    .addOption(
      new Option('--range <commits>', 'check every version that these commits add, such as main..HEAD').conflicts(
        'staged',
      ),
    )
    .option('--baseline <file>', 'do not fail on the findings listed in this file')
    .option('--update-baseline', 'write the current findings to the baseline')
    .addOption(cassettesOnly())
    .addOption(config())
    .addOption(format('sarif', 'github'))
    .addHelpText(
      'after',
      examples(
        'cassette check                             every cassette below this folder',
        "cassette check --pii 'spec/**/*.yml'       personal data fails too",
        'cassette check --range origin/main..HEAD --format github',
        'cassette check --baseline .cassette-baseline --update-baseline',
      ),
    )
    .action(async (paths: string[], options: CheckOptions) =>
      finish(await (await import('../check.js')).runCheck(paths, options)),
    );
}
