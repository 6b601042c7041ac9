import { type Command, Option } from 'commander';
import { CassetteError } from '../document/errors.js';
import { DEFAULT_MATCHERS, MATCH_MODES, MATCHERS } from '../jobs/diff/match-settings.js';
import type { DiffOptions, DiffReport } from '../run/diff.js';
import {
  colorsFor,
  config,
  examples,
  type Finish,
  format,
  keyFile,
  repeatable,
  secretEnv,
  statusOf,
} from './command.js';

interface Flags extends DiffOptions {
  format: 'text' | 'json' | 'markdown' | 'html' | 'patch';
}

const RENDERERS: Record<Flags['format'], (report: DiffReport) => Promise<string>> = {
  text: async (report) => (await import('../report/diff-text.js')).diffText(report, colorsFor(process.stdout)),
  json: async (report) => (await import('../report/diff-report.js')).diffJson(report),
  markdown: async (report) => (await import('../report/diff-markdown.js')).diffMarkdown(report),
  html: async (report) => (await import('../report/diff-html.js')).diffHtml(report),
  patch: async (report) => (await import('../report/diff-report.js')).diffPatch(report),
};

function unpatchedNote({ summary: { added, removed, reordered } }: DiffReport): string {
  const counts = `${added} added, ${removed} removed and ${reordered} reordered`;
  return added + removed + reordered > 0 ? `Not in the patch: ${counts} interactions.\n` : '';
}

export function addDiff(program: Command, finish: Finish): void {
  program
    .command('diff')
    .description('show what really changed between cassettes, and exit with 1 if anything did')
    .usage('[options] <before> <after>\n       cassette diff [options] --git [revision] [-- paths...]')
    .argument('[paths...]', 'two files, folders or REV:path; with --git, the paths to look at')
    .option(
      '--git [revision]',
      'compare every changed cassette with a revision (default: HEAD), or compare A..B or A...B',
    )
    .addOption(
      new Option(
        '--match-on <names>',
        `pair only requests that agree in these: ${MATCHERS.join(', ')} (default: ${DEFAULT_MATCHERS.join()}, then the nearest)`,
      ).argParser((names: string, earlier: string | undefined) => (earlier ? `${earlier},${names}` : names)),
    )
    .addOption(new Option('--match <mode>', 'pair only requests whose bodies match, as Reel does').choices(MATCH_MODES))
    .addOption(repeatable('--ignore <selector>', 'count changes at this JSON Pointer or JSONPath as noise'))
    .option('--all', 'show the noise too')
    .addOption(new Option('--shape', 'report only statuses, and fields added, removed or retyped').conflicts('all'))
    .option('--reveal', 'do not mask secrets')
    .addOption(secretEnv())
    .addOption(keyFile())
    .addOption(config())
    .addOption(format('markdown', 'html', 'patch'))
    .addHelpText(
      'after',
      examples(
        'cassette diff old.yaml new.har',
        'cassette diff --git                        every cassette changed since HEAD',
        'cassette diff --git main...HEAD --format markdown',
        "cassette diff HEAD~3:spec/cassettes spec/cassettes --shape --ignore '$..debug'",
      ),
    )
    .action(async (paths: string[], options: Flags) => {
      const isPatch = options.format === 'patch';
      if (isPatch && options.shape) throw new CassetteError('--shape compares no values, so it has no --format patch');
      const report = await (await import('../run/diff.js')).runDiff(paths, { ...options, namesRequests: isPatch });
      const { logText } = await import('../report/text.js');
      finish({
        status: statusOf(report, !report.equal),
        stdout: await RENDERERS[options.format](report),
        stderr: logText({ ...report, files: report.summary.files }) + (isPatch ? unpatchedNote(report) : ''),
      });
    });
}
