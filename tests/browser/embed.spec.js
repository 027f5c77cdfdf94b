import { mkdirSync, writeFileSync } from 'node:fs';
import { expectAccessible } from './accessibility.js';
import { App } from './app.js';
import { test as base, expect, program } from './harness.js';
import { serve } from './server.js';

const test = base.extend({
  // Opens a course page on another origin, and gives its embeds.
  course: async ({ page }, use, info) => {
    const folder = info.outputPath('course');
    mkdirSync(folder, { recursive: true });
    const host = await serve(folder, '/notes/');
    await use(async (body) => {
      writeFileSync(
        `${folder}/index.html`,
        `<!doctype html><meta charset="utf-8"><title>Notes</title>${body}`,
      );
      await page.goto(host.url);
      const embeds = [];
      for (const frame of await page.locator('iframe').elementHandles()) {
        await frame.scrollIntoViewIfNeeded();
        embeds.push(new App(await frame.contentFrame()));
        await expect(embeds.at(-1).page.locator('.embed')).toBeVisible();
      }
      return embeds;
    });
    await host.close();
  },
});

const storage = (page) => page.evaluate(() => [{ ...localStorage }, { ...sessionStorage }]);

test("Share's snippet works on another site, and carries its edits back", async ({
  app,
  page,
  course,
}) => {
  await app.open();
  await app.type('1^Draft +^Mine 2');
  const [drafts] = await storage(page);
  await app.open(program('core/closures'), { analysis: 'universal' });
  await app.button('Share').click();
  const [embed] = await course(
    await page.getByRole('textbox', { name: 'Embed snippet' }).inputValue(),
  );

  await embed.expectFlows('L1->L3', 'L1->L4', 'L2->L3', 'L2->L4');
  await embed.editor.fill('1^Edited +^There 2');
  await embed.expectFlows('Edited->There');
  const opening = page.context().waitForEvent('page');
  await embed.page.getByRole('link', { name: 'Open in labelflow' }).click();
  const full = new App(await opening, app.url);
  await full.expectFlows('Edited->There');
  await expect(full.page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('universal');

  expect((await storage(full.page))[0]).toEqual(drafts);
  await full.button('Return to it').click();
  await full.expectFlows('Draft->Mine');
});

test('one script gives several embeds, each with its own program and keys', async ({
  app,
  page,
  course,
}) => {
  const [first, second, third] = await course(`
    <script src="${app.url}embed.js" data-analysis="subtyping" data-step="0" data-theme="dark">
      let id = λa. a in // <b>&amp; 100%
        (id 1^A +^P 0, id 2^B +^Q 0)
    </script>
    <pre class="labelflow" title="Less">1^C &lt;^R 2</pre>
    <iframe src="${app.url}?embed#example=closures" width="700" height="640"></iframe>`);
  await second.expectFlows('C->R');
  await third.expectFlows('L1->L3', 'L2->L4');
  await expect(page.locator('iframe').nth(1)).toHaveAttribute('title', 'Less');
  expect(await first.text()).toBe(
    'let id = λa. a in // <b>&amp; 100%\n  (id 1^A +^P 0, id 2^B +^Q 0)',
  );
  await expect(first.page.locator('html')).toHaveCSS('color-scheme', 'dark');

  await first.button('Step').click();
  await page.keyboard.press('PageDown');
  await expect(first.page.getByRole('slider')).toHaveValue('2');
  await expect(second.button('Step')).toBeDisabled();
  await first.button('End').click();
  await first.expectFlows('A->P', 'A->Q', 'B->P', 'B->Q');
  expect(await storage(first.page)).toEqual([{}, {}]);
});

test('scripts that come before all text keep their order', async ({ app, course }) => {
  const tag = (program) => `<script src="${app.url}embed.js">${program}</script>`;
  const [first, second] = await course(tag('1^A +^P 0') + tag('1^B +^Q 0'));
  await first.expectFlows('A->P');
  await second.expectFlows('B->Q');
});

test('a damaged embed says so, and axe finds nothing in a good one', async ({ app, page }) => {
  await page.goto(`${app.url}?embed#v=1&z=eJz`);
  await expect(page.getByRole('alert')).toContainText('damaged');
  await page.goto(`${app.url}?embed#example=closures`);
  await app.expectFlows('L1->L3', 'L2->L4');
  await expectAccessible(page);
});
