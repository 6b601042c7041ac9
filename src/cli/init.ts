import type { Command } from 'commander';
import { examples, type Finish, format, statusOf } from './command.js';

export function addInit(program: Command, finish: Finish): void {
  program
    .command('init')
    .description('write a commented cassette.config.yaml, and list the cassettes found')
    .addOption(format())
    .addHelpText('after', examples('cassette init'))
    .action(async (flags: { format: string }) => {
      const report = await (await import('../run/config.js')).initConfig();
      const [{ initText, logText }, { initJson }] = [
        await import('../report/text.js'),
        await import('../report/json.js'),
      ];
      const stdout = flags.format === 'json' ? initJson(report) : initText(report);
      finish({ status: statusOf(report), stdout, stderr: logText(report) });
    });
}
