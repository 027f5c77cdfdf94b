// The further analyses, the picture that relates them, and their uses.

import { expectAccessible } from './accessibility.js';
import { expect, test } from './harness.js';

const WRAPPED = `let id = \\a. a in
let wrap = \\b. id b in
let idle = \\c. c * 7 in
(wrap 1^A +^P 0, wrap 2^B +^Q 0)`;

const UNLABELLED = `let apply = \\f x. f x in
let id = \\a. a in
let width = apply id 3 in
if apply id true then width + 1 else 0`;

const SIZES = `let id = \\a. a in
let width = id 3 in
let area = width * id ... in
area + width * 2`;

/** Thirty variables that are each bound twice, and one function that holds them all. */
const EXPONENTIAL = (() => {
  const names = Array.from({ length: 30 }, (_, index) => `x${index}`);
  const opening = names.map((x) => `(\\f. (f true; f false)) (\\${x}.`).join('\n');
  return `${opening} (\\u. (${names.join('; ')}; 1^A +^P u)) 0${')'.repeat(names.length)}`;
})();

test('the menu keeps seven analyses, and the picture has the rest with their counts', async ({
  app,
  page,
}) => {
  await app.open(WRAPPED);
  const menu = page.getByRole('combobox', { name: 'Analysis' });
  await expect(menu.locator('option')).toHaveCount(8);
  await app.choose('Analysis', 'more');
  const dialog = page.getByRole('dialog', { name: 'The analyses' });
  await expect(dialog.getByRole('button', { name: 'subtyping 10' })).toBeVisible();
  await expect(dialog.getByRole('button', { name: '1cfa 9' })).toBeVisible();
  await expectAccessible(page);
  await dialog.getByRole('spinbutton').fill('2');
  await dialog.getByRole('button', { name: '2cfa 7' }).click();
  await expect(menu).toHaveValue('2cfa');
  await app.expectFlows('A->P', 'B->Q');
  await page.getByRole('spinbutton', { name: 'Calls in a context' }).fill('1');
  await expect(menu).toHaveValue('1cfa');
  await app.expectFlows('A->P', 'A->Q', 'B->P', 'B->Q');

  await app.choose('Analysis', 'more');
  await page.keyboard.press('Escape');
  await expect(menu).toHaveValue('1cfa');
});

test('code that is never entered is grey, and a missing flow says where it breaks', async ({
  app,
  page,
}) => {
  await app.open(WRAPPED, { analysis: '2cfa' });
  await expect(page.locator('.unreached')).toHaveText('c * 7');
  await page.getByRole('button', { name: 'A not to Q' }).click();
  await expect(page.locator('.why-not')).toContainText('though it does under closure');
  await app.choose('Analysis', 'cfl');
  await expect(page.locator('.unreached')).toHaveCount(0);
});

const FURTHER = 'polyequality recursive dynamic 0cfa reach 1cfa shivers1 intersection exact union';
for (const analysis of FURTHER.split(' ')) {
  test(`${analysis} steps both ways on a program with no labels`, async ({ app, page }) => {
    await app.open(UNLABELLED, { analysis });
    await expect(page.locator('.asked-card .chip').first()).toBeVisible();
    await app.tool('All');
    await app.settled();
    await app.button('Restart').click();
    const [sentence, told] = [page.locator('[data-step]'), []];
    for (let step = 1; step <= 6; step++) {
      await app.button('Step').click();
      await expect(sentence).toHaveAttribute('data-step', String(step));
      await expect(page.locator('.inference')).toBeVisible();
      told.push(await sentence.textContent());
    }
    expect(told.join(' ')).not.toContain('#');
    await app.button('Back').click();
    await expect(sentence).toHaveText(told[4]);
  });
}

test('Compare fills in the further columns one by one', async ({ app, page }) => {
  await app.open(EXPONENTIAL);
  const panel = await app.panel('Compare');
  await expect(panel.locator('thead button')).toHaveCount(7);
  await panel.getByRole('checkbox', { name: 'Add the further analyses' }).check();
  await expect(app.button('A to P under 0cfa: found')).toBeVisible();
  await expect(panel.locator('table')).toHaveAttribute('aria-busy', 'true');
  await expect(panel.locator('thead button')).toHaveCount(19, { timeout: 60_000 });
  await page.getByRole('button', { name: '1cfa limit' }).click();
  await expect(page.locator('[data-diagnostic="limit"]').first()).toContainText('exponentially');
});

test('dynamic lists its tags and checks', async ({ app, page }) => {
  await app.open('let x = if0 ... then (1, 2) else 3 in x.1', { analysis: 'dynamic' });
  await expect(page.getByRole('button', { name: 'x.1 may fail' })).toBeVisible();
});

test('a cable opens into its wires', async ({ app, page }) => {
  await app.open('let f = \\p. p.1 in f (1, 2)', { analysis: 'subtyping' });
  await app.tool('Cables');
  await app.settled();
  const closed = await page.locator('[data-edge]').count();
  await page.locator('[data-edge][role="button"]').first().press('Enter');
  await expect.poll(() => page.locator('[data-edge]').count()).toBeGreaterThan(closed);
});

test('constants stand beside the original, and the analysis decides how many', async ({
  app,
  page,
}) => {
  await app.open(SIZES);
  await app.menu('More', 'Constants');
  const result = page.getByRole('region', { name: 'With its constants replaced' });
  await expect(result).toContainText('area + 3 * 2');
  await app.expectText(SIZES);
  await app.button('Restart').click();
  await app.button('Step').click();
  await expect(result.locator('.lit')).toHaveText('3');
  await expect(app.editor.locator('.lit')).toHaveText('width');
  await expectAccessible(page);
  await app.button('subtyping 0').click();
  await expect(result).toContainText('area + width * 2');
  await page.getByRole('checkbox', { name: 'First copy each function' }).check();
  await expect(result).toContainText('area + 3 * 2');
  await app.panel('Flows');
  await expect(page.locator('[data-node]').first()).toBeVisible();
});

test('binding times allow free variables, which can be known early', async ({ app, page }) => {
  await app.open('(n + 1) * (2 - 1)');
  await app.menu('More', 'Binding times');
  await expect(page.getByRole('tabpanel')).toContainText('2 destructors have to wait');
  await expect(page.locator('.residual')).toHaveText(['+', '*']);
  await expect(page.locator('[data-diagnostic]')).toHaveCount(0);
  await page.getByRole('checkbox', { name: 'n', exact: true }).check();
  await expect(page.locator('.residual')).toHaveCount(0);
});

test('Firstify counts the tests that each analysis leaves', async ({ app, page }) => {
  await app.open('let id = \\a. a in id (\\n. n + 1) (id (\\m. m * 2) 5)');
  await app.menu('More', 'Firstify');
  await expect(app.button('universal 0')).toBeVisible();
  await app.button('subtyping 2').click();
  await expect(page.locator('.rewritten .listing')).toContainText('if tag ==');
});

test('a signature is linked with a module that is typed in', async ({ app, page }) => {
  await app.open('f 1^A +^P 0');
  await app.menu('More', 'Signature');
  const result = page.getByRole('region', { name: 'Its signature' });
  await expect(result).toContainText('A  →  f.arg');
  await page.getByRole('textbox', { name: 'f =' }).fill('\\x. x');
  await expect(result).toContainText('A  →  P');
  await app.button('Back').click();
  await expect(page.locator('[data-step]')).toContainText('by way of');
  await page.reload();
  await expect(result).toContainText('A  →  P');
  await page.getByRole('textbox', { name: 'f =' }).fill('true');
  await expect(page.getByRole('tabpanel')).toContainText('cannot be linked');
});
