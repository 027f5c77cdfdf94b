import puppeteer from 'puppeteer-core';
import { firefoxPath } from './browsers.js';
import { expect, test } from './harness.js';

test('in Firefox, a program is typed, analysed, drawn and stepped', async ({ site }) => {
  test.slow();
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: firefoxPath,
    // Setting a viewport takes a command that Firefox ESR 140 lacks.
    defaultViewport: null,
    args: ['--width=1366', '--height=768'],
    timeout: 120_000,
  });
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(String(error)));
    page.setDefaultTimeout(120_000);
    const flows = () => page.$$eval('[data-flow]', (all) => all.map((flow) => flow.dataset.flow));

    await page.goto(site.url);
    await page.waitForSelector('.cm-content');
    expect(await page.evaluate(() => innerWidth)).toBeGreaterThan(1200);
    await expect.poll(flows).toEqual(['L1->L3', 'L2->L4']);
    await page.locator('button::-p-text(Restart)').click();
    await expect.poll(flows).toEqual([]);

    // The deepest nesting that the parser accepts must fit this browser's stack too.
    await page.goto(`${site.url}#code=${'('.repeat(500)}1^A${')'.repeat(500)}`);
    await page.waitForFunction(() =>
      document.querySelector('.cm-content')?.textContent.startsWith('((('),
    );
    await page.focus('.cm-content');
    await page.keyboard.type('0 +^B ');
    await expect.poll(flows).toEqual(['A->B']);

    // Another panel, and a lesson.
    await page.locator('::-p-aria([name="Run"][role="tab"])').click();
    await page.waitForFunction(() => /A.*B/.test(document.querySelector('.answer')?.textContent));
    await page.goto(`${site.url}tutorial/labels/`);
    await page.waitForSelector('.live [data-node]');
    await page.waitForSelector('.live .cm-content');
    expect(errors).toEqual([]);
  } finally {
    await browser.close();
  }
});
