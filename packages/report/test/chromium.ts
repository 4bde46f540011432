import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

jest.setTimeout(180_000);

/**
 * `describe`, for tests in a browser. They are skipped without one, except in CI. `open(html)` loads a page from a
 * file, and a test fails if its page throws, logs an error or asks for anything else.
 */
export function describeInChromium(name, body) {
  const isSkipped = !executablePath && !process.env.CI;
  (isSkipped ? describe.skip : describe)(isSkipped ? `${name} (skipped, for want of chromium on PATH)` : name, () => {
    let browser, folder, page, complaints;
    beforeAll(async () => {
      if (!executablePath) throw new Error('chromium is not on PATH');
      folder = mkdtempSync(join(tmpdir(), 'spillway-report-'));
      browser = await chromium.launch({ executablePath, args: OFFLINE });
    });
    afterAll(async () => {
      await browser?.close();
      if (folder) rmSync(folder, { recursive: true, force: true });
    });
    afterEach(async () => {
      await page?.close();
      expect(complaints).toEqual([]);
    });
    body(async (html) => {
      const file = join(folder, 'page.html');
      const url = pathToFileURL(file).href;
      writeFileSync(file, html);
      complaints = [];
      page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
      page.on(
        'request',
        (request) => request.url() !== url && !request.url().startsWith('blob:') && complaints.push(request.url()),
      );
      await page.goto(url);
      return page;
    });
  });
}
