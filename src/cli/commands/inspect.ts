import { type Command, Option } from 'commander';
import { config, examples, type Finish, format, PATHS, secretEnv } from '../command.js';
import type { InspectOptions } from '../inspect.js';

/** Several choices can be given with commas, or by repeating the option. */
const filter = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((list: string, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    ...list.split(',').map((choice) => choice.trim()),
  ]);

const NOT_WITH_TEXTCONV = [
  'verbose',
  'host',
  'method',
  'status',
  'provider',
  'model',
  'hasToolCall',
  'grep',
  'limit',
  'select',
  'stats',
  'format',
];

export function addInspect(program: Command, finish: Finish): void {
  program
    .command('inspect')
    .description('list, search and decode the interactions in cassettes')
    .argument('[paths...]', PATHS)
    .option('-v, --verbose', 'print each interaction decoded')
    .addOption(filter('--host <host>', 'only this host and its subdomains'))
    .addOption(filter('--method <method>', 'only this method'))
    .addOption(filter('--status <status>', 'only this status: 404, 4xx, NOT_FOUND, or error for any failure'))
    .addOption(filter('--provider <name>', "only this LLM provider's calls"))
    .addOption(filter('--model <name>', 'only models whose name contains this'))
    .option('--has-tool-call', 'only responses in which a model calls a tool')
    .option('--grep <pattern>', 'only those whose decoded content has this text or regular expression, in any case')
    .option('--limit <count>', 'only the first so many')
    .addOption(
      new Option('--select <selector>', 'print only the values at this JSON Pointer or JSONPath').conflicts([
        'verbose',
        'stats',
      ]),
    )
    .addOption(new Option('--stats', 'print counts, error rate, tokens and percentiles').conflicts('verbose'))
    .addOption(
      new Option('--textconv', "print one file in a stable form, for git's diff driver").conflicts(NOT_WITH_TEXTCONV),
    )
    .option('--reveal', 'do not mask secrets')
    .addOption(secretEnv())
    .addOption(config())
    .addOption(format('html'))
    .addHelpText(
      'after',
      examples(
        'cassette inspect spec/cassettes --status 4xx,5xx',
        "cassette inspect chat.jsonl --grep 'refund' -v",
        'cassette inspect --has-tool-call --select /response/body/choices/0/message',
        'cassette inspect --format html > cassettes.html',
      ),
    )
    .action(async (paths: string[], options: InspectOptions) =>
      finish(await (await import('../inspect.js')).runInspect(paths, options)),
    );
}
