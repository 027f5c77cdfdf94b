// The playground as someone meets it who has only the site to go on.

import { expectAccessible } from './accessibility.js';
import { EXAMPLES, expect, program, test } from './harness.js';

const card = (page) => page.getByRole('tooltip');
const term = (page, name) => page.locator(`.term[data-term="${name}"]`).first();
const tabs = (page) => page.getByRole('tab').allTextContents();

test('the first screen says what this is and where to start, with few controls', async ({
  app,
  page,
}) => {
  await app.open();
  const line = page.locator('.purpose');
  await expect(line).toContainText('see where they flow');
  await expect(line.getByRole('link', { name: 'Start with the tutorial' })).toBeInViewport();
  expect((await line.boundingBox()).height).toBeLessThan(30);
  const controls = page.locator('a[href], button, select, input, summary');
  expect(await controls.filter({ visible: true }).count()).toBeLessThanOrEqual(33);
});

test('a program gets the tabs that have something to say', async ({ app, page }) => {
  const expectTabs = (...names) => expect.poll(() => tabs(page)).toEqual(names);
  await app.open();
  await expectTabs('Flows', 'Compare', 'Types', 'Run');
  await app.type('1 + 2 // let fork ref');
  await expectTabs('Flows', 'Compare', 'Run');
  await app.type('1');
  await expectTabs('Flows');
  await app.panel('Constraints');
  await app.panel('Flows');
  await expectTabs('Flows', 'Constraints');
  await page.keyboard.press('ArrowRight');
  await expect(page.getByRole('tab', { name: 'Constraints', selected: true })).toBeFocused();
});

test('a program with threads opens on Races, whatever was open', async ({ app, page }) => {
  const chosen = page.getByRole('tab', { selected: true });
  await app.visit('example=munge');
  await expect(chosen).toHaveText('Races');
  await app.panel('Compare');
  await app.choose('Examples', 'identity');
  await expect(chosen).toHaveText('Compare');
  await app.choose('Examples', 'two-locks');
  await expect(chosen).toHaveText('Races');
  await app.panel('Races');
  await app.choose('Examples', 'identity');
  await expect(chosen).toHaveText('Flows');
});

test('a term is defined on hover and on focus, until Escape', async ({ app, page }) => {
  await app.open();
  await term(page, 'summary').hover();
  await expect(card(page)).toContainText('short cut');
  await expectAccessible(page);
  await page.mouse.move(900, 150);
  await expect(card(page)).toBeHidden();

  await page.keyboard.press('Tab');
  await expect(term(page, 'label')).toBeFocused();
  await expect(term(page, 'label')).toHaveAccessibleDescription(/^A label names a place/);
  await page.keyboard.press('Escape');
  await expect(card(page)).toBeHidden();

  const analysis = page.getByRole('combobox', { name: 'Analysis' });
  await analysis.focus();
  await expect(card(page)).toContainText('context-free');
  await analysis.press('ArrowUp');
  await expect(card(page)).toContainText('universal keeps');
  await page.getByRole('tab', { name: 'Compare' }).focus();
  await expect(card(page)).toContainText('spurious');
});

test('every term on the page has a definition', async ({ app, page }) => {
  const { TERMS } = await import('../../www/js/glossary.js');
  const used = new Set();
  const collect = async () => {
    const marked = page.locator('[data-term]');
    for (const name of await marked.evaluateAll((all) => all.map((it) => it.dataset.term))) {
      used.add(name);
    }
  };
  await app.open();
  const analyses = page.getByRole('combobox', { name: 'Analysis' }).locator('option');
  for (const name of await analyses.allTextContents()) {
    await app.choose('Analysis', name);
    await collect();
  }
  for (const name of EXAMPLES) {
    await app.choose('Examples', name);
    await collect();
  }
  expect(used.size).toBeGreaterThan(25);
  expect([...used].filter((name) => !Object.hasOwn(TERMS, name))).toEqual([]);
});

test('a token says what it means, even in a program with an error', async ({ app, page }) => {
  await app.open();
  for (const [before, after, meaning] of [
    ['missing ', '@ 1', '@ is a call'],
    ['missing ', '...', 'not known'],
    ['missing 1', '^L', 'gives a name'],
    ['missing; ', 'if0 0 then 1 else 2', 'first branch'],
    ['0; ', 'pack 1', 'makes a package'],
    ['0; ', 'unpack x = pack 1 in 0', 'opens a package'],
  ]) {
    await app.type(before + after);
    for (const _ of after) await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ControlOrMeta+i');
    await expect(page.locator('.description')).toContainText(meaning);
  }
  await app.type(program('core/closures'));
  await app.editor.getByText('exists').first().hover();
  await expect(page.locator('.description')).toContainText(/bound labels.*Reached by/);
});

test('nothing is red while nothing is wrong', async ({ app, page }) => {
  const red = () =>
    page.evaluate(() => {
      const probe = document.body.appendChild(document.createElement('i'));
      probe.style.color = 'var(--error)';
      const { color } = getComputedStyle(probe);
      const inks = ['color', 'textDecorationColor', 'borderLeftColor', 'stroke', 'fill'];
      const isRed = (style) => inks.some((ink) => style[ink] === color);
      const all = [...document.querySelectorAll('.app *')];
      return all.filter((it) => [null, '::after'].some((part) => isRed(getComputedStyle(it, part))))
        .length;
    });
  await app.open();
  expect(await red()).toBe(0);
  await app.position('2').hover();
  await expect(page.locator('.package-remark')).toContainText('would make a label escape');
  await app.settled();
  expect(await red()).toBe(0);
  await page.getByRole('button', { name: 'L1 not to L4' }).click();
  await app.settled();
  expect(await red()).toBe(0);
  await app.position('2').click();
  await expect.poll(red).toBeGreaterThan(0);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('a tap defines a term, within the screen', async ({ app, page }) => {
    await app.open();
    for (const name of ['label', 'cfl', 'escape', 'summary']) {
      await term(page, name).tap();
      await expect(card(page)).toContainText(name);
      await expect(card(page)).toBeInViewport({ ratio: 1 });
      await card(page).tap();
      await expect(card(page)).toBeHidden();
    }
  });
});

test("figure 1's steps say why", async ({ app, page }) => {
  for (const [step, reason] of [
    [3, 'records at which use the value went in'],
    [4, 'an argument travels against its function'],
    [10, 'the value is used inside and never has to come out'],
  ]) {
    await app.visit(`example=closures&step=${step}`);
    await expect(page.locator('[data-step]')).toContainText(reason);
  }
});
