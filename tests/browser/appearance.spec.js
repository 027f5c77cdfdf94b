import { expectAccessible } from './accessibility.js';
import { expect, test } from './harness.js';

const tabs = (page) => page.getByRole('tab').allTextContents();

for (const colorScheme of ['light', 'dark']) {
  test(`the ${colorScheme} theme passes WCAG A and AA`, async ({ app, page }) => {
    test.slow();
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await app.open();
    await page.getByRole('button', { name: 'L1 not to L4' }).click();
    await app.settled();
    await expectAccessible(page);
    for (const [example, panels] of [
      ['closures', ['Compare', 'Types', 'Constraints']],
      ['two-locks', ['Run', 'Races']],
    ]) {
      await app.choose('Examples', example);
      for (const panel of panels) {
        await app.panel(panel);
        await expectAccessible(page);
      }
    }
    await app.choose('Examples', 'escape');
    await app.button('Back').click();
    await app.button('File').click();
    await expectAccessible(page);
    await app.panel('Flows');
    await app.type('let x =');
    await expectAccessible(page);
    await app.button('Syntax').click();
    await expectAccessible(page);
    await app.button('Share').click();
    await expect(page.getByRole('dialog')).toBeVisible();
    await expectAccessible(page);
  });
}

test('the theme follows the system until one is chosen, and the choice lasts', async ({
  app,
  page,
}) => {
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await page.emulateMedia({ colorScheme: 'dark' });
  await app.open();
  const dark = await paper();
  await page.emulateMedia({ colorScheme: 'light' });
  expect(await paper()).not.toBe(dark);
  await app.menu('More', 'Dark theme');
  await expect.poll(paper).toBe(dark);
  await page.reload();
  await app.button('More').click();
  await expect(app.button('Dark theme')).toHaveAttribute('aria-pressed', 'true');
  await expect.poll(paper).toBe(dark);
});

test('nothing is animated for a user who asks for less motion', async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await app.open();
  await app.button('Restart').click();
  await app.button('Step').click();
  const moving = await page
    .locator('.app *')
    .evaluateAll((all) =>
      all
        .map((element) => getComputedStyle(element))
        .filter((style) => style.animationName !== 'none' || style.transitionDuration !== '0s'),
    );
  expect(moving).toHaveLength(0);
});

test('Present shows the program and the graph, large, and obeys a clicker', async ({
  app,
  page,
}) => {
  await app.open();
  const size = () =>
    app.editor.evaluate((editor) => Number.parseFloat(getComputedStyle(editor).fontSize));
  const usual = await size();
  await app.button('Restart').click();
  await app.menu('More', 'Present');
  await expect(page.getByRole('tablist')).toBeHidden();
  await app.button('End').click();
  await expect(page.locator('[data-flow="L1->L3"]')).toBeInViewport();
  await app.button('Restart').click();
  expect(await size()).toBeGreaterThan(1.3 * usual);
  await app.editor.focus();
  for (const key of ['PageDown', 'PageDown', 'PageUp']) await page.keyboard.press(key);
  await expect(page.locator('[data-step]')).toHaveAttribute('data-step', '1');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('tablist')).toBeVisible();
});

test('the panes are resized by the pointer and by the keyboard', async ({ app, page }) => {
  await app.open();
  const width = async () => (await page.locator('.source').boundingBox()).width;
  await page.mouse.move((await width()) + 1, 300);
  await page.mouse.down();
  await page.mouse.move(400, 300);
  await page.mouse.up();
  await expect.poll(width).toBeCloseTo(400, -1);
  await page.getByRole('separator', { name: 'Width of the program' }).press('ArrowRight');
  await expect.poll(width).toBeGreaterThan(430);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('nothing is wider than the screen, and a tap starts typing', async ({ app, page }) => {
    await app.open();
    for (const panel of [...(await tabs(page)), 'Constraints']) {
      await app.panel(panel);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    }
    await app.editor.tap();
    // A focused element that is editable is what brings up the keyboard.
    await expect(app.editor).toBeFocused();
    await expect(app.editor).toHaveAttribute('contenteditable', 'true');
    await expect(app.editor).toHaveAttribute('autocapitalize', 'off');
  });
});

test("the site's own font draws the symbols", async ({ app, page }) => {
  await app.open('// ∀∃λ→×≤≼▷…αβ');
  await page.evaluate(() => document.fonts.ready);
  const session = await page.context().newCDPSession(page);
  const { root } = await session.send('DOM.getDocument');
  const { nodeId } = await session.send('DOM.querySelector', {
    nodeId: root.nodeId,
    selector: '.token-comment',
  });
  await session.send('CSS.enable');
  const { fonts } = await session.send('CSS.getPlatformFontsForNode', { nodeId });
  expect(fonts.map((font) => font.isCustomFont)).toEqual([true]);
});

test('on a laptop the page fills the window, and does not scroll', async ({ app, page }) => {
  await app.open();
  const extent = await page.locator('html').evaluate((it) => [it.scrollWidth, it.scrollHeight]);
  expect(extent).toEqual([1366, 768]);
});
