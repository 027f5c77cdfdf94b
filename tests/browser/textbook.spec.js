// Type errors as paths, shape inference step by step, and regions.

import { expectAccessible } from './accessibility.js';
import { expect, test } from './harness.js';

/** Steps from the start until the sentence has `words`. */
async function stepTo(app, words) {
  const sentence = app.page.locator('[data-step]');
  await app.button('Restart').click();
  for (let step = 1; !(await sentence.textContent()).includes(words); step++) {
    await app.button('Step').click();
    await expect(sentence).toHaveAttribute('data-step', String(step));
  }
  return sentence;
}

test('a type error is drawn as arrows on the text, and can be stepped to', async ({
  app,
  page,
}) => {
  await app.open('let both f =\n  (f 1,\n   f true) in\nboth (\\x. x)');
  await expect(page.locator('.ring.clashing')).toHaveText(['f', '1', 'f', 'true']);
  await expect(page.locator('.arrows .clashing')).toHaveCount(3);
  await app.button('Step to this type error').click();
  await expect(page.locator('.sketch .wrong')).toHaveText(['int', 'bool']);
  await expect(page.locator('.sketch')).toContainText('(arg');
  await expectAccessible(page);
  await stepTo(app, 'cannot be equal');
  await expect(page.locator('[data-rule="Clash"]')).toBeVisible();
  await expect(page.locator('.arrows .clashing')).toHaveCount(3);
  await app.type('let both f = (f 1, f 2) in both (\\x. x)');
  await expect(page.locator('.ring.clashing')).toHaveCount(0);
});

test('the arrows of an error on the first line stay inside the editor', async ({ app, page }) => {
  await app.open('let both = \\f. (f 1, f true) in\nboth (\\x. x)');
  await expect(page.locator('.arrows .clashing')).toHaveCount(3);
  const { y: top } = await page.locator('.cm-scroller').boundingBox();
  for (const arrow of await page.locator('.arrows .clashing').all()) {
    expect((await arrow.boundingBox()).y).toBeGreaterThan(top);
  }
});

test('a step says whose shapes its unknowns are', async ({ app, page }) => {
  await app.open('\\f x. f x');
  await app.menu('More', 'Shapes');
  await stepTo(app, 'is unknown');
  await expect(page.locator('.sketch')).toContainText(/is the shape of +f/);
});

test('a use shows its own error under the program, and no stale sentence', async ({
  app,
  page,
}) => {
  await app.open('let x = 1 in x + x');
  await app.menu('More', 'Constants');
  await expect(page.locator('[data-step]')).toContainText('x = 1');
  await app.type('let x = 1 in x + true');
  await expect(page.locator('[data-diagnostic="shape"]')).toContainText('1:18');
  await expect(page.locator('[data-step]')).toBeHidden();
});

test('a type error under `recursive` has its own arrows', async ({ app, page }) => {
  await app.open('let self = \\s. s s in\nlet one = 1 in\none 2', { analysis: 'recursive' });
  await expect(page.locator('.ring.clashing').filter({ hasText: /^1$/ })).toBeVisible();
  // From `1` to the variable, to its use, and to the call.
  await expect(page.locator('.arrows .clashing')).toHaveCount(3);
  await expect(app.button('Step to this type error')).toHaveCount(0);
});

test('a generalisation says what is quantified, and what is held back', async ({ app, page }) => {
  await app.open('let outer x = let get u = x in get 0 in outer 1');
  await app.menu('More', 'Shapes');
  await expect(page.getByRole('region', { name: 'Its shapes' })).toContainText("get : 'a -> '_b");
  const sentence = await stepTo(app, 'gets the scheme');
  await expect(sentence).toContainText('which the variable x mentions');
  await expect(page.locator('[data-rule="Generalise"]')).toBeVisible();
  await expect(page.locator('.sketch .unknown')).toHaveCount(2);
  await expect(app.editor.locator('.lit')).toHaveText('get');
});

test('the naive rule steps to a use after free, and the full one has none', async ({
  app,
  page,
}) => {
  await app.open('let f = (let x = true in \\y. if x then y else false) in\nf true');
  await app.menu('More', 'Regions');
  await expect(page.getByRole('region', { name: 'With its regions' })).toContainText(
    'letregion r1 r2 in',
  );
  await expect(page.getByRole('tabpanel')).toContainText('it is the typing that proves');
  await expect(page.locator('.sketch .title')).toHaveCount(3);
  await expectAccessible(page);
  await app.button('naive, unsound on purpose').click();
  await expect(page.getByRole('tabpanel')).toContainText('A use after free');
  const sentence = await stepTo(app, 'This is a fault');
  await expect(sentence).toContainText('if x reads true');
  await expect(page.locator('.stepper-step.failed')).toBeVisible();
});
