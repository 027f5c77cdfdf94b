// Programs that name no labels: the question that the page picks, its boxes, and the flows by use.

import { expectAccessible } from './accessibility.js';
import { UNLABELLED, unlabelled } from './app.js';
import { expect, test } from './harness.js';

const SERIAL = /\w#\d/;

const heading = (page) => page.locator('.figure-question');
const sentence = (page) => page.locator('[data-step]');
const card = (page) => page.getByRole('region', { name: 'The question' });
const graph = (page) => page.locator('.figure-viewport');
const box = (page, name) =>
  graph(page).getByRole('button', { name: `${name}, a closed definition` });
const frame = (page, name) =>
  graph(page).getByRole('button', { name: new RegExp(`definition of . ${name}$`) });
const ends = (page, kind) =>
  page.locator(`[data-node]${kind}`).evaluateAll((all) =>
    all
      .map((node) => node.textContent.match(/^(.*), a constructor/)?.[1])
      .filter(Boolean)
      .sort(),
  );

/** The smallest text in the graph, in pixels of the screen, and the texts that its pane cuts. */
function measure(viewport) {
  const room = viewport.getBoundingClientRect();
  const texts = [...viewport.querySelectorAll('text')];
  const isCut = (text) => {
    const { left, top, right, bottom } = text.getBoundingClientRect();
    return left < room.left || top < room.top || right > room.right || bottom > room.bottom;
  };
  const sizes = texts.map((text) => text.getAttribute('font-size') * text.getScreenCTM().a);
  return { smallest: Math.min(...sizes), cut: texts.filter(isCut).map((text) => text.textContent) };
}

test.use({ reducedMotion: 'reduce' });

for (const name of UNLABELLED) {
  test(`${name} opens whole, readable and in its own words`, async ({ app, page }) => {
    await app.open(unlabelled(name));
    await expect(heading(page)).toContainText('?');
    expect(await page.locator('[data-node]').count()).toBeGreaterThan(1);
    const { smallest, cut } = await graph(page).evaluate(measure);
    expect(cut).toEqual([]);
    expect(smallest).toBeGreaterThanOrEqual(11);
    await expect(graph(page)).toBeInViewport({ ratio: 1 });
    await expectAccessible(page);
    for (const tab of await page.getByRole('tab').allTextContents()) {
      await app.panel(tab);
      expect.soft(await page.locator('.app').textContent(), tab).not.toMatch(SERIAL);
    }
    await app.button('Whole program').click();
    await app.settled();
    expect((await graph(page).evaluate(measure)).smallest).toBeGreaterThanOrEqual(11);
    expect(await graph(page).textContent()).not.toMatch(SERIAL);
  });
}

test('the page picks an escape, a race or the greatest gain, and says which', async ({
  app,
  page,
}) => {
  for (const [name, question] of [
    ['leak', 'Why is the program rejected?'],
    ['bank-racy', 'Why may balance race?'],
    ['map', 'What reaches n + 1? It is where cfl rules out the most values.'],
  ]) {
    await app.open(unlabelled(name));
    await expect(heading(page)).toHaveText(question);
  }
});

test('a click in the list asks another question, which has its own steps', async ({
  app,
  page,
}) => {
  await app.open(unlabelled('map'));
  const row = page.locator('[data-use="mul#1"]');
  await expect(row).toHaveText('n * 100gets1003040');
  await expect(row.getByRole('button')).toHaveText(['n * 100', '30', '40']);
  await row.getByRole('button', { name: 'n * 100' }).click();
  await expect(heading(page)).toHaveText('What reaches n * 100?');
  expect(await ends(page, ':not([data-style=pale])')).toEqual(['100', '30', '40']);
  expect(await ends(page, '[data-style=pale]')).toEqual(['1:3:38', '2']);
  await expect(sentence(page)).toHaveText(
    'n * 100 gets 100, 30 and 40. subtyping would add 1:3:38 and 2.',
  );

  await app.button('Restart').click();
  const told = [];
  while (await app.button('Step').isEnabled()) {
    await page.keyboard.press('ArrowRight');
    await expect(sentence(page)).toHaveAttribute('data-step', `${told.length + 1}`);
    told.push(await sentence(page).textContent());
  }
  expect(told.join(' ')).toMatch(
    /30 flows to l.elem in map.*So 30 reaches n \* 100.*2 enters map at \(map:3/,
  );
  await app.button('Question').click();
  await expect(heading(page)).toContainText('n + 1');
});

test('a why-path goes through the nodes that the picture shows', async ({ app, page }) => {
  const expectDrawn = async () => {
    const drawn = await page.locator('[data-node] title').allTextContents();
    const stops = await page.locator('.path-node').allTextContents();
    expect(stops.length).toBeGreaterThan(3);
    expect(stops.filter((stop) => !drawn.some((title) => title.startsWith(`${stop}, `)))).toEqual(
      [],
    );
  };
  await app.open(unlabelled('map'));
  await page.locator('[data-use="mul#1"]').getByRole('button', { name: '30' }).press('Enter');
  await expect(page.locator('.path-node')).toHaveText(['30', 'map', 'n:4', 'n * 100']);
  await expectDrawn();
  await card(page).getByRole('button', { name: '2', exact: true }).click();
  await expect(page.locator('.why-not')).toContainText(
    '(map:3, but to reach n * 100 it would have to leave at )map:4',
  );
  await expectAccessible(page);

  await app.button('Ask about another pair').click();
  await page.getByRole('combobox', { name: 'Constructor' }).fill('40');
  await page.getByRole('combobox', { name: 'Destructor' }).fill('n + 1');
  await page.keyboard.press('Enter');
  await expect(page.locator('.why-not .path-node').first()).toHaveText('40');
  await expectDrawn();

  for (const analysis of ['cfl', 'copy']) {
    await app.visit(`example=closures&analysis=${analysis}`);
    await page.getByRole('button', { name: 'L1 not to L4' }).click();
    await expect(page.locator('.path-node').last()).toHaveText('L4');
    await expectDrawn();
  }
});

test('a box opens by a click, by a key and by a step, and closes again', async ({ app, page }) => {
  const inner = page.locator('[data-node="x"]');
  await app.open(unlabelled('map'));
  await app.clickText('n * 100', 2);
  await expect(box(page, 'map')).toContainText('l.elem flows to f.arg');
  await expect(inner).toHaveCount(0);
  await box(page, 'map').click();
  await expect(inner).toBeVisible();
  await expectAccessible(page);
  await frame(page, 'map').click();
  await expect(inner).toHaveCount(0);

  await box(page, 'map').press('Enter');
  await expect(inner).toBeVisible();
  await frame(page, 'map').press(' ');
  await expect(inner).toHaveCount(0);

  await app.button('Restart').click();
  for (let step = 1; !(await app.button('Step inside').isVisible()); step++) {
    await app.button('Step').click();
    await expect(sentence(page)).toHaveAttribute('data-step', `${step}`);
  }
  await app.button('Step inside').press('Enter');
  await expect(sentence(page)).toContainText('l.elem flows to x:1');
  await expect(page.getByRole('slider', { name: 'Position in the derivation' })).toBeFocused();
});

test('the whole of 200 lines is a map, and each box opens into a figure', async ({ app, page }) => {
  await app.open(unlabelled('long'));
  await app.button('Whole program').press('Enter');
  await expect(box(page, 'compose')).toBeInViewport();
  expect(await page.locator('[data-node]').count()).toBeGreaterThan(60);
  await expect(box(page, 'append')).toContainText('front.elem flows to result.elem');
  await expectAccessible(page);

  const last = box(page, 'the rest');
  await expect(last).not.toBeInViewport();
  await graph(page).hover();
  await page.mouse.wheel(0, 5000);
  await expect(last).toBeInViewport({ ratio: 0.99 });
  await box(page, 'map').focus();
  await expect(box(page, 'map')).toBeInViewport({ ratio: 0.99 });
  await page.keyboard.press('Enter');
  await expect(heading(page)).toHaveText('What happens inside map?');
  expect((await graph(page).evaluate(measure)).smallest).toBeGreaterThanOrEqual(11);
  await app.button('Whole program').click();
  await box(page, 'max').click();
  await expect(heading(page)).toHaveText('What happens inside max?');
});

test('every count agrees with what is listed and drawn, or says what it leaves out', async ({
  app,
  page,
}) => {
  await app.open(unlabelled('gradebook'));
  const listed = page.locator('[data-flow]');
  const number = async (locator, pattern) =>
    Number((await locator.textContent()).match(pattern)[1]);
  const total = await number(page.locator('.tally h2'), /(\d+) flows/);
  const obvious = await number(page.locator('.tally label'), /(\d+) obvious/);
  await expect(listed).toHaveCount(total);
  await expect(listed.filter({ visible: true })).toHaveCount(total - obvious);
  await page.getByRole('checkbox', { name: 'obvious' }).check();
  await expect(listed.filter({ visible: true })).toHaveCount(total);

  const chips = card(page).locator('.chip');
  const inCard = (await chips.count()) + (await number(card(page), /and (\d+) more/));
  const drawn = (await ends(page, '')).length;
  expect(drawn + (await number(page.locator('.figure-note'), /Not drawn: (\d+) values/))).toBe(
    inCard,
  );
  await expect(sentence(page)).toContainText(`would add ${inCard - 2} values`);
  await app.button('Draw them').click();
  await expect(chips).toHaveCount(inCard);
  await expect.poll(async () => (await ends(page, '')).length).toBe(inCard);
  await expect(page.locator('.figure-note')).not.toContainText('Not drawn');
});

test('a question follows its text through an edit, and ends with it', async ({ app, page }) => {
  await app.open(unlabelled('map'));
  await app.clickText('n * 100', 2);
  await card(page).getByRole('button', { name: '30' }).click();
  await app.editor.press('ControlOrMeta+Home');
  await page.keyboard.insertText('let first = 7 * 8 in\n');
  await app.settled();
  await expect(heading(page)).toHaveText('What reaches n * 100?');
  await expect(page.locator('.ring.asked')).toHaveText('*');
  // The serial name of 30 is now that of another number.
  await expect(page.locator('.why')).toHaveCount(0);

  await app.select('n * 100', 2, 1);
  await page.keyboard.insertText('-');
  await expect(heading(page)).toContainText('rules out the most');
  await app.clickText('n - 100', 2);
  await app.type('let x =');
  await expect(page.locator('[data-arrow], .ring')).toHaveCount(0);

  await app.type(unlabelled('map'));
  await box(page, 'map').click();
  await app.choose('Examples', 'identity');
  await expect(
    page.locator('[data-arrow], .ring, .lit, .asked-card, .figure-question'),
  ).toHaveCount(0);
});

test('an edit keeps the nodes that it does not change, and moves them smoothly', {
  tag: '@emulated',
}, async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: 'no-preference' });
  await app.open(unlabelled('map'));
  await app.clickText('n * 100', 2);
  const before = await page.locator('[data-node]').elementHandles();
  await graph(page).evaluate((viewport) =>
    viewport.addEventListener('transitionrun', () => viewport.setAttribute('data-glided', '')),
  );
  await app.select('30, 40', 6, 0);
  await page.keyboard.insertText(', 50');
  await expect.poll(() => ends(page, ':not([data-style=pale])')).toContain('50');
  for (const node of before) expect(await node.evaluate((it) => it.isConnected)).toBe(true);
  await expect(graph(page)).toHaveAttribute('data-glided');
});

test('one click names a label, and can be undone', async ({ app, page }) => {
  await app.open(unlabelled('map'));
  await app.clickText('n * 100', 2);
  await app.button('Name it A').click();
  await app.expectText(unlabelled('map').replace('n * 100', 'n *^A 100'));
  await expect(app.button('Focus')).toHaveAttribute('aria-pressed', 'true');
  await expect(page.locator('[data-node="A"]')).toHaveCount(1);
  await page.keyboard.press('ControlOrMeta+z');
  await expect(app.button('Question')).toHaveAttribute('aria-pressed', 'true');
});

test('a shared link opens on the same question, boxes and step', async ({ app, page }) => {
  await app.open(unlabelled('map'));
  await app.clickText('n * 100', 2);
  await box(page, 'map').click();
  await expect(frame(page, 'map')).toBeVisible();
  await app.button('Back').click();
  const told = await sentence(page).textContent();
  await app.button('Share').click();
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  await page.goto('about:blank');
  await app.visit(link.split('#')[1]);
  await expect(heading(page)).toHaveText('What reaches n * 100?');
  await expect(frame(page, 'map')).toBeVisible();
  await expect(sentence(page)).toHaveText(told);

  await app.visit('code=1%20%2B%202&ask=99%3A1');
  await expect(heading(page)).toContainText('What reaches 1 + 2?');
});

for (const query of ['', '?embed']) {
  test(`on a phone the graph pans and does not shrink ${query}`, async ({ app, page }) => {
    await page.setViewportSize({ width: 390, height: 844 });
    const programs = ['map', 'gradebook'].map(
      (name) => `code=${encodeURIComponent(unlabelled(name))}`,
    );
    for (const fragment of [...programs, 'example=closures']) {
      await page.goto(`${app.url}${query}#${fragment}`);
      await page.reload();
      await app.settled();
      expect((await graph(page).evaluate(measure)).smallest).toBeGreaterThanOrEqual(11);
    }
    await expect(graph(page)).toHaveClass(/more-right/);
    await app.tool('Fit');
    await expect.poll(async () => (await graph(page).evaluate(measure)).cut).toEqual([]);
  });
}
