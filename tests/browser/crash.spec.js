// Real traps in the two Wasm modules. Neither module's code is changed: one is made to panic, and the
// other to run out of memory.

import { test } from '@playwright/test';
import { App } from './app.js';
import { expect } from './harness.js';
import { serve } from './server.js';
import { BROKEN_STORAGE } from './storage.js';
import { builtLessons, Student } from './student.js';

const MINE = '1^Mine +^Use 0';

let site;
test.beforeAll(async () => {
  site = await serve();
});
test.afterAll(() => site.close());

/**
 * In the page: refuses to draw a node named `Fatal`, so many times. Yew panics at
 * that, and a panic is a trap.
 */
function refuseFatalNodes(times) {
  window.refusals = times;
  const { setAttribute } = Element.prototype;
  Element.prototype.setAttribute = function (name, value) {
    if (name === 'data-node' && value === 'Fatal' && window.refusals-- > 0) throw new Error('no');
    setAttribute.call(this, name, value);
  };
}

/** Lets a module's memory grow by only 4 MiB, so that it traps when it needs more. */
function withLittleMemory(module) {
  let at = 8;
  const number = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value += (module[at] & 127) << shift;
      if (module[at++] < 128) return value;
    }
  };
  const MEMORY_SECTION = 5;
  for (;;) {
    const [start, id, size] = [at, module[at++], number()];
    const end = at + size;
    if (id === MEMORY_SECTION) {
      const [count, , least] = [number(), number(), number()];
      const twoBytes = (pages) => [(pages & 127) | 128, pages >> 7];
      const HAS_MAXIMUM = 1;
      const body = [count, HAS_MAXIMUM, ...twoBytes(least), ...twoBytes(least + 64)];
      const section = Buffer.from([id, body.length, ...body]);
      return Buffer.concat([module.subarray(0, start), section, module.subarray(end)]);
    }
    at = end;
  }
}

function limitMemory(page, name) {
  return page.route(new RegExp(`assets/${name}-.*wasm`), async (route) => {
    const body = withLittleMemory(await (await route.fetch()).body());
    await route.fulfill({ body, contentType: 'application/wasm' });
  });
}

/** A short program whose analysis needs much memory. */
const HUNGRY = `let x0 = 1 in ${Array.from(
  { length: 15 },
  (_, n) => `let x${n + 1} = (x${n}, x${n}) in`,
).join(' ')} [x15, x15, x15, x15]`;

const PLACES = {
  'the playground': (app) => app.open(),
  'an exercise': async (app) => {
    await new Student(app).open('escapes');
    await new Student(app).start('repair');
    await app.settled();
  },
  'an embed': async (app) => {
    await app.page.goto(`${app.url}?embed#example=identity`);
    await app.settled();
  },
};

/** Opens a place, and gives the errors that the page throws. */
async function visit(page, open) {
  const [app, errors] = [new App(page, site.url), []];
  page.on('pageerror', ({ name, message }) => errors.push(`${name}: ${message}`));
  await open(app);
  return { app, errors };
}

/** As `App.type`, but a page that has given up never settles. */
async function typeFatal(app) {
  await app.settled();
  await app.editor.press('ControlOrMeta+a');
  await app.page.keyboard.insertText('1^Fatal +^Use 0');
}

const TRAP = 'RuntimeError: unreachable';

for (const [place, open] of Object.entries(PLACES)) {
  for (const storage of ['working', 'blocked']) {
    test.describe(`in ${place}, with storage ${storage}`, () => {
      test.beforeEach(({ page }) => page.addInitScript(BROKEN_STORAGE[storage] ?? ''));

      test("the page's module traps, and comes back with the text", async ({ page }) => {
        await page.addInitScript(refuseFatalNodes, 1);
        const { app, errors } = await visit(page, open);
        await page.getByRole('combobox', { name: 'Analysis' }).selectOption('copy');
        await typeFatal(app);
        await expect(page.getByRole('alert')).toContainText('has started again');
        await app.expectFlows('Fatal->Use');
        await app.settled();
        await expect(page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('copy');
        await expect(app.button('Check')).toHaveCount(place === 'an exercise' ? 1 : 0);

        await page.keyboard.type(' +^More 1');
        await app.expectText('1^Fatal +^Use 0 +^More 1');
        await expect.poll(() => page.workers().length).toBe(1);
        expect(errors).toEqual([TRAP]);
        if (storage === 'blocked' || place === 'an embed') return;
        await page.reload();
        if (place === 'an exercise') await new Student(app).start('repair');
        await app.expectText('1^Fatal +^Use 0 +^More 1');
      });

      test('the engine traps, and the next edit is answered', async ({ page }) => {
        await limitMemory(page, 'engine');
        const { app, errors } = await visit(page, open);
        await app.type(HUNGRY);
        const alert = page.locator('.stage').getByRole('alert');
        await expect(alert).toContainText(`broke down (${TRAP}) and has been replaced`);
        await app.expectText(HUNGRY);
        await app.type(MINE);
        await app.expectFlows('Mine->Use');
        expect(errors).toEqual([]);
      });
    });
  }

  test(`in ${place}, a text that always traps ends in a plain field`, async ({ page }) => {
    await page.addInitScript(refuseFatalNodes, 1000);
    const { app, errors } = await visit(page, open);
    await typeFatal(app);
    await expect(page.getByRole('alert')).toContainText('keeps breaking down');
    await expect(app.editor).toHaveValue('1^Fatal +^Use 0');
    expect(errors).toEqual([TRAP, TRAP, TRAP]);
    await app.editor.fill(MINE);
    await app.button('Start again').click();
    await app.expectFlows('Mine->Use');
    await expect(page.getByRole('alert')).toHaveCount(0);
  });
}

test('if the page traps each time that it opens, the draft can be saved and changed', async ({
  page,
}) => {
  const source = '1^Stored +^Use 0';
  await page.addInitScript((source) => {
    const draft = { version: 1, id: 'a', saved: 1, source, analysis: 'cfl' };
    localStorage.setItem('labelflow.draft.a', JSON.stringify(draft));
    const { createElement } = Document.prototype;
    Document.prototype.createElement = function (name) {
      if (name === 'header' && !window.isMended) throw new Error('no');
      return createElement.call(this, name);
    };
  }, source);
  const { app } = await visit(page, () => page.goto(site.url));
  await expect(page.getByRole('alert')).toContainText('keeps breaking down');
  await expect(app.editor).toHaveValue(source);
  const saved = page.waitForEvent('download');
  await app.button('Save the text').click();
  expect((await (await (await saved).createReadStream()).toArray()).join('')).toBe(source);
  await page.evaluate(() => Object.assign(window, { isMended: true }).isMended);
  await app.editor.fill(MINE);
  await app.button('Start again').click();
  await app.expectFlows('Mine->Use');
});

test('ticks, and progress that is only in memory, outlast a trap', async ({ page }) => {
  await page.addInitScript(BROKEN_STORAGE.blocked);
  await page.addInitScript(refuseFatalNodes, 1);
  const { app, errors } = await visit(page, (app) => new Student(app).open('labels'));
  const [student, [exercise]] = [new Student(app), builtLessons()[0].exercises];
  await student.start(exercise.id);
  await student.solve(exercise);
  await typeFatal(app);
  await expect(page.getByRole('alert')).toContainText('has started again');
  await app.expectFlows('Fatal->Use');
  await expect(page.getByRole('checkbox', { checked: true })).toHaveCount(
    exercise.solution.Pairs.length,
  );
  await page.getByRole('link', { name: 'Contents' }).click();
  await expect(page.getByText(/^1 of \d+ finished/)).toBeVisible();
  expect(errors).toEqual([TRAP]);
});
