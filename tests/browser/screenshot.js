// Photographs the site in dist/.
//
//   node tests/browser/screenshot.js OUT.png [--file X.lf | --hash FRAGMENT] [--analysis NAME]
//     [--size 390x844] [--dark] [--click BUTTON_OR_TAB]...

import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { App } from './app.js';
import { chromiumOptions } from './browsers.js';
import { serve } from './server.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    file: { type: 'string' },
    hash: { type: 'string', default: '' },
    analysis: { type: 'string' },
    size: { type: 'string', default: '1366x768' },
    dark: { type: 'boolean' },
    click: { type: 'string', multiple: true, default: [] },
  },
});
const [width, height] = values.size.split('x').map(Number);

const site = await serve();
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({
    viewport: { width, height },
    colorScheme: values.dark ? 'dark' : 'light',
    reducedMotion: 'reduce',
  });
  page.on('pageerror', console.error);
  const app = new App(page, site.url);
  await (values.file
    ? app.open(readFileSync(values.file, 'utf8'), values)
    : app.visit(values.hash));
  for (const name of values.click) {
    await page.getByRole('tab', { name }).or(app.button(name)).first().click();
    await app.settled();
  }
  await page.evaluate(() => document.fonts.ready);
  await page.screenshot({ path: positionals[0], fullPage: true });
} finally {
  await browser.close();
  await site.close();
}
