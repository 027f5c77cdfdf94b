// From the page as it was written to the live one, with each part held back in turn.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible } from './accessibility.js';
import { expect, test } from './harness.js';
import { holdBack } from './network.js';
import { ROOT } from './server.js';
import { builtLessons, Student } from './student.js';

const example = (name) => readFileSync(join(ROOT, `www/examples/${name}.lf`), 'utf8').trimEnd();

/** Where the page's landmarks, the graph's names and the program's coloured words are. */
function places(page) {
  const selector =
    'h1, .prose, .exercise, .editor, .stage, .panels, .position, [data-flow], [data-node] text, ' +
    '.editor .token-keyword, .editor .token-label';
  return page.evaluate(async (selector) => {
    await document.fonts.ready;
    return [...document.querySelectorAll(selector)].map((element) => {
      const { x, y } = element.getBoundingClientRect();
      return { what: `${element.tagName}.${element.classList[0]}`, x, y };
    });
  }, selector);
}

for (const [width, height] of [
  [1366, 768],
  [1920, 1080],
  [390, 844],
]) {
  test(`nothing jumps as a page comes to life, ${width} wide`, async ({ app, page }) => {
    await page.setViewportSize({ width, height });
    for (const address of ['', 'tutorial/labels/', 'tutorial/packages/', 'tutorial/locks/']) {
      const release = await holdBack(page, /\.wasm/);
      await page.goto(app.url + address);
      const written = await places(page);
      release();
      await app.settled();
      const live = await places(page);
      expect(live.map(({ what }) => what)).toEqual(written.map(({ what }) => what));
      const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
      const moved = live.filter((place, index) => distance(place, written[index]) > 1.5);
      expect(moved, address).toEqual([]);
    }
  });
}

test('no key is lost while the page, the editor and the engine arrive', async ({ app, page }) => {
  const releases = [];
  for (const part of ['page', 'editor', 'engine']) {
    releases.push(await holdBack(page, new RegExp(`assets/${part}-`)));
  }
  await page.goto(app.url);
  await app.editor.click();
  await page.keyboard.press('ControlOrMeta+Home');
  let typed = '';
  const typeUntil = async (selector) => {
    do {
      const key = String(typed.length % 10);
      typed += key;
      await page.keyboard.type(key);
    } while ((await page.locator(selector).count()) === 0);
  };
  await page.keyboard.type('1^N');
  for (const [index, arrival] of ['[data-live]', '.cm-editor', '[data-node^="N0"]'].entries()) {
    await typeUntil('body');
    releases[index]();
    if (index === 2) await page.keyboard.type(' +^M 0; ').then(() => page.waitForSelector(arrival));
    else await typeUntil(arrival);
  }
  await app.expectText(`1^N${typed} +^M 0; ${example('closures')}`);
  await app.expectFlows('L1->L3', 'L2->L4', `N${typed}->M`);
  await page.reload();
  await app.expectFlows('L1->L3', 'L2->L4', `N${typed}->M`);
});

test('no key is lost in a lesson that is turned to in place', async ({ app, page }) => {
  await new Student(app).open('labels');
  await app.settled();
  // Types as soon as the next lesson is written, which is before it is live.
  await page.evaluate(() => {
    const watcher = new MutationObserver(() => {
      watcher.disconnect();
      document.querySelector('.editor textarea').focus();
      document.execCommand('selectAll');
      document.execCommand('insertText', false, '1^Early +^Use 0');
    });
    watcher.observe(document.body, { childList: true });
  });
  await page.getByRole('link', { name: 'Next' }).dispatchEvent('click');
  await app.expectFlows('Early->Use');
  await app.settled();
  await page.keyboard.type('1');
  await app.expectText('1^Early +^Use 01');
});

test('a click in the written program puts the cursor where it points', async ({ app, page }) => {
  await holdBack(page, /\.wasm/);
  await page.goto(app.url);
  await page.evaluate(() => document.fonts.ready);
  const label = await page.locator('.token-label', { hasText: '^L4' }).boundingBox();
  await page.mouse.click(label.x + label.width, label.y + label.height / 2);
  await page.keyboard.type('x');
  await expect(app.editor).toHaveValue(example('closures').replace('^L4', '^L4x'));
});

test('a character that is half typed holds the written page until it is whole', async ({
  app,
  page,
}) => {
  const release = await holdBack(page, /assets\/page-/);
  await page.goto(app.url);
  await app.editor.fill('1');
  const keyboard = await page.context().newCDPSession(page);
  await keyboard.send('Input.imeSetComposition', { text: '^', selectionStart: 1, selectionEnd: 1 });
  release();
  // The views are drawn by the time that they start a worker.
  await expect.poll(() => page.workers().length).toBe(1);
  await expect(page.locator('[data-live]')).toHaveCount(0);
  await page.keyboard.insertText('^');
  await page.keyboard.type('A +^B 0');
  await app.expectText('1^A +^B 0');
});

test('a click that begins on the written page is not lost to the live one', async ({
  app,
  page,
}) => {
  // The page waits only so long for a press to end, and a busy machine must not use that up.
  await page.addInitScript(() => {
    const now = performance.now.bind(performance);
    performance.now = () => window.stoppedAt ?? now();
  });
  const release = await holdBack(page, /assets\/page-/);
  await page.goto(app.url);
  await app.button('Restart').hover();
  await page.evaluate(() => Object.assign(window, { stoppedAt: performance.now() }).stoppedAt);
  await page.mouse.down();
  release();
  await expect.poll(() => page.workers().length).toBe(1);
  await page.mouse.up();
  await page.evaluate(() => delete window.stoppedAt);
  await expect(page.locator('[data-step]')).toHaveAttribute('data-step', '0');
});

test('what is pressed and chosen too early happens, in order', async ({ app, page }) => {
  const release = await holdBack(page, /\.wasm/);
  await page.goto(app.url);
  await expectAccessible(page);
  await app.editor.fill('1^Mine +^Use 0');
  await page.getByRole('combobox', { name: 'Examples' }).selectOption('identity');
  await page.getByRole('tab', { name: 'Types' }).click();
  release();
  await expect(page.getByRole('tabpanel')).toContainText('∀a b[a ≤ b]');
  await app.expectText(example('identity'));
  await app.button('Return to it').click();
  await app.expectText('1^Mine +^Use 0');
});

test('the first graph steps before the engine arrives, and an edit waits for it', async ({
  app,
  page,
}) => {
  const release = await holdBack(page, /assets\/engine/);
  await page.goto(app.url);
  await app.alive();
  await app.button('Restart').click();
  await app.expectFlows();
  await app.button('End').click();
  await app.expectFlows('L1->L3', 'L2->L4');
  const notice = page.getByText('Loading the rest of labelflow');
  await expect(notice).toHaveCount(0);

  await app.editor.fill('1^New +^Newer 0');
  await expect(notice).toBeVisible();
  release();
  await app.expectFlows('New->Newer');
  await expect(notice).toHaveCount(0);
});

test('a worker that is slow to start is left to warm up', async ({ app, page }) => {
  await page.addInitScript(() => {
    const { createObjectURL } = URL;
    const dawdle = 'for (const end = Date.now() + 700; Date.now() < end; );';
    URL.createObjectURL = (blob) => createObjectURL(new Blob([dawdle, blob], { type: blob.type }));
  });
  let workers = 0;
  page.on('worker', () => workers++);
  await app.open();
  expect(workers).toBe(1);
});

test("on a phone, a link's graph stays put when the toggles arrive", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    const released = new Promise((resolve) => Object.assign(window, { release: resolve }));
    const kinds = new Set();
    // The engine, the graph's question and the check pass. The toggles are asked for later.
    Worker.prototype.postMessage = function (message) {
      if (message instanceof Uint8Array) kinds.add(message[0]);
      if (kinds.size <= 2) postMessage.call(this, message);
      else released.then(() => postMessage.call(this, message));
    };
  });
  await page.goto(`${app.url}#code=${encodeURIComponent(`${example('closures')} `)}`);
  await expect(page.locator('.packages.awaited')).toBeVisible();
  await expect(page.locator('.cm-editor')).toBeVisible();
  await page.evaluate(() => document.fonts.ready);
  const top = async () => (await page.locator('.stage').boundingBox()).y;
  const before = await top();
  await page.evaluate(() => window.release());
  await expect(page.locator('.position').first()).toBeVisible();
  expect(Math.abs((await top()) - before)).toBeLessThan(8);
});

const draft = (storage) => (page) =>
  page.addInitScript((storage) => {
    const source = '1^Mine +^Use 0';
    const record = { version: 1, id: 'a', saved: 1, source, analysis: 'cfl' };
    window[storage].setItem('labelflow.draft.a', JSON.stringify(record));
  }, storage);

const OTHER_PROGRAMS = {
  'a link': ['#code=1%5EMine%20%2B%5EUse%200'],
  'an embed': ['?embed#code=1%5EMine%20%2B%5EUse%200'],
  'a draft': ['', draft('localStorage')],
  "this tab's draft": ['', draft('sessionStorage')],
  'an edit to a lesson': [
    'tutorial/labels/',
    async (_, app) => {
      await new Student(app).open('labels');
      await app.type('1^Mine +^Use 0');
    },
  ],
};

for (const [name, [address, arrange]] of Object.entries(OTHER_PROGRAMS)) {
  test(`a visitor with ${name} is not shown another program first`, async ({ app, page }) => {
    await arrange?.(page, app);
    const release = await holdBack(page, /assets\/labelflow-\w+\.js/);
    await page.goto(app.url + address, { waitUntil: 'commit' });
    await expect(page.locator('[data-seed]')).toBeAttached();
    await expect(page.locator('body')).toHaveCSS('margin', '0px');
    await expect(page.locator('.workbench, .workbench *').filter({ visible: true })).toHaveCount(0);
    release();
    await app.expectText('1^Mine +^Use 0');
    await expect(page.locator('[data-node="Mine"]')).toBeVisible();
  });
}

test('a chosen theme holds from the first paint', async ({ app, page }) => {
  await page.addInitScript(() => localStorage.setItem('labelflow.theme', 'dark'));
  await page.route(/\.wasm/, (route) => route.abort());
  await page.goto(`${app.url}tutorial/labels/`);
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test.describe('with scripts off', () => {
  test.use({ javaScriptEnabled: false });

  test('every lesson has its address, title, prose and graph', async ({ app, page }) => {
    await page.goto(app.url);
    await expect(page.locator('[data-node="L1"]')).toBeVisible();
    await page.getByRole('link', { name: 'Tutorial' }).click();
    await page.getByRole('link', { name: 'Begin' }).click();
    const lessons = builtLessons();
    for (const lesson of lessons) {
      await expect(page).toHaveURL(`${app.url}tutorial/${lesson.name}/`);
      await expect(page).toHaveTitle(`${lesson.title} · labelflow`);
      const prose = lesson.blocks.flatMap((block) => block.Prose ?? block.Exercise?.ask ?? []);
      const paragraphs = prose.join('').match(/<p>/g).length;
      await expect(page.locator('.prose p').filter({ visible: true })).toHaveCount(paragraphs);
      await expect(page.locator('.live [data-node]').first()).toBeVisible();
      await expect(page.getByRole('button', { name: 'Start the exercise' })).toHaveCount(0);
      if (lesson !== lessons.at(-1)) await page.getByRole('link', { name: 'Next' }).click();
    }
  });
});

test('a page whose Wasm did not arrive says so, and keeps what is typed', async ({ app, page }) => {
  await page.route(/assets\/page-/, (route) => route.abort());
  await page.goto(app.url);
  await app.editor.fill('1^Kept');
  await expect(page.getByRole('alert')).toContainText('could not start');
  await expect(app.editor).toHaveValue('1^Kept');
});

test('an engine that did not arrive is reported, and fetched again', async ({ app, page }) => {
  await page.route(/assets\/engine/, (route) => route.abort());
  await app.open('let id = \\a. a in id 1^A +^B 0');
  const stage = page.locator('.stage');
  await expect(stage.getByRole('alert')).toContainText('could not be loaded');
  await page.unrouteAll();
  await stage.getByRole('button', { name: 'Try again' }).click();
  await app.expectFlows('A->B');
});

test('an editor that did not arrive is reported, and typing still works', async ({ app, page }) => {
  await page.route(/assets\/editor/, (route) => route.abort());
  await page.goto(`${app.url}#code=${encodeURIComponent('1^A // <b>')}`);
  await expect(page.locator('.editor').getByRole('alert')).toContainText('could not be loaded');
  await expect(page.locator('.editor-lines')).toHaveText('1^A // <b>');
  await app.editor.fill('1^A +^B 0');
  await app.expectFlows('A->B');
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
