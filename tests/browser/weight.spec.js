// How much must be fetched before a graph shows.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, program, test } from './harness.js';
import { weigh } from './network.js';
import { ROOT } from './server.js';
import { builtLessons } from './student.js';

const lessons = builtLessons().map(({ name }) => name);

/** A lesson may open on a step of its own choosing. */
function openingOf(address) {
  const lesson = builtLessons().find(({ name }) => address.split(/[/#]/)[1] === name);
  const step = lesson?.blocks.find((block) => block.Example).Example.setup.picture.step;
  return Number.isInteger(step) ? `${step} /` : 'Done';
}

/** Something that each first program has. Only the calculus has labels after `^`. */
const markOf = (address) => (/ocaml/.test(address) ? 'type' : /in-c/.test(address) ? 'main' : '^');

const WRITTEN = {
  'the playground': [''],
  'a lesson': lessons.map((name) => `tutorial/${name}/`),
  'a lesson, by way of ?tutorial': lessons.map((name) => `?tutorial#${name}`),
};

for (const [name, addresses] of Object.entries(WRITTEN)) {
  test(`${name} shows its program and graph within 100 KB, with no Wasm`, async ({
    app,
    context,
  }) => {
    await context.route(/assets\/labelflow-\w+\.js|\.wasm/, (route) => route.abort());
    const weights = [];
    for (const address of addresses) {
      const page = await context.newPage();
      const fetched = weigh(page, app.url);
      await page.goto(app.url + address, { waitUntil: 'commit' });
      await expect(page.locator('[data-node]').first()).toBeVisible();
      await expect(page.locator('.editor-lines')).toContainText(markOf(address));
      await expect(page.locator('.stepper-place')).toContainText(openingOf(address));
      await page.evaluate(() => document.fonts.ready);
      const { files, kilobytes } = fetched();
      expect(files).toContain('.woff2');
      expect(kilobytes, files).toBeLessThanOrEqual(100);
      weights.push(kilobytes);
      await page.close();
    }
    console.log(`${name}: at most ${Math.max(...weights)} KB`);
  });
}

const code = (text) => `#code=${encodeURIComponent(text)}`;

/** Each with the parts of the engine that its picture must not need. */
const LINKS = {
  'a link': [`${code(program('core/closures'))}&analysis=copy`, 'answers|races|ocaml'],
  'an embed': ['?embed#example=list-of-locks', 'answers|ocaml|rarer'],
  'a link with no labels': [code('let x = ref 0 in fork (x := 1); !x'), 'graphs|ocaml|rarer'],
  'a link to OCaml': ['#example=hand-over-hand', 'graphs'],
};

for (const [name, [address, unneeded]] of Object.entries(LINKS)) {
  test(`${name} shows its graph within 1,100 KB`, { tag: '@release' }, async ({ app, page }) => {
    const blocked = new RegExp(`assets/(editor|extras|panels|c-|${unneeded})|\\.woff2`);
    await page.route(blocked, (route) => route.abort());
    const fetched = weigh(page, app.url);
    await page.goto(app.url + address);
    await expect(page.locator('[data-node]').first()).toBeVisible();
    const { files, kilobytes } = fetched();
    console.log(`${name}: ${kilobytes} KB`);
    expect(files).toMatch(/engine-\w+\.wasm/);
    expect(kilobytes, files).toBeLessThanOrEqual(1100);
  });
}

test('a question that needs the extras waits for them, and says so if they do not come', {
  tag: '@release',
}, async ({ app, page }) => {
  await page.route(/assets\/extras/, (route) => route.abort());
  await app.open(program('core/closures'));
  await app.expectFlows('L1->L3', 'L2->L4');
  await page.getByRole('tab', { name: 'Run' }).click();
  await expect(page.getByText('Check the connection').first()).toBeVisible();
  await page.unroute(/assets\/extras/);
  await app.button('Try again').first().click();
  await expect(page.getByRole('tabpanel')).toContainText('L1');
});

test('Ctrl+I is answered although the editor is redrawn while it waits', {
  tag: '@release',
}, async ({ app, page }) => {
  const extras = {};
  extras.promise = new Promise((resolve) => Object.assign(extras, { resolve }));
  await page.route(/assets\/extras/, (route) => extras.promise.then(() => route.continue()));
  await app.open('let x = ref 1 in !x');
  await app.editor.focus();
  await page.keyboard.press('ControlOrMeta+i');
  await page.setViewportSize({ width: 1200, height: 700 });
  await page.waitForFunction(() => new Promise((resolve) => setTimeout(resolve, 200, true)));
  extras.resolve();
  await expect(page.locator('.description')).toBeVisible();
});

test("the page's Wasm holds no engine", { tag: '@release' }, async () => {
  const holds = (module, text) =>
    readFileSync(join(ROOT, `target/bindings/${module}_bg.wasm`)).includes(text);
  // The places of panics tell which files a module was compiled from.
  for (const part of ['syntax/lower', 'shapes', 'constraints', 'solver', 'eval', 'races']) {
    expect([part, holds('engine', `core/src/${part}/`)]).toEqual([part, true]);
    expect([part, holds('page', `core/src/${part}/`)]).toEqual([part, false]);
  }
  expect(holds('engine', '/yew-')).toBe(false);
});
