import type { Command } from 'commander';
import { CassetteError } from '../document/errors.js';
import type { ServeOptions } from '../run/serve.js';
import { examples, type Finish, keyFile } from './command.js';
import { runSession, type SessionFlags, splitCommand, withServerOptions } from './serve-session.js';

export function addServe(program: Command, finish: Finish): void {
  const serve = program
    .command('serve')
    .description('replay cassettes to any client, offline')
    .usage('[options] [paths...] [-- command]')
    .argument('[paths...]', 'files, folders or globs (default: the current folder)')
    .option('--no-repeat', 'miss a request once its recorded answers are used up')
    .option('--prune', 'if the command succeeds, drop the interactions that it never asked for');
  withServerOptions(serve)
    .addOption(keyFile())
    .addHelpText(
      'after',
      examples(
        'cassette serve chat.yaml -- pytest            sets CASSETTE_URL and the base URLs of LLM SDKs',
        'cassette serve flow.har --proxy -- ./client   for URLs that cannot be changed',
        'cassette serve spec/cassettes --port 7878 --timing realtime',
      ),
    )
    .action(async (operands: string[], options: ServeOptions & SessionFlags) => {
      const { paths, command } = splitCommand(operands);
      if (options.prune && command.length === 0)
        throw new CassetteError('--prune needs a command after --, whose success shows what is not needed');
      const { startServing } = await import('../run/serve.js');
      finish(
        await runSession(
          (onExchange) => startServing(paths, { ...options, onExchange }, command.length === 0),
          command,
          options,
        ),
      );
    });
}
