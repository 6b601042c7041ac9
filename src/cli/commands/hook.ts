import { type Command, Option } from 'commander';
import type { HookAction } from '../../run/hook.js';
import { config, examples, type Finish, format } from '../command.js';
import type { HookFlags } from '../hook.js';

export function addHook(program: Command, finish: Finish): void {
  const hook = program
    .command('hook')
    .description('manage the git pre-commit hook')
    .addHelpText('after', examples('cassette hook install', 'cassette hook status'));
  const add = (action: HookAction, description: string, ...more: string[]): Command =>
    hook
      .command(action)
      .description(description)
      .addOption(format())
      .addHelpText('after', examples(`cassette hook ${action}`, ...more))
      .action(async (options: HookFlags) => finish(await (await import('../hook.js')).runHook(action, options)));
  add('install', 'refuse commits whose cassettes hold secrets', 'cassette hook install --fix')
    .addOption(new Option('--fix', 'redact them and let the commit go on').conflicts(['pii', 'baseline']))
    .option('--keep-pii', 'with --fix, leave personal and account data')
    .option('--pii', 'refuse personal and account data too')
    .option('--baseline <file>', 'let the findings listed in this file through')
    .addOption(config())
    .option('--diff-driver', 'also have git diff show cassettes decoded');
  add('uninstall', 'remove the hook and the diff driver, and put back what was there');
  add('status', 'say whether git runs the hook, and exit with 1 if not');
}
