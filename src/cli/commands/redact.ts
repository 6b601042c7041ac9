import { type Command, Option } from 'commander';
import { cassettesOnly, config, examples, type Finish, format, PATHS, repeatable, secretEnv } from '../command.js';
import type { RedactOptions } from '../redact.js';

export function addRedact(program: Command, finish: Finish): void {
  program
    .command('redact')
    .description('replace secrets and personal data in place')
    .argument('[paths...]', PATHS)
    .option('--dry-run', 'show the masked changes and write nothing')
    .option('-o, --output <file>', 'write the one input to this file, or to standard output for -')
    .option('--keep-pii', 'leave personal and account data (as does REEL_REDACT_PII=0)')
    .addOption(secretEnv())
    .addOption(repeatable('--set <selector=value>', 'set the fields that a JSON Pointer or JSONPath picks'))
    .addOption(repeatable('--remove <selector>', 'remove the fields that it picks'))
    .addOption(repeatable('--patch <file>', 'apply this JSON Patch (RFC 6902) to each interaction'))
    .addOption(repeatable('--filter-header <name[=value]>', 'remove or set this header'))
    .addOption(repeatable('--filter-query <name[=value]>', 'remove or set this query parameter'))
    .addOption(new Option('--staged', 'redact what is staged in git, and the work-tree copies').conflicts('output'))
    .addOption(cassettesOnly())
    .addOption(config())
    .addOption(format())
    .addHelpText(
      'after',
      examples(
        'cassette redact                            every cassette below this folder',
        'cassette redact --dry-run tests/cassettes  see what would change',
        'cassette redact login.yaml -o clean.yaml   keep the original',
        'cassette redact --secret-env SHOP_KEY      also remove a key that no rule knows',
        "cassette redact --set '$..name=<PERSON>'   and every field called name",
      ),
    )
    .action(async (paths: string[], options: RedactOptions) =>
      finish(await (await import('../redact.js')).runRedact(paths, options)),
    );
}
