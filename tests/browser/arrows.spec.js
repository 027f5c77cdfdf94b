// Arrows over the program's text.

import { expectAccessible } from './accessibility.js';
import { unlabelled } from './app.js';
import { expect, test } from './harness.js';

const card = (page) => page.getByRole('region', { name: 'The question' });
const arrows = (page, kind) => page.locator(`.arrows > .${kind}`);
const names = (page, kind) =>
  arrows(page, kind).evaluateAll((all) => all.map((it) => it.dataset.arrow));

/** The point of the window that is some share of the way along an arrow. */
const along = (arrow, share) =>
  arrow.locator('.shaft').evaluate((path, share) => {
    const { x, y } = path
      .getPointAtLength(share * path.getTotalLength())
      .matrixTransform(path.getScreenCTM());
    return { x, y };
  }, share);

async function expectAt(arrow, share, point) {
  const distance = async () => {
    const { x, y } = await along(arrow, share);
    return Math.hypot(x - point.x, y - point.y);
  };
  await expect.poll(distance).toBeLessThan(14);
}

test('arrows run to a use from its values, and paler ones from what subtyping adds', async ({
  app,
  page,
}) => {
  await app.open(unlabelled('map'));
  await app.clickText('n * 100');
  await expect(card(page).locator('.chip')).toHaveText(['30', '40', '1:3:38', '2']);
  expect(await names(page, 'real')).toEqual(['int#5', 'int#6']);
  expect(await names(page, 'pale')).toEqual(['int#2', 'int#3']);
  await expectAt(arrows(page, 'real').first(), 0, await app.pointOf('30, 40'));
  await expectAt(arrows(page, 'real').first(), 1, await app.pointOf('n * 100'));
  await expectAccessible(page);

  await app.choose('Analysis', 'subtyping');
  await expect(arrows(page, 'real')).toHaveCount(4);
  await expect(arrows(page, 'pale')).toHaveCount(0);
});

test('arrows run from a value to its uses, and a selection asks about more text', async ({
  app,
  page,
}) => {
  await app.open(unlabelled('map'));
  await app.clickText('30, 40');
  await expect(page.locator('.figure-question')).toHaveText('Where does 30 go?');
  await expectAt(arrows(page, 'real'), 1, await app.pointOf('n * 100', 2));
  await expectAt(arrows(page, 'pale'), 1, await app.pointOf('n + 1', 2));

  const [from, to] = [await app.pointOf('f (f x)', 2), await app.pointOf('f (f x)', 6)];
  await page.mouse.move(from.x - 3, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x + 3, to.y, { steps: 2 });
  await page.mouse.up();
  await expect(page.locator('.figure-question')).toHaveText('What may f x:2 be?');
  await app.button('What it calls').click();
  await expect(card(page).locator('.chip').first()).toHaveText('\\n. n + 1');
});

test('a click on an arrow opens it into its hops', async ({ app, page }) => {
  await app.open('let id x = x in\nlet a = id 30 in\n\n\n\n                    a * 2');
  await app.clickText('a * 2');
  await expect(arrows(page, 'real')).toHaveCount(1);
  const { x, y } = await along(arrows(page, 'real'), 0.5);
  await page.mouse.click(x, y);
  await expect(page.locator('.hop-arrow .order')).toHaveText(['1', '2', '3']);
  await expect(page.locator('.hop-arrow .word')).toHaveText(['(id:2', ')id:2', ')a:6']);
  await expect(page.locator('.why')).toContainText(
    /comes out of id where it went in.*a.* may be 30/,
  );
  const hop = await along(page.locator('.hop-arrow').last(), 0.6);
  await page.mouse.move(hop.x, hop.y);
  await expect(page.locator('.hop-arrow .word').filter({ visible: true })).toHaveText([')a:6']);
  await expectAt(page.locator('.hop-arrow').first(), 1, await app.pointOf('id x', 1));
});

test('where an arrow crosses a word, a click means the word', async ({ app, page }) => {
  await app.open('let a = 1111111 in\nlet b = 2222222 in\n      a * 3');
  await app.clickText('* 3');
  const word = await app.pointOf('2222222');
  const points = await Promise.all(
    [0.3, 0.4, 0.5, 0.6].map((share) => along(arrows(page, 'real').first(), share)),
  );
  const [{ x, y }] = points.sort((a, b) => Math.abs(a.y - word.y) - Math.abs(b.y - word.y));
  await page.mouse.click(x, y);
  await expect(page.locator('.figure-question')).toHaveText('Where does 2222222 go?');
});

test("a click on a function's name in a call asks about the call", async ({ app, page }) => {
  await app.open('let first x y = x in\nfirst 1 2 + 3');
  await app.clickText('first 1');
  await expect(page.locator('.figure-question')).toHaveText('What may first 1 2 be?');
  await app.editor.press('ControlOrMeta+End');
  await app.menu('Edit', /^Ask/);
  await expect(page.locator('.figure-question')).toHaveText('Where does 3 go?');
});

test('an answer to a typed pair comes into sight', async ({ app, page }) => {
  await app.open(unlabelled('long'));
  await app.button('Ask about another pair').click();
  await page.getByLabel('Constructor', { exact: true }).fill('total + receipt.2');
  await page.getByLabel('Destructor', { exact: true }).fill('entry.2 < 5');
  await page.keyboard.press('Enter');
  await expect(page.locator('.why')).toBeInViewport();
  await page.getByLabel('Destructor', { exact: true }).fill('entry');
  await page.keyboard.press('Enter');
  await expect(page.locator('.refusal')).toContainText('several variables read entry');
  await expect(page.locator('.refusal')).toBeInViewport();
});

test('a typed pair may end at a variable, and gets its why or why not', async ({ app, page }) => {
  await app.open(
    'let id x = x in\nlet got = id 10 in\nlet other = id 20 in\n(got + 1, other + 30)',
  );
  await app.button('Ask about another pair').click();
  await page.getByLabel('Destructor', { exact: true }).fill('got');
  for (const [value, answer] of [
    ['10', /^Why\? .*So got may be 10/],
    ['20', /^Why not\? .*do not match/],
    ['30', /^Why not\? No path leads here from 30/],
  ]) {
    await page.getByLabel('Constructor', { exact: true }).fill(value);
    await page.keyboard.press('Enter');
    await expect(page.locator('.why')).toContainText(answer);
    await expect(page.locator('.why')).toBeInViewport();
    await expect(page.locator('.figure-question')).toHaveText('What may got be?');
  }

  await app.button('Whole program').click();
  await app.button('Question').click();
  await expect(page.locator('.figure-question')).toHaveText('What may got be?');
});

test('all of it works by keys', async ({ app, page }) => {
  await app.open(unlabelled('map'));
  await app.editor.press('ControlOrMeta+End');
  for (const key of ['ArrowUp', 'ArrowUp', 'End']) await page.keyboard.press(key);
  for (const _ of '* 100) [30, 40] in') await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.locator('.figure-question')).toHaveText('What reaches n * 100?');
  await app.expectText(unlabelled('map'));
  await card(page).getByRole('button', { name: '40' }).press('Enter');
  await expect(page.locator('.hop-arrow .word')).toHaveText(['(map:4', ')map:4']);
  await page.keyboard.press('Enter');
  await expect(page.locator('.hop-arrow')).toHaveCount(0);
  await app.editor.press('Escape');
  await expect(page.locator('.figure-question')).toContainText('rules out the most');
});

test('a program that names labels gets arrows, and keeps its figure', async ({ app, page }) => {
  await app.open();
  await expect(page.locator('[data-arrow]')).toHaveCount(0);
  const nodes = await page.locator('[data-node]').count();
  await app.clickText('a +^L3');
  await expect(card(page).locator('.chip')).toHaveText(['L1', 'L2']);
  expect([await names(page, 'real'), await names(page, 'pale')]).toEqual([['L1'], ['L2']]);
  await expect(page.locator('[data-node]')).toHaveCount(nodes);
  await app.button('Draw it').click();
  await expect(page.locator('.figure-question')).toHaveText('What may a be?');
  await app.button('Focus').click();
  await expect(page.locator('[data-arrow], .figure-question')).toHaveCount(0);
});

test('arrows cross 1,000 lines, and a signpost leads to the far end', async ({ app, page }) => {
  const filler = Array.from({ length: 997 }, (_, n) => `let v${n} = () in`).join('\n');
  await app.open(`let id x = x in\nlet far = id 777 in\n${filler}\nfar * id 5`);
  await expect(page.locator('.figure-question')).toContainText('far * id 5');
  const arrow = page.locator('[data-arrow="int#1"]');
  await expectAt(arrow, 1, await app.pointOf('far * id', 4));
  await expectAccessible(page);
  await page.getByRole('button', { name: '↑ 777' }).press('Enter');
  await expect(app.editor).toContainText('id 777');
  await expectAt(arrow, 0, await app.pointOf('777', 1));
  await page.getByRole('button', { name: '↓ far * id 5' }).click();
  await expect(app.editor).toContainText('far * id 5');
  await expectAt(arrow, 1, await app.pointOf('far * id', 4));
});

test.describe('on a phone', { tag: '@emulated' }, () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('a tap asks, and a tap on an arrow opens it', async ({ app, page }) => {
    await app.open('let id x = x in\nlet a = id 30 in\n\n\n\n                    a * 2');
    const at = await app.pointOf('30');
    await page.touchscreen.tap(at.x, at.y);
    await expect(page.locator('.figure-question')).toHaveText('Where does 30 go?');
    await app.settled();
    await expect(arrows(page, 'real')).toHaveCount(1);
    const { x, y } = await along(arrows(page, 'real'), 0.5);
    await page.touchscreen.tap(x, y);
    await expect(page.locator('.hop-arrow .word').first()).toHaveText('(id:2');
  });
});
