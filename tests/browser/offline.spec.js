import {
  copyFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeServiceWorker } from '../../xtask/site/offline.js';
import { App } from './app.js';
import { expect, test } from './harness.js';
import { holdBack } from './network.js';
import { SITE_POLICY } from './policies.js';
import { ROOT, serve } from './server.js';
import { BROKEN_STORAGE } from './storage.js';
import { builtLessons, Student } from './student.js';

test.use({ serviceWorkers: 'allow' });

const DIST = join(ROOT, 'dist');

/** Replaces a folder by a build of the site in which every asset has a name that ends in `mark`. */
async function release(folder, mark) {
  rmSync(folder, { recursive: true, force: true });
  const assets = readdirSync(join(DIST, 'assets'));
  const rename = (text) =>
    assets.reduce((all, name) => all.replaceAll(name, name.replace('.', `-${mark}.`)), text);
  const pages = readdirSync(DIST, { recursive: true }).filter((file) =>
    file.endsWith('index.html'),
  );
  for (const file of [...pages, ...assets.map((name) => `assets/${name}`)]) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    const contents = readFileSync(join(DIST, file));
    const isText = /\.(html|js|css)$/.test(file);
    writeFileSync(join(folder, rename(file)), isText ? rename(contents.toString()) : contents);
  }
  await writeServiceWorker(folder);
}

const marks = (addresses) => [
  ...new Set(addresses.flatMap((each) => each.match(/(?<=-)(old|new)(?=\.)/g) ?? [])),
];

/** The releases that the page's files came from. */
const loaded = async (page) =>
  marks(
    await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name)),
  );

const cachedFiles = (page) =>
  page.evaluate(async () => {
    const all = await Promise.all(
      (await caches.keys()).map(async (name) => (await caches.open(name)).keys()),
    );
    return all.flat().map(({ url }) => url);
  });

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

async function works(app) {
  await app.settled();
  await app.expectFlows('L1->L3', 'L2->L4');
  await app.page.evaluate(() => document.fonts.ready);
}

/** Visits one release, and then puts the next on its server. */
async function upgradeAfterVisit(page, folder) {
  await release(folder, 'old');
  const site = await serve(folder);
  const app = new App(page, site.url);
  await app.open();
  await controlled(page);
  await release(folder, 'new');
  return { site, app };
}

test('after one visit, all of the site works with its server stopped', async ({ page }) => {
  const site = await serve();
  const app = new App(page, site.url);
  await app.open();
  await controlled(page);
  await site.close();

  await page.reload();
  await works(app);
  const student = new Student(app);
  await student.open('labels');
  await student.start('predict');
  await student.solve(builtLessons()[0].exercises[0]);
  await page.getByRole('link', { name: 'Next' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(builtLessons()[1].title);
  await page.goto(`${site.url}?tutorial#locks`);
  await expect(page).toHaveURL(`${site.url}tutorial/locks/`);
  await app.settled();
});

test('a new release replaces the old one whole', async ({ page }, info) => {
  const folder = info.outputPath('site');
  const { site, app } = await upgradeAfterVisit(page, folder);
  await app.type('1^Still +^Open 2');
  await app.expectFlows('Still->Open');
  await page.reload();
  await app.expectFlows('Still->Open');
  expect(await loaded(page)).toEqual(['new']);
  await expect.poll(async () => marks(await cachedFiles(page))).toEqual(['new']);

  await site.close();
  await page.reload();
  await app.expectFlows('Still->Open');
  expect(await loaded(page)).toEqual(['new']);
});

test('a release that arrives damaged leaves the old one in place', async ({ page }, info) => {
  const folder = info.outputPath('site');
  const { site, app } = await upgradeAfterVisit(page, folder);
  const engine = readdirSync(join(folder, 'assets')).find((name) => name.startsWith('engine'));
  writeFileSync(join(folder, 'assets', engine), 'cut short');
  const outcome = await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    // The page's own check may still be under way, and would answer for this one.
    while (!registration.installing) await registration.update();
    const { installing } = registration;
    return new Promise((resolve) => {
      installing.onstatechange = () => resolve(installing.state);
    });
  });
  expect(outcome).toBe('redundant');

  await site.close();
  await page.reload();
  await works(app);
  expect(await loaded(page)).toEqual(['old']);
});

for (const [what, clear] of Object.entries({
  'the caches are cleared': async () => {
    for (const name of await caches.keys()) await caches.delete(name);
  },
  'one file is lost': async () => {
    const cache = await caches.open((await caches.keys())[0]);
    await cache.delete((await cache.keys()).find(({ url }) => url.includes('/engine-')));
  },
})) {
  test(`after ${what}, a visit refills the offline copy`, async ({ page }) => {
    const site = await serve();
    const app = new App(page, site.url);
    await app.open();
    await controlled(page);
    const whole = (await cachedFiles(page)).sort();
    await page.evaluate(clear);
    await page.reload();
    await expect.poll(async () => (await cachedFiles(page)).sort()).toEqual(whole);
    await site.close();
    await page.reload();
    await app.type('1^Off +^Line 0');
    await app.expectFlows('Off->Line');
  });
}

test.describe('a page that is left open across a release', () => {
  test.use({ serviceWorkers: 'block' });
  const MINE = '1^Mine +^Use 0';

  /** Serves a release, to a browser whose storage is blocked. */
  async function serveOld(page, folder, headers) {
    await page.addInitScript(BROKEN_STORAGE.blocked);
    await release(folder, 'old');
    const site = await serve(folder, '/', headers);
    return { site, app: new App(page, site.url) };
  }

  async function expectReloadKeepsText(app) {
    await expect(app.page.getByRole('alert').last()).toContainText('has been updated');
    const reloaded = app.page.waitForEvent('load');
    await app.button('Reload').click();
    await reloaded;
    await expect(app.page.locator('[data-node="Mine"]')).toBeVisible();
    await app.expectText(MINE);
    expect(await loaded(app.page)).toEqual(['new']);
  }

  test('still compares, and starts new workers', async ({ page }, info) => {
    const { site, app } = await serveOld(page, info.outputPath('site'));
    const extras = page.waitForResponse(/assets\/extras/);
    await page.goto(`${site.url}?embed#example=identity`);
    await app.settled();
    await (await extras).finished();
    await release(info.outputPath('site'), 'new');
    await expect(await app.panel('Compare')).toContainText('subtyping');
    await page.goto(`${site.url}?embed#code=${encodeURIComponent(MINE)}`);
    await app.expectFlows('Mine->Use');
    await site.close();
  });

  for (const [part, address] of [
    ['engine', '?embed#example=identity'],
    ['editor', '?embed#example=identity'],
    ['engine', 'tutorial/labels/'],
    ['page', ''],
  ]) {
    test(`says so if /${address} has yet to get the ${part}`, async ({ page }, info) => {
      const { site, app } = await serveOld(page, info.outputPath('site'));
      const send = await holdBack(page, new RegExp(`assets/${part}-`));
      await page.goto(site.url + address);
      if (part !== 'page') await app.alive();
      await app.editor.fill(MINE);
      await release(info.outputPath('site'), 'new');
      send();
      await expectReloadKeepsText(app);
      await site.close();
    });
  }

  test("says so if its policy needs the worker's file", async ({ page }, info) => {
    const headers = { 'Content-Security-Policy': SITE_POLICY };
    const { site, app } = await serveOld(page, info.outputPath('site'), headers);
    await page.goto(`${site.url}?embed#example=identity`);
    await app.settled();
    await release(info.outputPath('site'), 'new');
    await page.goto(`${site.url}?embed#code=${encodeURIComponent(MINE)}`);
    await expectReloadKeepsText(app);
    await site.close();
  });

  test('takes unsaved progress to the next lesson', async ({ page }, info) => {
    const { site, app } = await serveOld(page, info.outputPath('site'));
    const student = new Student(app);
    await student.open('labels');
    await student.start('predict');
    await student.solve(builtLessons()[0].exercises[0]);
    await release(info.outputPath('site'), 'new');
    await page.getByRole('link', { name: 'Next' }).click();
    await expect(page.locator('script[src*="-new."]').first()).toBeAttached();
    await expect(page.getByRole('link', { name: '(finished)' })).toBeVisible();
    await site.close();
  });
});

test('two copies on one origin keep a cache each', async ({ page }, info) => {
  const folder = info.outputPath('sites');
  for (const copy of ['a', 'b']) cpSync(DIST, join(folder, copy), { recursive: true });
  const site = await serve(folder);
  const apps = ['a', 'b'].map((copy) => new App(page, `${site.url}${copy}/`));
  for (const app of apps) {
    await app.open();
    await controlled(page);
  }
  await site.close();
  await apps[0].open();
  await works(apps[0]);
});

test('the single file works alone, from disk', async ({ page }, info) => {
  const file = info.outputPath('my copy.html');
  copyFileSync(join(DIST, 'labelflow.html'), file);
  const app = new App(page, pathToFileURL(file).href);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error));
  page.on('request', (request) => {
    if (!/^(data|blob):/.test(request.url()) && !request.url().startsWith(app.url))
      faults.push(request.url());
  });

  await app.open();
  await works(app);
  await page.getByRole('link', { name: 'Tutorial' }).click();
  await page.getByRole('link', { name: 'Begin' }).click();
  const student = new Student(app);
  await student.start('predict');
  await student.solve(builtLessons()[0].exercises[0]);
  await page.goto(`${app.url}?tutorial#locks`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Locks and races');
  await page.getByRole('link', { name: 'Playground' }).click();
  await works(app);
  expect(faults).toEqual([]);
});
