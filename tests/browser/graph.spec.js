import { EXAMPLES } from './app.js';
import { expect, program, test } from './harness.js';

const node = (page, name) => page.locator(`[data-node="${name}"]`);
const litSource = async (page) =>
  (await page.locator('.cm-content .lit').allTextContents()).join('');

/** The pairs of nodes and texts that overlap, those cut off, and the smallest size of a name. */
function inspect(page) {
  return page.locator('.figure-viewport > svg').evaluate(async (svg) => {
    await document.fonts.ready;
    // Nodes glide to their places from those of the graph before.
    await Promise.allSettled(svg.getAnimations({ subtree: true }).map((move) => move.finished));
    const pane = svg.getBoundingClientRect();
    const parts = [...svg.querySelectorAll('[data-node], text:not([data-node] text)')].map(
      (part) => {
        const { left, right, top, bottom } = part.getBoundingClientRect();
        // A text's box includes its line spacing.
        const slack = part.tagName === 'text' ? (bottom - top) * 0.12 : 0;
        const name = part.dataset.node ?? part.textContent;
        return {
          name,
          left: left + 0.5,
          right: right - 0.5,
          top: top + slack,
          bottom: bottom - slack,
        };
      },
    );
    const meet = (a, b) =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const inside = (a) =>
      a.left >= pane.left && a.right <= pane.right && a.top >= pane.top && a.bottom <= pane.bottom;
    const name = svg.querySelector('[data-node] text');
    return {
      overlaps: parts.flatMap((a, at) =>
        parts
          .slice(0, at)
          .filter((b) => meet(a, b))
          .map((b) => `${a.name} ${b.name}`),
      ),
      cutOff: parts.filter((part) => !inside(part)).map((part) => part.name),
      size: Number(name.getAttribute('font-size')) * name.getScreenCTM().a,
    };
  });
}

test('every example fits a laptop screen, readable and with nothing overlapping', async ({
  app,
  page,
}) => {
  test.slow();
  for (const example of EXAMPLES) {
    await app.visit(`example=${example}`);
    const { overlaps, cutOff, size } = await inspect(page);
    expect.soft({ example, overlaps, cutOff }).toEqual({ example, overlaps: [], cutOff: [] });
    expect.soft(size, `the size of names in ${example}`).toBeGreaterThanOrEqual(11);
  }
});

test('Focus draws figure 1 as the paper does and says what it hides, and All hides nothing', async ({
  app,
  page,
}) => {
  await app.open(program('core/closures'));
  const drawn = await page.locator('[data-node]').count();
  expect(drawn).toBeLessThanOrEqual(16);
  for (const bracket of ['(i', ')i', '(j', ')j']) {
    await expect(
      page.locator('.figure-viewport text').getByText(bracket, { exact: true }),
    ).toBeVisible();
  }
  await expect(page.locator('[data-style=summary]')).toHaveCount(2);
  await expect(page.getByRole('list', { name: 'Legend' })).toContainText('summary');
  const [, shown, labels] = (await page.locator('.figure-note').textContent()).match(
    /(\d+) of the (\d+) labels/,
  );
  expect(Number(shown)).toBe(drawn);

  await app.tool('All');
  await expect(page.locator('[data-node]')).toHaveCount(Number(labels));
  expect((await inspect(page)).overlaps).toEqual([]);
  await app.expectFlows('L1->L3', 'L2->L4');
});

test('a rejected program shows its error at the unpack and its escape path on the graph', async ({
  app,
  page,
}) => {
  await app.open('0');
  await app.type(program('core/mismatched-flow'));
  const error = page.locator('[data-diagnostic=escape]');
  await expect(error).toBeVisible();
  await expect(page.locator('.cm-lintRange-error').first()).toContainText('unpack');
  await expect(node(page, 'y')).toHaveAttribute('data-tone', 'wrong');
  await expect(page.locator('[data-edge^="y->"]')).toHaveAttribute('data-tone', 'wrong');
  await expect(page.locator('[data-missed]')).toHaveCount(1);
  await app.button('Back').click();
  await expect(page.locator('[data-step]')).toContainText('unpack y = x is rejected');
});

test('the source and the graph light up together', async ({ app, page }) => {
  await app.open('let id = \\a. a in\n(id^i 1^L1 +^L3 0, id^j 2^L2 +^L4 0)');
  await node(page, 'L2').hover();
  await expect.poll(() => litSource(page)).toContain('L2');
  await page.locator('.figure-viewport text').getByText('(i', { exact: true }).hover();
  await expect.poll(() => litSource(page)).toBe('id^i');

  await page.locator('[data-flow="L1->L3"]').hover();
  await expect(node(page, 'L3')).toHaveAttribute('data-tone', 'lit');
  await expect(node(page, 'L4')).toHaveAttribute('data-tone', 'plain');

  await page.mouse.move(0, 0);
  await app.editor.focus();
  await page.keyboard.press('ControlOrMeta+Home');
  for (const _ of 'let id = \\a') await page.keyboard.press('ArrowRight');
  await expect(node(page, 'a')).toHaveAttribute('data-tone', 'lit');
  await expect(node(page, 'L3')).toHaveAttribute('data-tone', 'plain');
});

test('the mouse and the keys pan, zoom and fit', async ({ app, page }) => {
  await app.open(program('core/closures'));
  const place = () => node(page, 'p2').boundingBox();
  const fitted = await place();
  const grows = () =>
    expect.poll(async () => (await place()).width).toBeGreaterThan(fitted.width * 1.1);
  const fits = () => expect.poll(place).toEqual(fitted);

  await page.mouse.move(fitted.x, fitted.y);
  await page.mouse.down();
  await page.mouse.move(fitted.x + 50, fitted.y + 20, { steps: 3 });
  await page.mouse.up();
  expect(Math.abs((await place()).x - fitted.x - 50)).toBeLessThan(2);
  await app.tool('Fit');
  await fits();

  await page.mouse.move(fitted.x, fitted.y);
  await page.mouse.wheel(0, -120);
  await grows();
  await page.locator('.figure-viewport').press('0');
  await fits();

  await page.keyboard.press('+');
  await grows();
  const [zoomed, step] = [await place(), await page.locator('[data-step]').textContent()];
  await page.keyboard.press('ArrowLeft');
  await expect.poll(async () => (await place()).x).toBeGreaterThan(zoomed.x + 30);
  await expect(page.locator('[data-step]')).toHaveText(step);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('two fingers zoom and one pans', async ({ app, page }) => {
    await app.open(program('core/identity'));
    await page.locator('.figure-viewport').scrollIntoViewIfNeeded();
    expect((await inspect(page)).cutOff).toEqual([]);
    const screen = await page.context().newCDPSession(page);
    const gesture = async (...moments) => {
      for (const [at, fingers] of [...moments, []].entries()) {
        const type = at === 0 ? 'touchStart' : fingers.length ? 'touchMove' : 'touchEnd';
        const touchPoints = fingers.map((offset, id) => ({
          x: before.x + offset,
          y: before.y,
          id,
        }));
        await screen.send('Input.dispatchTouchEvent', { type, touchPoints });
      }
    };
    const before = await node(page, 'a').boundingBox();
    await gesture([-30, 30], [-45, 45], [-60, 60]);
    await expect
      .poll(async () => (await node(page, 'a').boundingBox()).width)
      .toBeGreaterThan(before.width * 1.4);
    const zoomed = await node(page, 'a').boundingBox();
    await gesture([0], [30], [60]);
    await expect
      .poll(async () => (await node(page, 'a').boundingBox()).x)
      .toBeGreaterThan(zoomed.x + 40);
  });
});

test('the graph has a text equivalent that follows the steps', async ({ app, page }) => {
  await app.open(program('core/identity'));
  await app.tool('As text');
  const words = page.getByRole('region', { name: 'The graph as text' });
  await expect(words).toContainText('L1 flows to a by (i');
  await expect(words).toContainText('L2 reaches L4');
  await app.button('Restart').click();
  await expect(words).toContainText('L1, a constructor');
  await expect(words).not.toContainText('flows to');
});

test('a large program is drawn around the cursor, and says so', async ({ app, page }) => {
  const lines = Array.from({ length: 100 }, (_, n) => `let v${n} = 1^A${n} +^P${n} 0 in`);
  await app.open(`${lines.join('\n')}\n0`);
  await expect(page.locator('.figure-note')).toContainText('nearest the selection');
  await expect(node(page, 'A0')).toBeVisible();
  await expect(node(page, 'A99')).toHaveCount(0);
  await app.editor.focus();
  await page.keyboard.press('ControlOrMeta+End');
  await expect(node(page, 'A99')).toBeVisible();
});

test('the SVG and PNG exports show the current step', async ({ app }) => {
  await app.open(program('core/identity'));
  const closed = String((await app.download('File', 'SVG')).bytes);
  expect(closed).toContain('>(i</text>');
  const png = (await app.download('File', 'PNG')).bytes;
  const width = Number(closed.match(/width="([\d.]+)"/)[1]);
  expect(png.toString('latin1', 1, 4)).toBe('PNG');
  expect(png.readUInt32BE(16) / width).toBeCloseTo(3, 1);

  await app.button('Restart').click();
  const start = String((await app.download('File', 'SVG')).bytes);
  expect(start).toContain('>L1</text>');
  expect(start).not.toContain('>(i</text>');
  expect((await app.download('File', 'PNG')).bytes.length).toBeLessThan(png.length);
});
