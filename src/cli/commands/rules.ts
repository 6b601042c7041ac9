import type { Command } from 'commander';
import { config, examples, type Finish, format } from '../command.js';

export function addRules(program: Command, finish: Finish): void {
  program
    .command('rules')
    .description('list the detection rules')
    .addOption(config())
    .addOption(format())
    .addHelpText('after', examples('cassette rules', 'cassette rules --format json'))
    .action(async (options: { format: string }) => finish(await (await import('../rules.js')).runRules(options)));
}
