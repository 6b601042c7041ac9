import { type Command, Option } from 'commander';
import { config, examples, type Finish, format, PATHS } from '../command.js';
import type { CostOptions } from '../cost.js';

export function addCost(program: Command, finish: Finish): void {
  program
    .command('cost')
    .description('add up what the recorded LLM calls cost')
    .argument('[paths...]', PATHS)
    .addOption(
      new Option('--by <group>', 'what each row stands for')
        .choices(['model', 'provider', 'file', 'total'])
        .default('model'),
    )
    .option('--at <date>', 'use the prices of this date, or `recorded` for those at each call (default: today)')
    .option('--pricing <file>', 'add or override prices: {provider: {model: {input, output}}}, per million tokens')
    .option('--estimate', 'count missing usage with a tokenizer')
    .option('--budget <usd>', 'exit with 1 if the total is above this many US dollars')
    .addOption(config())
    .addOption(format('csv', 'markdown', 'html'))
    .addHelpText(
      'after',
      examples(
        'cassette cost                        what re-recording everything below this folder costs',
        'cassette cost --by file tests        the expensive tests first',
        'cassette cost --at recorded          what it cost at the time',
        'cassette cost --estimate --budget 2 --format markdown',
      ),
    )
    .action(async (paths: string[], options: CostOptions) =>
      finish(await (await import('../cost.js')).runCost(paths, options)),
    );
}
