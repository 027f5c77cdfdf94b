import { expect, program, test } from './harness.js';

test('Why shows a path whose summary edge unfolds', async ({ app, page }) => {
  await app.open(program('core/identity'));
  await page.locator('[data-flow="L1->L3"]').click();
  const why = page.locator('.why');
  await expect(why).toContainText('L1 reaches L3');
  await expect(why.locator('.word')).toHaveText('(i )i');
  await expect(why.getByRole('button', { name: 'opens i' })).toHaveCount(0);
  await why.getByRole('button', { name: 'Unfold the summary edge of i' }).click();
  await expect(why.getByRole('button', { name: 'opens i' })).toBeVisible();
  await expect(why.getByRole('button', { name: 'closes i' })).toBeVisible();
});

test('Why not shows the brackets that clash, or that there is no path', async ({ app, page }) => {
  await app.open(program('core/identity'));
  await page.getByRole('button', { name: 'L1 not to L4' }).click();
  await expect(page.locator('.why-not .clash')).toHaveText([
    '(i opens i, which clashes',
    ')j closes j, which clashes',
  ]);

  await app.type('(1^A +^P 0, 2^B +^Q 0)');
  await app.button('Ask about another pair').click();
  await page.getByRole('combobox', { name: 'Constructor' }).fill('A');
  await page.getByRole('combobox', { name: 'Destructor' }).fill('Q');
  await app.button('Ask').click();
  await expect(page.locator('.why-not')).toContainText('No path joins them');
  await page.getByRole('combobox', { name: 'Destructor' }).fill('Nowhere');
  await app.button('Ask').click();
  await expect(page.getByRole('tabpanel')).toContainText('no label named Nowhere');
});

test('flows of unnamed labels are listed on request', async ({ app, page }) => {
  await app.open('1^A +^B 2');
  await app.expectFlows('A->B');
  await page.getByRole('checkbox', { name: 'Show 1 flow of unnamed labels' }).check();
  await app.expectFlows('A->B', 'int#2->B');
});

test('Compare marks spurious flows, and a cell opens its Why', async ({ app, page }) => {
  await app.open(program('core/closures'));
  const panel = await app.panel('Compare');
  await expect(panel.locator('.ran')).toHaveText(['seen', 'spurious', 'spurious', 'seen']);
  await expect(app.button('L1 to L4 under cfl: not found')).toBeVisible();
  await app.button('L1 to L4 under universal: found, but spurious').click();
  await expect(page.locator('.why')).toContainText('L1 reaches L4');
  await expect(page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('universal');
});

test('Types shows schemes and packages, and says when there are none', async ({ app }) => {
  await app.open(program('core/closures'));
  const panel = await app.panel('Types');
  await expect(panel).toContainText('∃x y[y ≤ x]. (intx → int) × inty');
  await app.type(program('core/identity'));
  await expect(panel).toContainText('∀a b[a ≤ b]. inta → intb');
  await app.choose('Analysis', 'closure');
  await expect(panel).toContainText('untyped');
});

test('Constraints lists each with its rule, and lights its source', async ({ app, page }) => {
  await app.open(program('core/identity'));
  const row = (await app.panel('Constraints')).getByRole('row', { name: /^Inst id\^i/ });
  await expect(row).toContainText('id.arg ≼i− id^i.arg');
  await row.getByRole('button').hover();
  await expect(page.locator('.lit')).toHaveText('id^i');
});

test('Run shows results, races, and a run that does not end', async ({ app }) => {
  await app.open('if0 ... then 1 + 2 else 7');
  const panel = await app.panel('Run');
  await expect(panel.locator('.result')).toHaveCount(2);
  await expect(panel.locator('.result', { hasText: '3' })).toBeVisible();
  await app.type(program('locks/one-label-two-locks'));
  await expect(panel).toContainText('A race on X');
  await app.type('let rec up n = up (n + 1) in up 0');
  await expect(panel).toContainText('The run was cut off');
});

test('the arrow keys move among the tabs', async ({ app, page }) => {
  await app.open();
  await page.getByRole('tab', { name: 'Flows' }).focus();
  await page.keyboard.press('ArrowRight');
  await expect(page.getByRole('tab', { name: 'Compare', selected: true })).toBeFocused();
  await expect(page.getByRole('tabpanel', { name: 'Compare' })).toContainText('spurious');
});
