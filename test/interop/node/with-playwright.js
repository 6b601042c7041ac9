import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { cassette, mode, origin, serve } from './serve.js';

// Unlike `import`, this looks in NODE_PATH.
const { chromium } = createRequire(import.meta.url)('playwright-core');

const browser = await chromium.launch({
  executablePath: execFileSync('bash', [process.env.FIND_CHROMIUM], { encoding: 'utf8' }).trim(),
  args: ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
});
const context = await browser.newContext();
await context.routeFromHAR(cassette, { url: '**/v1/**', update: mode === 'record', updateContent: 'embed' });
const page = await context.newPage();
await page.route(`${origin}/`, (route) => route.fulfill({ contentType: 'text/html', body: '' }));
await page.goto(`${origin}/`);

async function fetchInPage({ method, url, headers, body }) {
  const response = await fetch(url, { method, headers, body: body ? atob(body) : undefined });
  return response.text();
}

await serve(/Failed to fetch/, async (request) => {
  const [response, text] = await Promise.all([page.waitForResponse(request.url), page.evaluate(fetchInPage, request)]);
  // A page gets its body decompressed.
  const { 'content-encoding': _encoding, 'content-length': _length, ...headers } = await response.allHeaders();
  // A replayed Set-Cookie header shows only in the browser's jar.
  const [cookie] = request.url.endsWith('/login') ? await context.cookies() : [];
  if (cookie)
    headers['set-cookie'] = `${cookie.name}=${cookie.value}; Path=${cookie.path}${cookie.httpOnly ? '; HttpOnly' : ''}`;
  return { status: response.status(), headers, body: Buffer.from(text).toString('base64') };
});
await context.close();
await browser.close();
