// The main paths through the page, in WebKit.

import { unlabelled } from './app.js';
import { test as base, expect } from './harness.js';
import { builtLessons } from './student.js';
import { KEYS, startWebKit } from './webdriver.js';

const test = base.extend({
  webKit: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const webKit = await startWebKit();
      await use(webKit);
      await webKit.close();
    },
    { scope: 'worker', timeout: 120_000 },
  ],

  tab: async ({ webKit, site }, use) => {
    const all = (selector, key) =>
      webKit.evaluate(
        (selector, key) =>
          [...document.querySelectorAll(selector)].map((it) =>
            key ? it.dataset[key] : it.textContent,
          ),
        selector,
        key ?? '',
      );
    const settled = () =>
      expect.poll(() => all('.workbench:has(.cm-content)', 'busy')).toEqual(['false']);
    await use({
      ...webKit,
      settled,
      async open(address) {
        await webKit.goto('about:blank');
        await webKit.goto(site.url + address);
        await settled();
      },
      button: (name) => webKit.click(`//button[normalize-space()="${name}"]`),
      async replaceText(text) {
        await webKit.click('.cm-line');
        await webKit.press(`${KEYS.control}a`, ...text);
      },
      expectFlows: (...flows) => expect.poll(() => all('[data-flow]', 'flow')).toEqual(flows),
      expectText: (selector, text) =>
        expect.poll(async () => (await all(selector)).join('\n')).toContain(text),
      all,
    });
  },
});

test('a program is drawn, stepped, edited and kept', async ({ tab }) => {
  await tab.open('#example=closures');
  await tab.expectFlows('L1->L3', 'L2->L4');
  await tab.button('Restart');
  await tab.expectFlows();
  await tab.press(KEYS.pageDown);
  await expect.poll(() => tab.all('[data-step]', 'step')).toEqual(['1']);
  await tab.replaceText('1^Mine +^Use 2');
  await tab.expectFlows('Mine->Use');
  await tab.settled();
  await tab.reload();
  await tab.expectFlows('Mine->Use');
  await tab.settled();
  await tab.replaceText('let x = in 0');
  await expect.poll(() => tab.all('[data-diagnostic]', 'diagnostic')).toEqual(['syntax']);
  const line = (selector) => getComputedStyle(document.querySelector(selector)).textDecorationStyle;
  expect(await tab.evaluate(line, '.cm-lintRange-error')).toBe('wavy');
  expect(await tab.evaluate(line, '.term')).toBe('dotted');
});

test('a question has arrows and a tree, and the map opens', async ({ tab }) => {
  await tab.open(`#code=${encodeURIComponent(unlabelled('map'))}`);
  await tab.button('n * 100');
  await tab.expectText('.figure-question', 'n * 100');
  await expect.poll(async () => (await tab.all('.arrows .real')).length).toBe(3);
  await tab.button('Whole program');
  await tab.expectText('[data-node]', 'twice');
});

test('the panels answer, and a toggle annotates', async ({ tab }) => {
  await tab.open('#example=two-locks');
  await tab.expectText('.race-list', 'lock');
  await tab.open('#example=closures');
  await tab.button('Compare');
  await tab.expectText('.compare', 'universal');
  await tab.button('Flows');
  await tab.click('.position');
  await tab.expectText('.cm-line', 'exists');
});

test("the deepest nesting fits this browser's stack", async ({ tab }) => {
  await tab.open(`?embed#code=${'('.repeat(500)}1^A${')'.repeat(500)}%20%2B^B%200`);
  await tab.expectFlows('A->B');
});

test('an exercise is solved', async ({ tab }) => {
  const isEdit = (exercise) => exercise.solution.Program;
  const { name, exercises } = builtLessons().find((lesson) => lesson.exercises.some(isEdit));
  await tab.open(`tutorial/${name}/`);
  await tab.click(`[data-exercise="${exercises.find(isEdit).id}"] button.primary`);
  await tab.settled();
  await tab.button('Check');
  await tab.expectText('.feedback', 'Not quite.');
  await tab.button('Fill in a solution');
  await tab.button('Check');
  await tab.expectText('.feedback', 'Right.');
});
