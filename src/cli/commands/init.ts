import type { Command } from 'commander';
import { examples, type Finish, format } from '../command.js';

export function addInit(program: Command, finish: Finish): void {
  program
    .command('init')
    .description('write a commented cassette.config.yaml, and list the cassettes found')
    .addOption(format())
    .addHelpText('after', examples('cassette init'))
    .action(async (options: { format: string }) => finish(await (await import('../init.js')).runInit(options)));
}
