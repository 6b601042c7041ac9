import { rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expectRefused, stage } from './support/hooked.js';
import { leaky } from './support/recorders.js';
import { folderAt, PROJECT, projectSnapshot, repository, sandbox } from './support/sandbox.js';

const INSTALL_TIME = 600_000;
const gitUrl = (folder) => `git+${pathToFileURL(folder.path())}`;

const RECORD_THEN_SERVE = `
import { once } from 'node:events';
import { createServer } from 'node:http';
import { recordCassette, serveCassettes } from 'cassette-cli';

async function askOnce(server) {
  const text = await (await fetch(server.url + '/me')).text();
  await server.close();
  return text;
}
const shop = createServer((_request, response) => response.end('{"password":"tr0ub4dor"}')).listen(0, '127.0.0.1');
await once(shop, 'listening');
const live = await askOnce(await recordCassette('flow.yaml', { upstream: 'http://127.0.0.1:' + shop.address().port }));
shop.close().closeAllConnections();
process.stdout.write(live + ' ' + (await askOnce(await serveCassettes('flow.yaml'))));
`;

test('the packed tarball gives a project the command, the library and a hook that teammates can run', {
  timeout: INSTALL_TIME,
}, () => {
  const source = projectSnapshot();
  const tarball = source.path(source.must('npm', ['pack', '--silent']).trim());
  const repo = repository({ 'package.json': '{"private": true}', '.gitignore': 'node_modules\n' });
  repo.must('npm', ['install', '--prefer-offline', tarball]);
  const script =
    "import { redactCassette } from 'cassette-cli'; process.stdout.write(redactCassette('password: tr0ub4dor').output)";
  expect(repo.must(process.execPath, ['--input-type=module', '-e', script])).toBe('password: REDACTED-password');

  repo.write({ 'flow.mjs': RECORD_THEN_SERVE });
  expect(repo.must(process.execPath, ['flow.mjs'])).toBe('{"password":"tr0ub4dor"} {"password":"REDACTED-password"}');
  // The proxy loads the packages for certificates, which no other command needs.
  const client = ['node', '-e', 'fetch(process.env.CASSETTE_URL + "/me").then(({ status }) => console.log(status))'];
  const serve = ['serve', 'flow.yaml', '--proxy', '--', ...client];
  expect(repo.must(repo.path('node_modules/.bin/cassette'), serve)).toBe('200\n');

  repo.must(repo.path('node_modules/.bin/cassette'), ['hook', 'install']);
  repo.git('config', '--remove-section', 'cassette');
  stage(repo, { 'a.yaml': leaky() });
  expectRefused(repo.commit(), 'a.yaml');
  rmSync(repo.path('node_modules'), { recursive: true });
  expect(repo.commit().output).toContain('was not found');
});

test('a git URL installs into a project, and leaves its git settings alone', { timeout: INSTALL_TIME }, () => {
  const repo = repository({ 'package.json': '{"private": true}', 'a.yaml': leaky() });
  const config = repo.read('.git/config');
  repo.must('npm', ['install', '--allow-git=root', '--prefer-offline', gitUrl(projectSnapshot())]);
  expectRefused(repo.run(repo.path('node_modules/.bin/cassette'), ['check']), 'a.yaml');
  expect(repo.read('.git/config')).toBe(config);
});

test('a git URL installs globally, and the hook finds that copy', { timeout: INSTALL_TIME }, () => {
  const [prefix, repo] = [sandbox(), repository()];
  prefix.must('npm', [
    'install',
    '--global',
    '--install-links',
    '--allow-git=root',
    '--prefer-offline',
    '--prefix',
    prefix.path(),
    gitUrl(projectSnapshot()),
  ]);
  const env = { PATH: prefix.path('bin') + delimiter + process.env.PATH };
  repo.must('cassette', ['hook', 'install'], { env });
  stage(repo, { 'a.yaml': leaky() });
  expectRefused(repo.commit(), 'a.yaml');
  expect(repo.run('git', ['commit', '-m', 'x'], { env }).output).toContain('\n  cassette redact --staged\n');
});

test('the demo shows a before and an after, and leaves the example as it is', () => {
  const project = folderAt(PROJECT);
  const example = project.read('examples/login.yaml');
  const stdout = project.must(process.execPath, ['scripts/demo.mjs']);
  expect(stdout).toMatch(
    /^-.*password=(?!REDACTED)[\s\S]*^\+.*password=REDACTED-password[\s\S]*No secrets in 1 cassette/m,
  );
  expect(project.read('examples/login.yaml')).toBe(example);
});
