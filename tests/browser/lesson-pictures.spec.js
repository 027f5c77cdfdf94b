// Whether a lesson can be read on a laptop and on a phone.

import { expect, test } from './harness.js';
import { builtLessons, Student } from './student.js';

/** The camera pans rather than go below this. */
const LEAST_SCALE = 0.92;

/** The scale of the graph, and the parts of it that its viewport cuts. */
function measure(viewport) {
  const room = viewport.getBoundingClientRect();
  const isCut = (part) => {
    const { left, top, right, bottom } = part.getBoundingClientRect();
    return left < room.left || top < room.top || right > room.right || bottom > room.bottom;
  };
  const cut = [...viewport.querySelectorAll('svg :is(text, [data-node])')].filter(isCut);
  const scale = viewport.querySelector('svg').getScreenCTM().a;
  return { scale, cut: cut.map((part) => part.textContent), below: room.bottom > innerHeight };
}

/** The visible text, outside the drawing, that is set smaller than 11 px. */
function smallPrint() {
  const hasText = (it) => [...it.childNodes].some((node) => node.data?.trim());
  const isSmall = (it) => Number.parseFloat(getComputedStyle(it).fontSize) < 11;
  const all = [...document.querySelectorAll('body :not(svg *)')];
  return all
    .filter((it) => hasText(it) && it.checkVisibility() && isSmall(it))
    .map((it) => `${it.parentElement.className} ${it.tagName}: ${it.textContent}`);
}

/** Makes each program of a lesson live in turn. */
async function eachProgram(app, visit) {
  const blocks = app.page.locator('.example, .exercise');
  for (let index = 0; index < (await blocks.count()); index++) {
    const block = blocks.nth(index);
    if (index > 0) await block.getByRole('button', { name: /Try it|Start the exercise/ }).click();
    const shown = block
      .locator('[data-node], .rewritten .listing')
      .or(block.getByText('about real runs'));
    await expect(shown.first()).toBeVisible();
    if (await block.locator('.workbench').count()) await app.settled();
    await visit(block, index);
  }
}

for (const { name } of builtLessons()) {
  test(`every picture of ${name} fits whole on a laptop`, async ({ app, page }) => {
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await new Student(app).open(name);
    await eachProgram(app, async (block, index) => {
      for (const viewport of await block.locator('.figure-viewport').all()) {
        const { scale, ...rest } = await viewport.evaluate(measure);
        expect.soft(rest, `program ${index + 1}`).toEqual({ cut: [], below: false });
        expect.soft(scale, `program ${index + 1}`).toBeGreaterThan(LEAST_SCALE - 0.001);
      }
      const isCut = (it) => it.scrollHeight > it.clientHeight + 1;
      for (const text of await block.locator('.diagnostics, .stepper-step').all()) {
        expect.soft(await text.evaluate(isCut), `text of program ${index + 1}`).toBe(false);
      }
    });
  });
}

test('a lesson opens on its step, with its pins', async ({ app, page }) => {
  const student = new Student(app);
  await student.open('self-loops');
  await expect(page.locator('[data-step]')).toContainText('has no partner');
  await student.open('subtyping');
  await app.button('Try it').first().click();
  await expect(page.locator('[data-node="g.arg"]')).toBeVisible();
});

test('a question about real runs shows no graph until it is answered', async ({ app, page }) => {
  const student = new Student(app);
  await student.open('labels');
  await student.start('predict');
  await expect(page.locator('[data-node]')).toHaveCount(0);
  await student.solve(builtLessons()[0].exercises[0]);
  await app.expectFlows('B->Sum', 'B->Test', 'C->Test');
});

for (const [width, height] of [
  [1366, 768],
  [390, 844],
]) {
  test(`no text is smaller than 11 px: ${width} wide`, async ({ app, page }) => {
    await page.setViewportSize({ width, height });
    await app.visit('example=closures&step=4');
    for (const panel of ['Flows', 'Compare', 'Types', 'Constraints', 'Run']) {
      await app.panel(panel);
      expect.soft(await page.evaluate(smallPrint), panel).toEqual([]);
    }
    for (const name of ['flow-graphs', 'copying', 'escapes', 'locks']) {
      await new Student(app).open(name);
      await eachProgram(app, async () => {
        expect.soft(await page.evaluate(smallPrint), name).toEqual([]);
      });
    }
  });
}
