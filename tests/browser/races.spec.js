import { program } from './app.js';
import { expect, test } from './harness.js';

/** Each location's verdict, such as `X race`. */
function verdicts(panel) {
  return panel
    .locator('[data-location]')
    .evaluateAll((rows) => rows.map((row) => `${row.dataset.location} ${row.dataset.verdict}`));
}

test('a false alarm vanishes when the lock and the location are bound by clicking', async ({
  app,
  page,
}) => {
  await app.visit('example=false-alarm');
  const panel = await app.panel('Races');
  await expect.poll(() => verdicts(panel)).toEqual(['X race', 'Y race']);
  await expect(panel).toContainText('A false alarm');
  await expect(panel).toContainText('a lock that may be L1 or L2');

  const positions = page.getByRole('group', { name: 'Packages' }).locator('.position');
  await positions.filter({ hasText: 'lock' }).click();
  await expect.poll(() => app.text()).toContain('lock^');
  await app.settled();
  expect(await verdicts(panel)).toEqual(['X race', 'Y race']);

  await positions.filter({ hasText: 'ref' }).click();
  await expect.poll(() => verdicts(panel)).toEqual(['X guarded', 'Y guarded']);
  await expect(panel.locator('[data-location="X"]')).toContainText('guarded by L1');
  await expect(panel.locator('[data-location="Y"]')).toContainText('guarded by L2');
});

test('a real race names its fork, accesses and locks, and leads to its schedule', async ({
  app,
  page,
}) => {
  await app.visit('example=three-threads');
  const panel = await app.panel('Races');
  await expect
    .poll(() => verdicts(panel))
    .toEqual(['Count2 race', 'Count1 guarded', 'Local local']);
  const race = panel.locator('[data-location="Count2"]');
  await expect(race).toContainText('this fork makes Count2 shared');
  await expect(race).toContainText('count2 := 1 the new thread writes Count2');
  await expect(race).toContainText('acquire l holding Lock2, which the other access may not hold');
  await app.button('see the schedule').click();
  await expect(page.getByRole('tabpanel')).toContainText('A race on Count2');
});

test('correlations are derived in steps of their own', async ({ app, page }) => {
  await app.open(program('locks/munge'));
  const sentences = [];
  const step = page.locator('[data-step]');
  for (let back = 0; back < 9; back++) {
    sentences.push(await step.textContent());
    await app.button('Back').click();
    await expect(step).not.toHaveText(sentences.at(-1));
  }
  const story = sentences.reverse().join('\n');
  expect(story).toMatch(/is written here with .* certainly held/);
  expect(story).toMatch(/X flows to .* the lock held can only be L1/);
  expect(story).toContain('Once Z is shared, every access holds L2.');
});

test('inspecting an expression shows its effects and the locks held', async ({ app, page }) => {
  await app.open(
    'let x = ref^X 0 in let y = ref^Y 0 in let l = newlock^L in\nx := 1; acquire l;\n!y;\ny := 2',
  );
  await app.editor.focus();
  for (const key of ['ControlOrMeta+End', 'Home', 'ArrowUp']) await page.keyboard.press(key);
  await app.menu('Edit', 'Inspect');
  const fact = (name) => page.locator(`.description dt:text-is("${name}") + dd`);
  await expect(fact('Prior effect')).toHaveText('writes X');
  await expect(fact('Effect')).toHaveText('reads Y');
  await expect(fact('Future effect')).toHaveText('writes Y');
  await expect(fact('Locks held')).toHaveText('L');
});

test('code that never runs gets a warning beside the verdict, and not in red', async ({
  app,
  page,
}) => {
  await app.open('let x = ref 0 in fork (\\u. x := 1); x := 2');
  const panel = await app.panel('Races');
  await expect(panel).toContainText('0 shared. But some code never runs');
  const warning = page.locator('[data-diagnostic="unused"]');
  await expect(warning).toHaveText(/^Warning at 1:24.*Write fork \(x := 1\)/);
  await expect(page.locator('.diagnostic.error, .cm-lintRange-error')).toHaveCount(0);
  const amber = await warning.evaluate((element) => getComputedStyle(element).borderLeftColor);
  await expect(warning).toHaveCSS('color', amber);
});

test('a function that is never called gets a warning in the panel', async ({ app }) => {
  await app.open('let x = ref 0 in let main u = fork (x := 1); x := 2 in ()');
  const panel = await app.panel('Races');
  await expect(panel.locator('[data-diagnostic="unused"]')).toContainText('main is never called');
});

test('an alarm points at its cause and gives the mend', async ({ app }) => {
  await app.open(program('locks/lock-inside-plain-pair'));
  const cause = (await app.panel('Races')).locator('[data-location="X"] .cause');
  await expect(cause).toContainText('Cause (l1, x) X travels with its lock in this plain pair');
  await expect(cause).toContainText('Make each pair a package');
});
