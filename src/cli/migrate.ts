import { type Command, InvalidArgumentError, Option } from 'commander';
import { TARGETS } from '../recorders/registry.js';
import type { HashablePart } from '../recorders/writing/writer.js';
import { HASHABLE_PARTS } from '../recorders/writing/writer.js';
import type { MigrateRunOptions } from '../run/migrate/migrate.js';
import type { Outcome } from './command.js';
import { colorsFor, config, examples, type Finish, format, keyFile, PATHS, secretEnv, statusOf } from './command.js';

function pollyParts(list: string): HashablePart[] {
  const names = list.split(',').map((name) => name.trim());
  const parts = HASHABLE_PARTS.filter((part) => names.includes(part));
  if (parts.length !== new Set(names).size) throw new InvalidArgumentError(`Choose from ${HASHABLE_PARTS.join(', ')}.`);
  if (parts.includes('query') && !parts.includes('url')) throw new InvalidArgumentError('query needs url.');
  return parts;
}

type Options = MigrateRunOptions & { format: 'text' | 'json' };

async function migrate(paths: string[], options: Options): Promise<Outcome> {
  const report = await (await import('../run/migrate/migrate.js')).runMigrate(paths, options);
  const { migrateJson, migrateText } = await import('../report/migrate.js');
  const { logText } = await import('../report/text.js');
  const { piped } = report;
  const status = statusOf(report, false);
  const isJson = options.format === 'json';
  const summary = isJson
    ? migrateJson(report)
    : migrateText(report, colorsFor(piped ? process.stderr : process.stdout));
  if (!piped) return { status, stdout: summary, stderr: logText(report) };
  return { status, stdout: piped.content, stderr: isJson ? summary : logText(report) + summary };
}

export function addMigrate(program: Command, finish: Finish): void {
  program
    .command('migrate')
    .alias('convert')
    .description("convert cassettes to another recorder's format, or to a newer one")
    .argument('[paths...]', PATHS)
    .addOption(new Option('--to <format>', 'the recorder to write for').choices(Object.keys(TARGETS)))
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
    .addOption(keyFile())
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
    .action(async (paths: string[], options: Options) => finish(await migrate(paths, options)));
}
