// The links, embeds and stored data of each release in tests/release/: see docs/releases.md. These
// tests find things as a reader or a script would, and never by a class name.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { editor, flows, observe, program } from '../release/observe.js';
import { test as base, expect } from './harness.js';
import { ROOT, serve } from './server.js';

const IDENTITY = 'let id = λa. a in // <b>&amp; 100%\n  (id 1^A +^P 0, id 2^B +^Q 0)';
const MIXED_FLOWS = ['A->P', 'A->Q', 'B->P', 'B->Q'];

const test = base.extend({
  // Opens a page of another origin that has this body.
  openCourse: async ({ app, page }, use, info) => {
    const folder = info.outputPath('course');
    mkdirSync(folder, { recursive: true });
    const host = await serve(folder, '/notes/');
    await use(async (body) => {
      const html = `<!doctype html><meta charset="utf-8"><title>Notes</title>Notes${body}`;
      const local = html.replaceAll('https://example.org/labelflow/', app.url);
      writeFileSync(join(folder, 'index.html'), local);
      await page.goto(host.url);
    });
    await host.close();
  },
});

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const expectFlows = (scope, expected) => expect.poll(() => flows(scope)).toEqual(expected);
const expectProgram = (scope, expected) => expect.poll(() => program(scope)).toBe(expected);

/** A theme is dark if its text is light. */
function expectTheme(scope, expected) {
  const theme = (body) => {
    const [red, green, blue] = getComputedStyle(body).color.match(/\d+/g).map(Number);
    return red + green + blue > 3 * 128 ? 'dark' : 'light';
  };
  return expect.poll(() => scope.locator('body').evaluate(theme)).toBe(expected);
}

/** The inside of a frame, which may load only once it is in view. */
async function enter(frame) {
  await frame.scrollIntoViewIfNeeded();
  return frame.contentFrame();
}

/** Puts items in a storage of the site, as an earlier visit would have left them. */
async function store({ page, url }, storage, items) {
  await page.goto(`${url}licenses.txt`);
  await page.evaluate(([name, all]) => void Object.assign(window[name], all), [storage, items]);
}

const releases = readdirSync(join(ROOT, 'tests/release'), { recursive: true })
  .filter((file) => file.endsWith('site.json'))
  .map(dirname);
if (releases.length === 0) throw new Error('tests/release/ has no site.json');

for (const release of releases) {
  const { links, snippet, drafts, theme, progress, examples, lessons } = JSON.parse(
    readFileSync(join(ROOT, 'tests/release', release, 'site.json'), 'utf8'),
  );

  test.describe(`release ${release}`, () => {
    for (const file of ['', 'index.html']) {
      test(`its links open what they opened, at /${file}`, async ({ app, page }) => {
        for (const [fragment, shown] of Object.entries(links)) {
          // Otherwise only the fragment would change, and the page would not load anew.
          await page.goto('about:blank');
          await page.goto(app.url + file + fragment);
          await expect.poll(() => observe(page), fragment).toEqual(shown);
        }
      });
    }

    test('its examples keep their names, programs and flows', async ({ app, page }) => {
      for (const [name, shown] of Object.entries(examples)) {
        await page.goto(`${app.url}#example=${name}`);
        await expect.poll(() => observe(page), name).toMatchObject(shown);
      }
    });

    test('?tutorial leads to each of its lessons', async ({ app, page }) => {
      for (const address of ['?tutorial', 'index.html?tutorial']) {
        await page.goto(app.url + address);
        for (const { title } of Object.values(lessons)) {
          await expect(page.getByRole('link', { name: title, exact: true })).toBeVisible();
        }
      }
    });

    test('?tutorial#NAME opens the lesson, live and with its exercises solved', async ({
      app,
      page,
    }) => {
      const records = Object.entries(lessons).map(([name, { exercises }]) => [
        `labelflow.lesson.${name}`,
        JSON.stringify({ version: 1, solved: exercises, edits: [] }),
      ]);
      await store(app, 'localStorage', Object.fromEntries(records));
      for (const [name, { title, exercises }] of Object.entries(lessons)) {
        await page.goto(`${app.url}?tutorial#${name}`);
        await expect(page.getByRole('heading', { level: 1 })).toHaveText(title);
        await expect(page.locator('[data-node]').first()).toBeVisible();
        await editor(page).fill('1^Mine +^Use 0');
        await expect(page.locator('[data-node="Mine"]')).toBeVisible();
        await expect(page.getByText('Solved', { exact: true })).toHaveCount(exercises.length);
      }
    });

    test("a student's progress opens whole", async ({ app, page }) => {
      await store(app, 'localStorage', progress.localStorage);
      await page.goto(`${app.url}index.html?tutorial#${progress.lesson}`);
      await expectProgram(page, progress.edits.first);
      await expect(page.getByText('Solved', { exact: true })).toBeVisible();
      await button(page, 'Try it').first().click();
      await expectProgram(page, progress.edits.second);
      await button(page, 'Start the exercise').first().click();
      await expectProgram(page, progress.edits.exercise);
    });

    for (const storage of ['localStorage', 'sessionStorage']) {
      test(`drafts in ${storage} open whole`, async ({ app, page }) => {
        await store(app, storage, drafts[storage]);
        await page.goto(app.url);
        await expect.poll(() => observe(page)).toMatchObject(drafts.newest);
        await button(page, 'File').click();
        await page.getByRole('button', { name: drafts.older }).click();
        await expectProgram(page, drafts.older);
      });
    }

    test('the stored theme holds, whatever the system prefers', async ({ app, page }) => {
      for (const [stored, colorScheme, expected] of [
        [theme.localStorage, 'light', 'dark'],
        [{ 'labelflow.theme': 'light' }, 'dark', 'light'],
        [{ 'labelflow.theme': 'system' }, 'dark', 'dark'],
        [{ 'labelflow.theme': 'system' }, 'light', 'light'],
      ]) {
        await store(app, 'localStorage', stored);
        await page.emulateMedia({ colorScheme });
        await page.goto(app.url);
        await expect(editor(page)).toBeVisible();
        await expectTheme(page, expected);
      }
    });

    test("Share's snippet shows what its link does", async ({ page, openCourse }) => {
      await openCourse(snippet.html);
      const embed = await enter(page.locator('iframe'));
      await expect.poll(() => observe(embed)).toEqual(links[snippet.link]);
    });
  });
}

test('an iframe takes a link and a theme', async ({ page, openCourse }) => {
  await openCourse(`
    <iframe src="https://example.org/labelflow/?embed#example=closures&amp;step=0"
            title="Figure 1" width="100%" height="640"></iframe>
    <iframe src="https://example.org/labelflow/index.html?embed&theme=dark#code=1%5EA%20%2B%5EB%202"
            title="Dark" width="100%" height="640"></iframe>`);
  const figure = await enter(page.getByTitle('Figure 1'));
  await expect(figure.locator('[data-step]')).toHaveAttribute('data-step', '0');
  await button(figure, 'End').click();
  await expectFlows(figure, ['L1->L3', 'L2->L4']);

  const dark = await enter(page.getByTitle('Dark'));
  await expectFlows(dark, ['A->B']);
  await expectTheme(dark, 'dark');
});

for (const [kind, markup] of Object.entries({
  'a script tag': (attributes) => `
    <script src="https://example.org/labelflow/embed.js" ${attributes}>
      ${IDENTITY.replace('\n', '\n      ')}
    </script>`,
  'a pre': (attributes) => `
    <pre class="labelflow" ${attributes}>${IDENTITY.replace('&', '&amp;').replace('<', '&lt;')}</pre>
    <script src="https://example.org/labelflow/embed.js"></script>`,
})) {
  test(`${kind} becomes an embed, and takes every attribute`, async ({ page, openCourse }) => {
    await page.emulateMedia({ colorScheme: 'dark' });
    const attributes = `data-analysis="subtyping" data-view="all" data-step="0"
      data-theme="light" data-height="700" title="Identity"`;
    await openCourse(markup('') + markup(attributes));
    const frames = page.locator('iframe');
    await expect(frames).toHaveCount(2);

    const plain = await enter(frames.first());
    await expect(frames.first()).toHaveCSS('height', '640px');
    await expectProgram(plain, IDENTITY);
    await expectFlows(plain, ['A->P', 'B->Q']);
    await expect(plain.locator('[data-node="pair#1"]')).toHaveCount(0);

    const chosen = await enter(frames.last());
    await expect(frames.last()).toHaveCSS('height', '700px');
    await expect(frames.last()).toHaveAccessibleName('Identity');
    await expect(chosen.locator('[data-step]')).toHaveAttribute('data-step', '0');
    await expect(chosen.locator('[data-node="pair#1"]')).toHaveCount(1);
    await expectTheme(chosen, 'light');
    await button(chosen, 'End').click();
    await expectFlows(chosen, MIXED_FLOWS);
  });
}

test('a script can drive the page by its documented names', async ({ app, page }) => {
  const step = page.locator('[data-step]');
  await page.goto(app.url);
  await editor(page).fill('1^Mine +^Use 0');
  await expectFlows(page, ['Mine->Use']);
  await expect(page.locator('[data-node="Mine"]')).toBeVisible();
  await expect(button(page, 'Step')).toBeDisabled();

  for (const [name, position] of [
    ['Restart', '0'],
    ['Step', '1'],
    ['Step', '2'],
    ['Back', '1'],
  ]) {
    await button(page, name).click();
    await expect(step).toHaveAttribute('data-step', position);
  }
  await expect(step).toContainText('Mine');
  await button(page, 'End').click();
  await expect(button(page, 'Step')).toBeDisabled();
  await button(page, 'Back').click();
  await expect(button(page, 'Step')).toBeEnabled();
  await button(page, 'Play').click();
  await expect(button(page, 'Step')).toBeDisabled();

  await editor(page).fill('1 + 2');
  await expectFlows(page, ['int#1->add#1', 'int#2->add#1']);
  await editor(page).fill('1 + missing');
  await expect(page.locator('[data-diagnostic="unbound"]')).toBeVisible();
  await button(page, 'Share').click();
  await expect(page.getByRole('textbox', { name: 'Link' })).toHaveValue(/#v=1&/);
});
