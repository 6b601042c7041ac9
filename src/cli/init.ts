import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { CassetteError, safeMessage } from '../document/errors.js';
import { groupBy } from '../document/group.js';
import { CONFIG_NAMES, configIn } from '../project/config/locate.js';
import { discover } from '../project/discover.js';
import { envelope } from '../report/json.js';
import { logText } from '../report/text.js';
import { neutralise } from '../report/wording.js';
import { processInputs } from '../run/inputs.js';
import { counted, emptyLog } from '../run/log.js';
import { EXIT, type Outcome } from './command.js';

const TEMPLATE = `# Settings for cassette. All are optional: cassettes are found by their content, and the built-in rules always run.
version: 1

# include: [fixtures/http/**]          # cassettes whatever they hold
# exclude: [fixtures/http/public/**]   # never checked or redacted, unless named
# secretsFromEnv: [SHOP_API_KEY]       # these variables' values are secrets wherever they occur

# rules:
#   - {id: shop-key, pattern: 'shop_[a-z0-9]{32}'}
#   - {id: person, names: [full_name], class: pii}
# disable: [phone]                     # \`cassette rules\` lists the ids
# allow:
#   - {value: qa@shop.test}            # or pattern, fingerprint, pointer

# patches:
#   - when: {host: api.shop.test, method: GET, path: /users/*}
#     set:
#       /response/body/data/name: <PERSON>
#       $.response.body..ssn: 000-00-0000
#     remove: [/request/headers/x-debug]
# drop:
#   - {host: localhost}
`;

interface Found {
  file: string;
  format: string;
}

function describe(cassettes: Found[]): string[] {
  if (cassettes.length === 0) return ['Found no cassettes below this folder.'];
  const folders = Array.from(
    groupBy(cassettes, ({ file }) => dirname(file)),
    ([folder, inFolder]) => {
      const formats = Array.from(
        groupBy(inFolder, ({ format }) => format),
        ([format, all]) => `${all.length} ${format}`,
      );
      return `  ${inFolder.length === 1 ? inFolder[0]?.file : `${folder}/`}: ${formats.join(', ')}`;
    },
  );
  return [`Found ${counted(cassettes.length, 'cassette')}:`, ...folders, 'Next, run: cassette check'];
}

export async function runInit({ format }: { format: string }): Promise<Outcome> {
  const existing = configIn('.');
  if (existing) throw new CassetteError(`${existing} is already there, and was left as it is`);
  const [file] = CONFIG_NAMES;
  const log = emptyLog();
  const cassettes: Found[] = [];
  await processInputs(discover([], false), log, () => ({ input, cassette }) => {
    if (cassette.recognised)
      cassettes.push({ file: input.file, format: cassette.failure ? 'unreadable' : cassette.recorder.id });
    return [];
  });
  try {
    writeFileSync(file, TEMPLATE, { flag: 'wx' });
  } catch (error) {
    throw new CassetteError(`${file}: ${safeMessage(error)}`);
  }
  const text = [`Wrote ${file}.`, ...describe(cassettes)].map((line) => `${neutralise(line)}\n`).join('');
  return {
    status: log.errors.length > 0 ? EXIT.failed : EXIT.done,
    stdout: format === 'json' ? envelope({ errors: log.errors, skipped: log.skipped, file, cassettes }) : text,
    stderr: logText(log),
  };
}
