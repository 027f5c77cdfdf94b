import { readFileSync } from 'node:fs';
import { expectAccessible } from './accessibility.js';
import { expect, test } from './harness.js';
import { builtLessons, Student } from './student.js';

const lessons = builtLessons();
const exercise = (lesson, id) =>
  lessons.find(({ name }) => name === lesson).exercises.find((each) => each.id === id);

const KEY = 'labelflow.lesson.labels';
const OWN_KEY = 'labelflow:/courses/analysis/:lesson.labels';
const stored = (page) =>
  page.evaluate((keys) => localStorage[keys[0]] ?? localStorage.getItem(keys[1]), [OWN_KEY, KEY]);
const seed = (page, record) =>
  page.addInitScript(
    // Firefox runs it in the blank page too, which has no storage.
    ([key, text]) => location.host && localStorage.setItem(key, text),
    [KEY, record],
  );

test('a student goes from the playground through every lesson', async ({ app, page }) => {
  test.slow();
  const student = new Student(app);
  await app.open();
  await page.getByRole('link', { name: 'Tutorial' }).click();
  await page.getByRole('link', { name: 'Begin' }).click();
  for (const lesson of lessons) {
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(lesson.title);
    await expect(page).toHaveURL(`${app.url}tutorial/${lesson.name}/`);
    await expect(page.locator('.live [data-node]').first()).toBeVisible();
    for (const each of lesson.exercises) {
      await student.start(each.id);
      await student.check('Not quite.');
      await student.solve(each);
    }
    if (lesson !== lessons.at(-1)) await page.getByRole('link', { name: 'Next' }).click();
  }
  await page.getByRole('link', { name: 'Contents' }).click();
  await page.reload();
  await expect(page.getByText(`${lessons.length} of ${lessons.length} finished`)).toBeVisible();

  page.once('dialog', (dialog) => dialog.accept());
  await app.button('Forget my progress').click();
  await expect(page.getByText(`0 of ${lessons.length} finished`)).toBeVisible();
  expect(await stored(page)).toBeNull();
});

test('an edit to a program that a lesson no longer has is kept, and offered', async ({
  app,
  page,
}) => {
  const edit = { block: '#1', start: '0', text: '1^Old +^Work 0' };
  await seed(page, JSON.stringify({ version: 1, solved: [], edits: [edit] }));
  await new Student(app).open('labels');
  await app.type('2^New +^Work 0');
  await expect.poll(() => stored(page)).toMatch(/Old.*New/);
  await page.getByRole('link', { name: 'Open your version' }).click();
  await app.expectText(edit.text);
});

test("a lesson's programs step, and keep their edits apart from the drafts", async ({
  app,
  page,
}) => {
  await new Student(app).open('subtyping');
  await app.expectFlows('A->P', 'A->Q', 'B->P', 'B->Q');
  await page.getByRole('combobox', { name: 'Analysis' }).selectOption('subtyping');
  await app.expectFlows('A->P', 'A->Q', 'B->Q');
  await app.button('Restart').click();
  await app.expectFlows();

  await app.type('1^Mine +^Sum 2');
  await app.button('Try it').first().click();
  await app.expectFlows('A->P', 'R->Q');
  await page.reload();
  await app.expectFlows('Mine->Sum');
  expect(await page.evaluate(() => Object.keys(localStorage))).toEqual([
    'labelflow:/courses/analysis/:lesson.subtyping',
  ]);
  await app.button('Reset').click();
  await app.expectFlows('A->P', 'A->Q', 'B->P', 'B->Q');
});

test('a wrong prediction gets its clash and its path, and the graph shows them', async ({
  app,
  page,
}) => {
  const student = new Student(app);
  await student.open('self-loops');
  await student.start('predict');
  await app.expectFlows();
  await student.tick('A to P', 'A to Q', 'B to Q', 'K to P');
  await student.check('A does not reach Q. The nearest path goes in at i and comes out at j.');
  await expect(student.feedback.locator('.clash')).toHaveText(['(i', ')j']);
  await expect(student.feedback).toContainText('K reaches Q, by this path.');

  await app.button('Show it on the graph').first().click();
  await expect(page.locator('.live .why-not')).toContainText('A does not reach Q');
});

test('any edge that the rule gives is right, and a wrong one is explained', async ({ app }) => {
  const student = new Student(app);
  await student.open('brackets');
  await student.start('next-edge');
  await student.pickEdge('A', 'Q');
  await student.check('(k and )j clash');
  await student.pickEdge('b', 'wrap.ret');
  await student.check('Right.');
});

test('an annotation can be found by clicks, and not by changing the program', async ({
  app,
  page,
}) => {
  const student = new Student(app);
  await student.open('escapes');
  await student.start('repair');
  await expect(app.button('Suggest')).toBeHidden();
  await app.type(exercise('escapes', 'repair').setup.source.replace('n.2)', '0)'));
  await student.check('Change only the annotations.');
  await app.button('Reset').click();
  await app.settled();
  await page.locator('.position[aria-pressed="true"]').last().click();
  await app.expectFlows('A->P', 'B->Q', 'C->R', 'D->R');
  await student.check('Right.');
});

test('a link to a lesson that is not there shows the contents', async ({ app, page }) => {
  await page.goto(`${app.url}?tutorial#<b>missing`);
  await expect(page.getByRole('alert')).toContainText('not here');
  await expect(page.getByRole('listitem')).toHaveCount(lessons.length);
});

test('Back and Forward turn the pages, and leave one worker', async ({ app, page }) => {
  await page.addInitScript(() => {
    window.working = new Set();
    window.Worker = class extends Worker {
      constructor(...setup) {
        window.working.add(super(...setup));
      }
      terminate() {
        window.working.delete(this);
        super.terminate();
      }
    };
  });
  await new Student(app).open('labels');
  await page.getByRole('link', { name: 'Next' }).click();
  await expect(page).toHaveTitle(`${lessons[1].title} · labelflow`);
  await expect(page.getByRole('main')).toBeFocused();
  expect(await page.evaluate(() => scrollY)).toBe(0);
  await app.settled();

  await page.goBack();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(lessons[0].title);
  await expect(page.getByRole('link', { name: 'Next' })).toBeInViewport();
  await page.goForward();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(lessons[1].title);
  await app.type('1^Mine +^Sum 2');
  await app.expectFlows('Mine->Sum');
  expect(await page.evaluate(() => window.working.size)).toBe(1);
});

test('a page of a newer release is loaded afresh', async ({ app, page }) => {
  await new Student(app).open('labels');
  await page.route('**/flow-graphs/', async (route) => {
    const body = (await (await route.fetch()).text()).replace(/labelflow-\w+\.js/, '$&?newer');
    await route.fulfill({ body, contentType: 'text/html' });
  });
  await page.getByRole('link', { name: 'Next' }).click();
  await expect(page.locator('script[src$="?newer"]')).toBeAttached();
  await app.settled();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(lessons[1].title);
});

test("a lesson's prose is not the views', so it can be translated", async ({ app, page }) => {
  const student = new Student(app);
  await student.open('labels');
  await page.locator('.lesson > .prose, .exercise > .prose, .lede, h1').evaluateAll((all) => {
    for (const element of all) element.innerHTML = '<font>Übersetzt</font>';
  });
  await student.start('predict');
  await student.solve(exercise('labels', 'predict'));
  await expect(page.locator('[data-exercise="predict"] > .prose')).toHaveText('Übersetzt');
});

test('progress of version 1 is still read', async ({ app, page }) => {
  await seed(
    page,
    readFileSync(new URL('fixtures/lesson-progress-v1.json', import.meta.url), 'utf8'),
  );
  await new Student(app).open('labels');
  await expect(app.editor).toHaveText('1^Mine +^Sum 2');
  await expect(page.getByRole('link', { name: '1. What is a label? (finished)' })).toBeVisible();
});

const obstacles = {
  'blocked storage': (page) =>
    page.addInitScript(() => {
      const get = () => {
        throw new DOMException('blocked', 'SecurityError');
      };
      Object.defineProperty(window, 'localStorage', { get });
    }),
  "a newer release's record": (page) => seed(page, '{"version":2}'),
};

for (const [name, arrange] of Object.entries(obstacles)) {
  test(`with ${name}, progress lasts as long as the tab and the page says so`, async ({
    app,
    page,
  }) => {
    const student = new Student(app);
    await arrange(page);
    await student.open('labels');
    await student.start('predict');
    await student.solve(exercise('labels', 'predict'));
    await expect(page.getByText('not saving your progress')).toBeVisible();
    await page.getByRole('link', { name: 'Contents' }).click();
    await expect(page.getByText(`1 of ${lessons.length} finished`)).toBeVisible();
    if (name !== 'blocked storage') expect(await stored(page)).toBe('{"version":2}');
  });
}

test('a damaged record is replaced', async ({ app, page }) => {
  const student = new Student(app);
  await seed(page, '{"version":1,"solv');
  await student.open('labels');
  await student.start('predict');
  await student.solve(exercise('labels', 'predict'));
  await expect.poll(() => stored(page)).toBe('{"version":1,"solved":["predict"],"edits":[]}');
});

for (const [colorScheme, width, height] of [
  ['light', 1366, 768],
  ['dark', 390, 844],
]) {
  test(`axe finds nothing, and nothing overflows: ${colorScheme}, ${width} wide`, {
    tag: '@emulated',
  }, async ({ app, page }) => {
    test.slow();
    const student = new Student(app);
    const inspect = async () => {
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
        width,
      );
    };
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.setViewportSize({ width, height });
    // One exercise of each kind of control.
    for (const [name, id] of [
      ['flow-graphs', 'predict'],
      ['brackets', 'next-edge'],
      ['escapes', 'repair'],
      ['locks', 'predict'],
    ]) {
      await student.open(name);
      await student.start(id);
      await student.check('Not quite.');
      await inspect();
      await student.solve(exercise(name, id));
    }
    await inspect();
    await student.open();
    await inspect();
  });
}
