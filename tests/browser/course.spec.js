// In a course: slides, paper, and links that are passed on.

import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { App, unlabelled } from './app.js';
import { test as base, expect } from './harness.js';
import { ROOT, serve } from './server.js';

const test = base.extend({
  // Opens a reveal.js deck on another origin, at the middle of three slides, and gives its embed.
  deck: async ({ app, page }, use, info) => {
    const folder = info.outputPath('deck');
    mkdirSync(folder, { recursive: true });
    for (const file of ['reveal.js', 'reveal.css']) {
      copyFileSync(join(ROOT, 'node_modules/reveal.js/dist', file), join(folder, file));
    }
    writeFileSync(
      join(folder, 'index.html'),
      `<!doctype html><link rel="stylesheet" href="reveal.css">
      <div class="reveal"><div class="slides">
        <section>Before</section>
        <section><iframe src="${app.url}?embed#example=identity" width="900" height="640"></iframe></section>
        <section>After</section>
      </div></div>
      <script src="reveal.js"></script><script>Reveal.initialize({ transition: 'none' })</script>`,
    );
    const host = await serve(folder, '/slides/');
    await page.goto(`${host.url}#/1`);
    const embed = new App(await (await page.locator('iframe').elementHandle()).contentFrame());
    await embed.settled();
    await use(embed);
    await host.close();
  },
});

const expectSlide = (page, index) =>
  expect.poll(() => page.evaluate(() => window.Reveal.getIndices().h)).toBe(index);

for (const [on, back] of [
  ['PageDown', 'PageUp'],
  ['ArrowRight', 'ArrowLeft'],
]) {
  test(`${on} steps an embed to its end, and then turns the slide`, async ({ page, deck }) => {
    for (const name of ['Back', 'Back', 'Step']) await deck.button(name).click();
    await page.keyboard.press(on);
    await expect(deck.button('Step')).toBeDisabled();
    await expectSlide(page, 1);
    await page.keyboard.press(on);
    await expectSlide(page, 2);
    await expect.poll(() => deck.page.evaluate(() => document.hasFocus())).toBe(false);
    await page.keyboard.press(back);
    await expectSlide(page, 1);

    await deck.button('Restart').click();
    await deck.page.getByRole('slider').press(back);
    await expectSlide(page, 0);
  });
}

test('Escape in an embed gives the keys back to the deck', async ({ page, deck }) => {
  await deck.editor.click();
  await page.keyboard.press('ArrowRight');
  await expectSlide(page, 1);
  await page.keyboard.press('Escape');
  await page.keyboard.press('PageDown');
  await expectSlide(page, 2);
});

/** In the page: what is cut off by a box that it is in, or by the page's side. */
function clipped() {
  const isCut = (element) => {
    const box = element.getBoundingClientRect();
    for (let holder = element.parentElement; holder; holder = holder.parentElement) {
      const { left, top, right, bottom } = holder.getBoundingClientRect();
      const isInside =
        box.left > left - 2 &&
        box.top > top - 2 &&
        box.right < right + 2 &&
        box.bottom < bottom + 2;
      if (!isInside && getComputedStyle(holder).overflow !== 'visible') return true;
    }
    return box.right > innerWidth;
  };
  const parts = document.querySelectorAll('[data-node], .cm-line, [data-flow], [data-step]');
  return [...parts].filter((it) => it.checkVisibility() && isCut(it)).map((it) => it.textContent);
}

for (const [name, address] of Object.entries({
  'a lesson': 'tutorial/packages/',
  'an embed': '?embed#example=list-of-locks',
  'a long program and its map': `#code=${encodeURIComponent(unlabelled('long'))}&ask=definitions`,
})) {
  test(`${name} prints dark on light and whole, upright and in landscape`, async ({
    app,
    page,
  }) => {
    await page.addInitScript(() => localStorage.setItem('labelflow.theme', 'dark'));
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.goto(app.url + address);
    await app.settled();
    await page.locator('.figure-viewport').press('+');
    await page.emulateMedia({ media: 'print', reducedMotion: 'reduce' });
    for (const [width, height] of [
      [690, 1020],
      [1120, 690],
    ]) {
      await page.setViewportSize({ width, height });
      await expect(page.locator('body')).toHaveCSS('color', 'rgb(34, 36, 42)');
      await expect(page.locator('.figure')).toHaveCSS('background-color', 'rgb(255, 255, 255)');
      await expect(page.locator('.figure')).toHaveCSS('break-inside', 'avoid');
      await expect.poll(() => page.evaluate(clipped)).toEqual([]);
      expect((await page.locator('.figure').boundingBox()).height).toBeLessThan(height);
      await expect(app.button('Step')).toBeHidden();
    }
  });
}

test('a link with a wrong setting opens its program, and says so', async ({ app, page }) => {
  await app.visit('code=1^A%20%2B^B%202&analysis=Equality).');
  await expect(page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('equality');
  for (const start of ['#', '?embed#']) {
    await page.goto(`${app.url}${start}code=1^C%20%2B^D%202&analysis=best`);
    await app.expectFlows('C->D');
    await expect(page.locator('.notice')).toContainText('analysis is not one');
  }
});

test('Share says when its link works only on this computer', async ({ app, page }) => {
  for (const [address, snippets] of [
    [app.url, 1],
    [pathToFileURL(join(ROOT, 'dist/labelflow.html')).href, 0],
  ]) {
    await page.goto(address);
    await app.settled();
    await app.button('Share').click();
    await expect(page.getByRole('dialog')).toContainText('opens for nobody else');
    await expect(page.getByRole('textbox', { name: 'Embed snippet' })).toHaveCount(snippets);
  }
});
