// Several tabs, several copies of the site, full storage, and progress as a file.

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from './app.js';
import { expect, test } from './harness.js';
import { ROOT, serve } from './server.js';
import { anotherTab, fillStorage } from './storage.js';
import { builtLessons, Student } from './student.js';

const MINE = '1^Mine +^Use 0';
const OTHER = '2^Other +^Use 0';
const EXPORTED = readFileSync(join(ROOT, 'fuzz/seeds/progress/version-1.json'), 'utf8');

async function startRepair(app) {
  await new Student(app).open('escapes');
  await new Student(app).start('repair');
  await app.settled();
}

async function solveFirstLesson(app) {
  const student = new Student(app);
  await student.open('labels');
  await student.start('predict');
  await student.solve(builtLessons()[0].exercises[0]);
}

async function expectFinished(app, count) {
  await new Student(app).open();
  await expect(app.page.getByText(new RegExp(`^${count} of \\d+ finished`))).toBeVisible();
}

async function forget(app) {
  await new Student(app).open();
  app.page.once('dialog', (dialog) => dialog.accept());
  await app.button('Forget my progress').click();
}

/** The names of the drafts that a new tab finds. */
async function lastingDrafts(app) {
  const fresh = await anotherTab(app);
  await fresh.open('0');
  await fresh.button('File').click();
  const names = await fresh.page.locator('.drafts span:first-child').allTextContents();
  await fresh.page.close();
  return names;
}

/** Stores drafts of these lengths, the oldest first, as release 020fbe8 did. */
async function storeDrafts({ page, url }, lengths) {
  await page.goto(`${url}licenses.txt`);
  await page.evaluate((lengths) => {
    for (const [id, length] of lengths.entries()) {
      const source = `${id}\n//`.padEnd(length, '.');
      const draft = { version: 1, id: `${id}`, saved: id, source, analysis: 'cfl' };
      localStorage.setItem(`labelflow.draft.${id}`, JSON.stringify(draft));
    }
  }, lengths);
}

test("typing in one tab leaves another's answer, and offers it", async ({ app, page }) => {
  const second = await anotherTab(app);
  await startRepair(app);
  await startRepair(second);
  await second.type(OTHER);
  await second.page.close();
  await app.type(MINE);

  await startRepair(app);
  await app.expectText(MINE);
  await app.button('Switch to it').click();
  await app.expectText(OTHER);
  await app.type(`${OTHER} + 1`);
  await app.button('Switch to it').click();
  await app.expectText(MINE);
  page.once('dialog', (dialog) => dialog.accept());
  await app.button('Delete it').click();
  await expect(app.button('Switch to it')).toHaveCount(0);
  await startRepair(app);
  await app.expectText(MINE);
  await expect(app.button('Switch to it')).toHaveCount(0);
});

test("a tab that could not save leaves another's progress once it can", async ({ app, page }) => {
  await new Student(app).open('labels');
  await fillStorage(page);
  await app.type(MINE);
  await expect(page.getByText('not saving your progress')).toBeVisible();
  await page.evaluate(() => localStorage.removeItem('ballast'));
  await solveFirstLesson(await anotherTab(app));
  await app.type(OTHER);
  await expect(page.getByText('not saving your progress')).toHaveCount(0);
  await expectFinished(app, 1);
  await new Student(app).open('labels');
  await app.expectText(OTHER);
});

test("a tab that carries on from another's draft leaves that draft", async ({ app, page }) => {
  await app.open();
  await app.type(MINE);
  const second = await anotherTab(app);
  await second.open();
  await second.type(OTHER);
  await expect.poll(() => page.evaluate(() => localStorage.length)).toBe(2);
  await page.close();
  expect(await lastingDrafts(second)).toEqual([OTHER, MINE]);
});

test('in full storage, as few old drafts are dropped as need be, with a notice', async ({
  app,
  page,
}) => {
  await storeDrafts(app, [10, 50_000, 50_000, 50_000]);
  await fillStorage(page, 1000);
  await app.open('0');
  await app.openFile('new.lf', `${MINE}\n//`.padEnd(30_000, '.'));
  await expect(page.locator('.notice')).toContainText('dropped 1 old draft to make room');
  expect(await lastingDrafts(app)).toEqual([MINE, '3', '2', '0']);
  await app.button('File').click();
  await expect(page.locator('.drafts span:first-child')).toHaveText([MINE, '3', '2', '1', '0']);
});

test('a draft that can never fit drops none, and the warning lasts until it fits', async ({
  app,
  page,
}) => {
  await storeDrafts(app, [1000, 1000]);
  await fillStorage(page, 1000);
  await app.open('0');
  await app.openFile('new.lf', `${MINE}\n//`.padEnd(30_000, '.'));
  await expect(page.locator('.notice')).toContainText('storage is full or blocked');
  expect(await lastingDrafts(app)).toEqual(['1', '0']);
  await app.type(MINE);
  await expect(page.locator('.notice')).toHaveCount(0);
  expect(await lastingDrafts(app)).toEqual([MINE, '1', '0']);
});

test("old drafts make room for a lesson's progress too", async ({ app, page }) => {
  await storeDrafts(app, [1000, 1000]);
  await fillStorage(page);
  await solveFirstLesson(app);
  await expect(page.getByText('dropped 1 old draft')).toBeVisible();
  await expectFinished(app, 1);
});

test('a draft can be deleted, and brought back', async ({ app }) => {
  await storeDrafts(app, [10]);
  await app.open('1');
  await app.type(MINE);
  const deleteNewest = async () => {
    await app.button('File').click();
    await app.page.getByRole('button', { name: 'Delete the draft' }).first().click();
  };
  await deleteNewest();
  expect(await lastingDrafts(app)).toEqual(['0']);
  await app.button('Bring it back').click();
  expect(await lastingDrafts(app)).toEqual([MINE, '0']);
  await deleteNewest();
  await deleteNewest();
  await app.page.reload();
  await app.expectFlows('L1->L3', 'L2->L4');
});

test.describe('two copies on one origin', () => {
  let [site, one, two] = [];
  test.beforeEach(async ({ page }, info) => {
    const folder = info.outputPath('sites');
    for (const copy of ['', 'next']) {
      cpSync(join(ROOT, 'dist'), join(folder, copy), { recursive: true });
    }
    site = await serve(folder, '/');
    [one, two] = ['', 'next/'].map((copy) => new App(page, site.url + copy));
  });
  test.afterEach(() => site.close());

  test('keep their progress and drafts apart', async () => {
    await solveFirstLesson(one);
    await expectFinished(two, 0);
    await forget(two);
    await expectFinished(one, 1);
    await one.open();
    await one.type(MINE);
    expect(await lastingDrafts(two)).toEqual([]);
    expect(await lastingDrafts(new App(one.page, `${one.url}index.html`))).toEqual([MINE]);
  });

  test('both open what was stored while they shared it, until each forgets', async ({ page }) => {
    await storeDrafts(one, [10]);
    const record = JSON.stringify(JSON.parse(EXPORTED).lessons[0].record);
    await page.evaluate((text) => localStorage.setItem('labelflow.lesson.labels', text), record);
    await forget(one);
    await expectFinished(one, 0);
    await expectFinished(two, 1);
    for (const app of [one, two]) expect(await lastingDrafts(app)).toEqual(['0']);
  });
});

test('lasting storage is asked for once, when there is work to keep', async ({ app, page }) => {
  await page.addInitScript(() => {
    window.asked = 0;
    navigator.storage.persist = async () => ++window.asked < 0;
  });
  await app.open();
  expect(await page.evaluate(() => window.asked)).toBe(0);
  await app.type(MINE);
  await app.type(OTHER);
  expect(await page.evaluate(() => window.asked)).toBe(1);
});

test('progress is exported, and an import adds to what is there', async ({ app, page }) => {
  await solveFirstLesson(app);
  await startRepair(app);
  await app.type(MINE);
  await new Student(app).open();
  const started = page.waitForEvent('download');
  await app.button('Export progress').click();
  const exported = readFileSync(await (await started).path());
  await forget(app);

  await startRepair(app);
  await app.type(OTHER);
  await expectFinished(app, 0);
  await app.openFile('progress.json', exported);
  await expect(page.getByText('Added your work on 2 lessons.')).toBeVisible();
  await expectFinished(app, 1);
  await startRepair(app);
  await app.expectText(OTHER);
  await app.button('Switch to it').click();
  await app.expectText(MINE);
});

test('a bad file of progress is refused with its cause, and one of version 1 is read', async ({
  app,
  page,
}) => {
  await new Student(app).open();
  for (const [contents, cause] of [
    [EXPORTED.slice(0, 90), 'not JSON'],
    ['['.repeat(100_000) + ']'.repeat(100_000), 'not a file that Export progress made'],
    [EXPORTED.replace('"version": 1', '"version": 2'), 'a newer labelflow'],
    [EXPORTED.replace('["predict"]', '7'), 'damaged'],
    [EXPORTED.replace('"labels"', `"${'x'.repeat(201)}"`), 'limit of 200 bytes'],
  ]) {
    await app.openFile('<b>.json', contents);
    await expect(page.getByRole('alert')).toContainText(new RegExp(`^<b>.json was not .*${cause}`));
  }
  const large = test.info().outputPath('large.json');
  writeFileSync(large, EXPORTED.padEnd(2 ** 24 + 1));
  await page.locator('input[type=file]').setInputFiles(large);
  await expect(page.getByRole('alert')).toContainText('limit of 16 MB');
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
  await app.openFile('other.json', EXPORTED.replace('"labels"', '"none"'));
  await expect(page.getByText('Left out 1 lesson')).toBeVisible();
  await app.openFile('good.json', `\ufeff${EXPORTED}`);
  await expect(page.getByText(/^1 of \d+ finished/)).toBeVisible();
  await new Student(app).open('labels');
  await app.expectText('1^Mine +^Sum 2');
});
