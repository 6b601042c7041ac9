import type { Command } from 'commander';
import type { Finish } from './command.js';
import { config, EXIT, examples, format } from './command.js';

export function addAllow(program: Command, finish: Finish): void {
  program
    .command('allow')
    .description('accept findings that are harmless, by adding them to the config')
    .argument('<fingerprints...>', 'as `cassette check` gives them')
    .addOption(config())
    .addOption(format())
    .addHelpText('after', examples('cassette allow 0123456789abcdef0123'))
    .action(async (fingerprints: string[], flags: { format: string; config?: string }) => {
      const report = (await import('../run/allow.js')).allowFindings(fingerprints, flags.config);
      const [{ allowText }, { envelope }] = [await import('../report/text.js'), await import('../report/json.js')];
      finish({ status: EXIT.done, stdout: flags.format === 'json' ? envelope(report) : allowText(report) });
    });
}
