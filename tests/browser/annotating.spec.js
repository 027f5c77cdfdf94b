import { expect, program, test } from './harness.js';

const PRECISE = ['L1->L3', 'L2->L4'];
const MERGED = ['L1->L3', 'L1->L4', 'L2->L3', 'L2->L4'];
const PLAIN = program('core/closures-nothing-bound');

test("a click removes figure 1's spurious flows, and one undo restores them", async ({
  app,
  page,
}) => {
  await app.open(PLAIN);
  await app.expectFlows(...MERGED);
  await expect(app.position('1.arg')).toHaveAccessibleName('int Bind 1.arg, would escape');
  await app.position('1.arg').hover();
  await expect(page.locator('.package-remark')).toContainText(
    /would make a label escape.*removes L1→L4, L2→L3/,
  );
  await app.button('Bind 1.arg, 2 together').click();
  await app.expectFlows(...PRECISE);
  expect(await app.text()).toContain('as exists x y. (int^x -> int) * int^y');

  await page.keyboard.press('ControlOrMeta+z');
  await app.expectFlows(...MERGED);
  await app.expectText(PLAIN);
});

test('each position is a toggle, and the escape that was foretold happens', async ({
  app,
  page,
}) => {
  await app.open(PLAIN);
  await app.position('1.arg').click();
  await expect(page.locator('[data-diagnostic="escape"]')).toBeVisible();
  await app.settled();
  await app.position('2').press('Enter');
  await app.expectFlows(...PRECISE);
  await expect(page.locator('.position[aria-pressed="true"]')).toHaveCount(2);
  await app.menu('Edit', 'Undo');
  await app.menu('Edit', 'Undo');
  await app.expectText(PLAIN);
});

test('Suggest writes the best annotation and names the flows that go', async ({ app, page }) => {
  await app.open(PLAIN);
  await app.button('Suggest').click();
  await app.expectFlows(...PRECISE);
  await expect(page.locator('.package-remark')).toHaveText(
    'Wrote the best annotation. It removes L1→L4, L2→L3.',
  );
  await app.settled();
  await app.button('Suggest').click();
  await expect(page.locator('.package-remark')).toContainText('already the best');
});

test('the position that escapes is marked, and no other', async ({ app, page }) => {
  await app.open();
  await expect(page.locator('.position.escapes')).toHaveCount(0);
  await app.position('2').click();
  await expect(page.locator('.position.escapes')).toHaveAccessibleName(/Bind 1.arg, escapes/);
});

test("a hover's message goes with the pointer, and its offer has a key", async ({ app, page }) => {
  const remark = page.locator('.package-remark');
  await app.open(PLAIN);
  await app.position('1.arg').hover();
  await app.button('Bind 1.arg, 2 together').hover();
  await page.mouse.move(900, 150);
  await expect(remark).toContainText('Click a part of the type');
  await app.position('1.arg').focus();
  await expect(remark).toContainText('Shift+Enter');
  await app.editor.focus();
  await expect(remark).toContainText('Click a part of the type');
  await app.position('1.arg').press('Shift+Enter');
  await app.expectFlows(...PRECISE);
});

for (const [width, height] of [
  [1366, 768],
  [390, 844],
]) {
  for (const query of ['', '?embed']) {
    test(`no toggle moves between clicks: ${width} wide ${query}`, async ({ app, page }) => {
      await page.setViewportSize({ width, height });
      await page.goto(`${app.url}${query}#example=annotate`);
      await app.settled();
      await page.evaluate(() => document.fonts.ready);
      const places = () =>
        page
          .locator('.position')
          .evaluateAll((all) =>
            all.map((it) => it.getBoundingClientRect()).map(({ x, y }) => [x, y].map(Math.round)),
          );
      // Firefox's driver scrolls what it is about to click to the middle of the window.
      await app.position('1.arg').scrollIntoViewIfNeeded();
      const before = await places();
      for (const name of ['1.arg', '2', '1.ret', '1']) {
        await app.position(name).click();
        await expect(app.position(name)).toHaveAttribute('aria-pressed', 'true');
        await app.settled();
        expect(await places()).toEqual(before);
      }
    });
  }
}
