import { EXAMPLES, expect, program, test } from './harness.js';

test('figure 1, typed in, keeps its flows apart from the first step to the last', async ({
  app,
}) => {
  await app.open('0');
  await app.type(program('core/closures'));
  await app.expectFlows('L1->L3', 'L2->L4');
  await expect(app.button('Step')).toBeDisabled();

  await app.button('Restart').click();
  await app.expectFlows();
  const sentence = app.page.locator('[data-step]');
  let step = 0;
  while (await app.button('Step').isEnabled()) {
    await app.button('Step').click();
    await expect(sentence).toHaveAttribute('data-step', String(++step));
    expect(['L1->L3', 'L2->L4']).toEqual(expect.arrayContaining(await app.flows()));
  }
  await app.expectFlows('L1->L3', 'L2->L4');
  while (step > 0) {
    await app.button('Back').click();
    await expect(sentence).toHaveAttribute('data-step', String(--step));
  }
  await app.expectFlows();
  await app.button('End').click();
  await app.expectFlows('L1->L3', 'L2->L4');
});

test('an escape is marked at its unpack, with the flow that goes missing', async ({
  app,
  page,
}) => {
  await app.open('0');
  await app.type(program('core/mismatched-flow'));
  await expect(page.locator('[data-diagnostic="escape"]')).toContainText('Rejected at 3:15');
  await expect(page.locator('.cm-lintRange-error').first()).toContainText('unpack');
  await expect(page.locator('.missed')).toContainText(/a real run shows L1.*L2/);
  await app.expectFlows();
});

test('every example is in the menu and draws a graph', async ({ app, page }) => {
  await app.open();
  for (const name of EXAMPLES) {
    await app.choose('Examples', name);
    await expect(page).toHaveURL(new RegExp(`#example=${name}$`));
    await expect(page.locator('.figure:not(.stale) [data-node]').first()).toBeVisible();
    await expect(page.locator('.diagnostic.error[data-diagnostic]')).toHaveCount(
      name === 'escape' ? 1 : 0,
    );
  }
});

test('the analysis can be changed, and named in a written link', async ({ app }) => {
  await app.open(program('core/identity'), { analysis: 'subtyping' });
  await app.expectFlows('L1->L3', 'L1->L4', 'L2->L3', 'L2->L4');
  await app.choose('Analysis', 'let');
  await app.expectFlows('L1->L3', 'L2->L4');
});

test('while the text has an error the last good graph stays, dimmed', async ({ app, page }) => {
  await app.open('1^A +^B 2');
  await app.type('1^A +^B (2');
  await expect(page.locator('[data-diagnostic="syntax"]')).toBeVisible();
  await expect(page.locator('.figure.stale [data-node]').first()).toBeVisible();
  await app.expectFlows();
  await page.keyboard.type(')');
  await app.expectFlows('A->B');
  await expect(page.locator('.figure.stale')).toHaveCount(0);
});

test('marks land on the right characters after λ and an emoji', async ({ app, page }) => {
  await app.open('(* 😀😀 *) (λx. x +^B oops) 1^A');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('oops');
  await expect(page.locator('.token-label')).toHaveText(['^B', '^A']);
  await app.type('(* 😀😀 *) (λx. x +^B 0) 1^A');
  await page.locator('[data-flow="A->B"]').hover();
  await expect(page.locator('.lit')).toHaveText(['+^B', '1^A']);
});

test('hovering an expression tells its type and what reaches it', async ({ app, page }) => {
  await app.open('(* 😀 *) let v = if0 ... then 1^One else 2^Two in\nv');
  await page
    .locator('.cm-line')
    .last()
    .hover({ position: { x: 10, y: 10 } });
  await expect(page.locator('.description')).toContainText(/Type\s*int.*Reached by\s*One, Two/);
});

test('the keyboard asks the same at the cursor', async ({ app, page }) => {
  await app.open('0');
  await app.type('let v = 1^One in v');
  await page.keyboard.press('ControlOrMeta+i');
  await expect(page.locator('.description')).toContainText(/Reached by\s*One/);
  await page.keyboard.press('Escape');
  await expect(page.locator('.description')).toHaveCount(0);
});

test('the symbol buttons type at the cursor, and the reference opens beside it', async ({
  app,
  page,
}) => {
  await app.open('0');
  await app.type('(');
  await app.menu('Edit', 'Insert lambda');
  await page.keyboard.type('x. x +^B 0) 1^A');
  await app.expectText('(λx. x +^B 0) 1^A');
  await app.expectFlows('A->B');

  await app.button('Syntax').click();
  await expect(page.getByRole('region', { name: 'Syntax reference' })).toContainText('unpack');
  await expect(app.editor).toBeVisible();
  await app.button('Close').click();
  await expect(page.locator('[data-node]').first()).toBeVisible();
});

test("the deepest nesting that the parser accepts fits the browser's stack", async ({ app }) => {
  await app.open(`${'('.repeat(500)}1^A${')'.repeat(500)} +^B 0`);
  await app.expectFlows('A->B');
});

test('Tab leaves the editor, and AltGr is no shortcut', async ({ app, page }) => {
  await app.open('  1\n      + 2');
  await app.editor.focus();
  await page.keyboard.press('ControlOrMeta+a');
  const taken = await app.editor.evaluate((editor) =>
    [...'\\[]{}|@hiz', 'ArrowUp', 'ArrowDown'].filter((key) => {
      const init = { key, ctrlKey: true, altKey: true, bubbles: true, cancelable: true };
      return !editor.dispatchEvent(new KeyboardEvent('keydown', init));
    }),
  );
  expect(taken).toEqual([]);
  await page.keyboard.press('Tab');
  await expect(app.editor).not.toBeFocused();
  await app.expectText('  1\n      + 2');
});
