// Other people's devices: zoom, high contrast, keyboards and touch.

import { expectAccessible } from './accessibility.js';
import { unlabelled } from './app.js';
import { expect, test } from './harness.js';
import { builtLessons, Student } from './student.js';

/** In the page: the controls that another one covers, or that lie outside the page's width. */
function coveredControls() {
  const controls = [...document.querySelectorAll('a, button, select, input')];
  const boxes = controls
    .filter((it) => it.checkVisibility() && it.closest('header, .figure-tools, .stepper-controls'))
    .filter((it) => !it.closest('.markers'))
    .map((it) => [it.textContent.slice(0, 20), it.getBoundingClientRect()]);
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1.5 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5;
  const isCovered = (box) => boxes.some(([, other]) => other !== box && overlap(box, other));
  return boxes.filter(([, box]) => isCovered(box) || box.right > innerWidth).map(([name]) => name);
}

for (const zoom of [1.25, 1.5, 2, 3, 4]) {
  test(`at ${zoom * 100}% the editor and the graph keep their size, and no control is covered`, async ({
    app,
    page,
  }) => {
    for (const address of ['', '?embed#example=closures', 'tutorial/packages/']) {
      // A frame keeps the height that its page gives it.
      const tall = address.startsWith('?embed') ? 640 : Math.round(650 / zoom);
      await page.setViewportSize({ width: Math.round(1366 / zoom), height: tall });
      await page.goto(app.url + address);
      await app.settled();
      const height = async (selector) => (await page.locator(selector).boundingBox()).height;
      const line = await page
        .locator('.cm-scroller')
        .evaluate((it) => getComputedStyle(it).lineHeight);
      expect((await height('.cm-editor')) / Number.parseFloat(line), address).toBeGreaterThan(4);
      expect(await height('.figure-viewport'), address).toBeGreaterThan(150);
      expect(await page.evaluate(coveredControls), address).toEqual([]);
      const overflow = await page.locator('html').evaluate((it) => it.scrollWidth - it.clientWidth);
      expect(overflow, address).toBe(0);
    }
  });
}

for (const colorScheme of ['light', 'dark']) {
  test(`in ${colorScheme} high contrast, what is lit or chosen can be told apart`, async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ colorScheme, forcedColors: 'active' });
    await app.open();
    await app.button('Restart').click();
    await app.button('Step').click();
    const paint = (element) => element.evaluate((it) => getComputedStyle(it).backgroundColor);
    const paper = await paint(page.locator('body'));
    const expectMarked = async (marked, plain) => {
      expect(await paint(marked)).not.toMatch(/^rgba.*, 0\)$/);
      expect([paper, await paint(plain)]).not.toContain(await paint(marked));
    };
    await expectMarked(page.locator('.lit').first(), page.locator('.cm-line').first());
    const tab = (name) => page.getByRole('tab', { name });
    await expectMarked(tab('Flows'), tab('Compare'));
    await expectMarked(app.button('Focus'), app.button('Whole program'));
    await page.locator('.position').first().click();
    await expect(page.locator('.position').first()).toHaveAttribute('aria-pressed', 'false');
    const position = (pressed) => page.locator(`.position[aria-pressed=${pressed}]`).first();
    await expectMarked(position(true), position(false));

    await app.open(unlabelled('map'));
    await expect(page.locator('.ring.real').first()).toHaveCSS('outline-style', 'dotted');
    await expect(page.locator('.ring.asked').first()).toHaveCSS('outline-style', 'solid');
  });
}

/** Presses a key as a layout would report it: `key` is its sign, and `place` its Latin letter. */
async function press(page, key, place, modifiers) {
  const session = await page.context().newCDPSession(page);
  const code = /\d/.test(place) ? `Digit${place}` : `Key${place}`;
  const event = { key, code, windowsVirtualKeyCode: place.charCodeAt(0), modifiers };
  for (const type of ['rawKeyDown', 'keyUp']) {
    await session.send('Input.dispatchKeyEvent', { type, ...event });
  }
}
const [CTRL, META, SHIFT] = [2, 4, 8];

for (const [platform, command, written] of [
  ['Win32', CTRL, 'Ctrl+Z'],
  ['Linux x86_64', CTRL, 'Ctrl+Z'],
  ['MacIntel', META, '⌘Z'],
]) {
  for (const [layout, z, i] of [
    ['Latin', 'z', 'i'],
    ['Russian', 'я', 'ш'],
  ]) {
    test(`the shortcuts work on ${platform} with a ${layout} layout`, async ({ app, page }) => {
      await page.addInitScript((value) => {
        Object.defineProperty(navigator, 'platform', { value });
      }, platform);
      await app.open('1^A +^B 2');
      await app.editor.click();
      await page.keyboard.insertText(' + 3');
      for (const focused of [app.editor, app.button('Restart')]) {
        await focused.focus();
        await press(page, z, 'Z', command);
        await app.expectText('1^A +^B 2');
        await press(page, z.toUpperCase(), 'Z', command + SHIFT);
        await app.expectText('1^A +^B 2 + 3');
      }
      await app.editor.focus();
      await press(page, i, 'I', command);
      await expect(page.locator('.description')).toBeVisible();
      await app.button('Edit').click();
      await expect(page.locator('.menu-entries')).toContainText(`Undo ${written}`);
    });
  }
}

test('the key for 0 fits the graph on a layout with other digits', async ({ app, page }) => {
  await app.open();
  const pane = page.locator('.figure-viewport');
  await pane.press('+');
  await expect(pane).toHaveClass(/moved/);
  await press(page, '۰', '0', 0);
  await expect(pane).not.toHaveClass(/moved/);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  /** Draws fingers up the middle of the graph, and gives how far the page and the graph moved. */
  async function swipe(page, fingers) {
    const pane = page.locator('.figure-viewport');
    await pane.evaluate((it) => it.scrollIntoView({ block: 'end' }));
    const where = () => pane.evaluate((it) => [scrollY, it.firstChild.viewBox.baseVal.y]);
    const [before, { x, y, width, height }] = [await where(), await pane.boundingBox()];
    const screen = await page.context().newCDPSession(page);
    for (let moment = 0; moment <= 30; moment++) {
      const at = (offset, id) => ({
        x: x + width / 2 + offset,
        y: y + height - 20 - moment * 5,
        id,
      });
      const type = moment === 0 ? 'touchStart' : 'touchMove';
      await screen.send('Input.dispatchTouchEvent', { type, touchPoints: fingers.map(at) });
    }
    await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    const [pageMoved, graphMoved] = (await where()).map((now, at) => now - before[at]);
    return { pageMoved, graphMoved };
  }

  test('one finger scrolls a lesson past its graph, time after time', async ({ app, page }) => {
    await new Student(app).open('packages');
    await app.settled();
    for (let turn = 0; turn < 2; turn++) {
      const { pageMoved, graphMoved } = await swipe(page, [0]);
      expect(pageMoved).toBeGreaterThan(80);
      expect(graphMoved).toBe(0);
    }
  });

  test('two fingers move a tall graph, and one still scrolls the page', async ({ app, page }) => {
    await app.visit(`code=${encodeURIComponent(unlabelled('long'))}&ask=definitions`);
    const two = await swipe(page, [-40, 40]);
    expect(two.pageMoved).toBe(0);
    expect(two.graphMoved).toBeGreaterThan(80);
    const one = await swipe(page, [0]);
    expect(one.pageMoved).toBeGreaterThan(80);
    expect(one.graphMoved).toBe(0);
  });

  test("an exercise's graph stands above Check, and its verdict is seen", async ({ app, page }) => {
    const student = new Student(app);
    for (const { name, exercises } of builtLessons().slice(1, 4)) {
      await student.open(name);
      await student.start(exercises[0].id);
      const top = async (element) => (await element.boundingBox()).y;
      expect(await top(page.locator('.live'))).toBeLessThan(await top(app.button('Check')));
      await student.solve(exercises[0]);
    }
    await expectAccessible(page);
  });

  test('a verdict stays in sight when the workbench above it grows', async ({ app, page }) => {
    const [student, { name, exercises }] = [new Student(app), builtLessons()[1]];
    await student.open(name);
    await student.start(exercises[0].id);
    await student.solve(exercises[0]);
    await page.locator('.live').evaluate((live) => {
      document.documentElement.style.overflowAnchor = 'none';
      live.style.paddingBottom = '900px';
    });
    await expect(student.feedback).toBeInViewport({ ratio: 1 });
  });
});
