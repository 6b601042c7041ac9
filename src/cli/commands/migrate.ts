import { type Command, InvalidArgumentError, Option } from 'commander';
import { POLLY_PARTS, type PollyPart, TARGET_IDS } from '../../recorders/writing/choices.js';
import { config, examples, type Finish, format, PATHS, secretEnv } from '../command.js';
import type { MigrateOptions } from '../migrate.js';

function pollyParts(list: string): PollyPart[] {
  const names = list.split(',').map((name) => name.trim());
  const parts = POLLY_PARTS.filter((part) => names.includes(part));
  if (parts.length !== new Set(names).size) throw new InvalidArgumentError(`Choose from ${POLLY_PARTS.join(', ')}.`);
  if (parts.includes('query') && !parts.includes('url')) throw new InvalidArgumentError('query needs url.');
  return parts;
}

export function addMigrate(program: Command, finish: Finish): void {
  program
    .command('migrate')
    .alias('convert')
    .description("convert cassettes to another recorder's format, or to a newer one")
    .argument('[paths...]', PATHS)
    .addOption(new Option('--to <format>', 'the recorder to write for').choices(TARGET_IDS))
    .option('-o, --output <path>', 'a file or a folder (default: standard output with --to, else in place)')
    .addOption(new Option('--upgrade', "bring old files to their own recorder's current format").conflicts('to'))
    .option('--decompress', 'store compressed response bodies as text')
    .option('--base-url <url>', 'the scheme and host for URLs that have none')
    .addOption(
      new Option('--polly-match <parts>', "what Polly's _id is a hash of (default: method,url,query,body)").argParser(
        pollyParts,
      ),
    )
    .option('--allow-loss', 'go on even if an interaction or a body is lost')
    .option('--redact', 'replace secrets and personal data in the output')
    .option('--keep-pii', 'with --redact, leave personal and account data')
    .addOption(secretEnv())
    .option('--dry-run', 'report and write nothing')
    .option('--force', 'replace an output that exists')
    .addOption(config())
    .addOption(format())
    .addHelpText(
      'after',
      examples(
        'cassette migrate login.yaml --to go-vcr -o testdata/login.yaml',
        'cassette migrate spec/cassettes --to vcrpy -o tests/cassettes --redact',
        'cassette migrate chat.jsonl --to har --base-url http://localhost:11434',
        'cassette migrate --upgrade --dry-run',
      ),
    )
    .action(async (paths: string[], options: MigrateOptions) =>
      finish(await (await import('../migrate.js')).runMigrate(paths, options)),
    );
}
