import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, program, test } from './harness.js';
import { ROOT } from './server.js';

/** In the page: notes when the first graph is there. */
function noteFirstGraph() {
  const note = () => {
    if (document.querySelector('[data-node]')) window.firstGraph ??= performance.now();
  };
  new MutationObserver(note).observe(document, { subtree: true, childList: true });
}

const ARRIVALS = {
  'the playground': '',
  'a link to a program': `#code=${encodeURIComponent(program('core/closures'))}&analysis=copy`,
  'an embed': '?embed#example=list-of-locks',
  'a lesson': '?tutorial#packages',
};

for (const [name, address] of Object.entries(ARRIVALS)) {
  test(`${name} fetches at most 600 KB, gzipped, before its first graph`, async ({ app, page }) => {
    test.skip(process.env.LABELFLOW_PROFILE !== 'wasm', 'only the release build is small');
    await page.addInitScript(noteFirstGraph);
    await page.goto(app.url + address, { waitUntil: 'networkidle' });
    await expect(page.locator('[data-node]').first()).toBeVisible();
    const requested = await page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .filter(({ startTime }) => startTime <= window.firstGraph)
        .map(({ name }) => name),
    );
    const assets = requested.filter((url) => url.startsWith(app.url));
    const files = ['index.html', ...new Set(assets.map((url) => url.slice(app.url.length)))];
    expect(files.some((file) => file.endsWith('.wasm'))).toBe(true);
    const size = (file) => gzipSync(readFileSync(join(ROOT, 'dist', file)), { level: 9 }).length;
    const kilobytes = files.reduce((sum, file) => sum + size(file), 0) / 1024;
    console.log(`${name}: ${Math.round(kilobytes)} KB`);
    expect(kilobytes, files.join(' ')).toBeLessThanOrEqual(600);
  });
}

/** Keeps the matching assets from arriving until the function that it gives is called. */
async function holdBack(page, pattern) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

test('the graph, the flows and the text show before the rest arrives', async ({ app, page }) => {
  const release = await holdBack(page, /assets\/(engine|editor)/);
  await page.goto(`${app.url}#code=${encodeURIComponent('1^A +^B 0 // <b>')}`);
  await app.expectFlows('A->B');
  await expect(page.locator('[data-node="A"]')).toBeVisible();
  await expect(page.locator('.editor')).toHaveText('1^A +^B 0 // <b>');

  // What is done meanwhile is not lost.
  await page.getByRole('combobox', { name: 'Examples' }).selectOption('identity');
  await page.getByRole('tab', { name: 'Types' }).click();
  await page.locator('.editor-preview').click();
  release();
  await expect(page.getByRole('tabpanel')).toContainText('∀');
  await expect(app.editor).toBeFocused();
  await app.expectText(readFileSync(join(ROOT, 'www/examples/identity.lf'), 'utf8').trimEnd());
});

test('a graph with locks shows at once, and gains its correlations later', async ({
  app,
  page,
}) => {
  const release = await holdBack(page, /assets\/engine/);
  await page.goto(`${app.url}#example=lock-wrapper`);
  await expect(page.locator('[data-node]').first()).toBeVisible();
  await expect(page.locator('[data-style="correlation"]')).toHaveCount(0);
  release();
  await expect(page.locator('[data-style="correlation"]')).not.toHaveCount(0);
});

for (const example of ['annotate', 'lock-wrapper']) {
  test(`${example}: flows and edits do not wait for the engine`, async ({ app, page }) => {
    const release = await holdBack(page, /assets\/engine/);
    await page.goto(`${app.url}#example=${example}`);
    const notice = page.getByText('Loading the rest of labelflow');
    await expect(notice).toBeVisible();
    await expect(page.locator('[data-flow]').first()).toBeVisible();

    await app.editor.focus();
    await page.keyboard.press('ControlOrMeta+Home');
    await page.keyboard.insertText('1^New +^Newer 0; ');
    await expect(page.locator('[data-node="New"]')).toBeVisible();
    await expect(page.locator('[data-flow="New->Newer"]')).toBeVisible();

    release();
    await app.settled();
    await expect(notice).toHaveCount(0);
    await expect(page.locator('.position, [data-style="correlation"]')).not.toHaveCount(0);
  });
}

test('on a phone, the graph stays put when the toggles arrive', async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  const release = await holdBack(page, /assets\/engine/);
  await page.goto(app.url);
  await expect(page.locator('[data-flow]').first()).toBeVisible();
  await expect(app.editor).toBeVisible();
  await page.evaluate(() => document.fonts.ready);
  const top = async () => (await page.locator('.stage').boundingBox()).y;
  const before = await top();
  release();
  await expect(page.locator('.position').first()).toBeVisible();
  expect(Math.abs((await top()) - before)).toBeLessThan(8);
});

test('a question that waits for the engine outlives a worker that is ended', async ({
  app,
  page,
}) => {
  await page.addInitScript(() => {
    const { Worker } = window;
    window.Worker = class extends Worker {
      constructor(...setup) {
        super(...setup);
        window.lastWorker = this;
      }
    };
  });
  const release = await holdBack(page, /assets\/engine/);
  await page.goto(app.url);
  await expect(page.locator('[data-flow]').first()).toBeVisible();
  await page.evaluate(() => window.lastWorker.dispatchEvent(new Event('error')));
  release();
  await expect(page.locator('.position').first()).toBeVisible();
});

test('an engine that did not arrive is reported, and fetched again', async ({ app, page }) => {
  await page.route(/assets\/engine/, (route) => route.abort());
  await app.open('let id = \\a. a in id 1^A +^B 0');
  const panel = await app.panel('Types');
  await expect(panel.getByRole('alert')).toContainText('could not be loaded');
  await app.type('let id = \\a. a in id 1^Edited +^B 0');
  await expect(page.locator('[data-node="Edited"]')).toBeVisible();

  await page.unrouteAll();
  await panel.getByRole('button', { name: 'Try again' }).click();
  await expect(panel).toContainText('∀');
});

test('an editor that did not arrive is reported, above the text', async ({ app, page }) => {
  await page.route(/assets\/editor/, (route) => route.abort());
  await page.goto(`${app.url}#code=1%5EA`);
  await expect(page.locator('.editor').getByRole('alert')).toContainText('could not be loaded');
  await expect(page.locator('.editor')).toContainText('1^A');
});

test('the editor arrives even if no worker will start', async ({ app, page }) => {
  await page.addInitScript(() => {
    window.Worker = class {
      constructor() {
        throw new Error('refused');
      }
    };
  });
  await app.open('1^A');
  await expect(page.locator('.stage').getByRole('alert')).toContainText('would not start a worker');
  await app.expectText('1^A');
});
