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
  await app.button('Undo').click();
  await app.button('Undo').click();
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
