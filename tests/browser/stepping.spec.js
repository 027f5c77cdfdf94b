import { expect, program, test } from './harness.js';

const sentence = (page) => page.locator('[data-step]');
const expectStep = (page, step) =>
  expect(sentence(page)).toHaveAttribute('data-step', String(step));
const lastStep = async (page) =>
  Number(await page.getByRole('slider', { name: 'derivation' }).getAttribute('max'));

/** Where each node is on the screen. */
const places = (page) =>
  page
    .locator('[data-node] text')
    .evaluateAll((names) =>
      names
        .map((name) => name.getBoundingClientRect())
        .map(({ x, y }) => [Math.round(x), Math.round(y)]),
    );

test('figure 1 is typed, stepped to the end and back, and keeps its closures apart', async ({
  app,
  page,
}) => {
  await app.open('0');
  await app.type(program('core/closures'));
  await app.expectFlows('L1->L3', 'L2->L4');
  await expect(app.button('Step')).toBeDisabled();
  const last = await lastStep(page);
  expect(last).toBeLessThanOrEqual(25);
  await page.evaluate(() => document.fonts.ready);
  const closed = await places(page);

  await app.button('Restart').click();
  await app.expectFlows();
  await expect(page.locator('[data-edge]')).toHaveCount(0);
  const moment = async () => ({
    sentence: await sentence(page).textContent(),
    edges: await page.locator('[data-edge]').count(),
    flows: await app.flows(),
  });
  const moments = [await moment()];
  for (let step = 1; step <= last; step++) {
    await app.button('Step').click();
    await expectStep(page, step);
    moments.push(await moment());
    expect(await places(page)).toEqual(closed);
  }
  await expect(app.button('Step')).toBeDisabled();
  expect(new Set(moments.map((each) => each.sentence)).size).toBe(last + 1);
  expect([...new Set(moments.map((each) => each.flows.join()))]).toEqual([
    '',
    'L1->L3',
    'L1->L3,L2->L4',
  ]);

  for (let step = last - 1; step >= 0; step--) {
    await app.button('Back').click();
    await expectStep(page, step);
    expect(await moment()).toEqual(moments[step]);
  }
  await app.button('End').click();
  await app.expectFlows('L1->L3', 'L2->L4');
});

const OWN_RULES = {
  equality: 'Unify',
  subtyping: 'App',
  closure: 'Call',
  let: 'Copy',
  universal: 'Match',
  cfl: 'Match',
  copy: 'Copy',
};

test('each analysis steps by its own rules', async ({ app, page }) => {
  for (const [analysis, rule] of Object.entries(OWN_RULES)) {
    await app.open(program('core/identity'), { analysis });
    await app.button('Restart').click();
    const rules = [];
    for (let step = 1; step < (await lastStep(page)); step++) {
      await page.keyboard.press('PageDown');
      await expectStep(page, step);
      rules.push(await page.locator('[data-rule]').getAttribute('data-rule'));
    }
    expect(rules, analysis).toEqual(expect.arrayContaining([rule, 'Flow']));
  }
});

test('a step lights its premises, its conclusion and its source', async ({ app, page }) => {
  await app.open(program('core/identity'));
  await page.getByRole('slider', { name: 'derivation' }).fill('4');
  await expect(sentence(page)).toContainText('L1 enters at (i');
  const edges = (tone) =>
    page
      .locator(`[data-edge][data-tone=${tone}]`)
      .evaluateAll((all) => all.map((edge) => edge.dataset.edge).sort());
  expect(await edges('premise')).toEqual(['L1->a', 'a->id.ret', 'id.ret->L3']);
  expect(await edges('conclusion')).toEqual(['L1->L3']);
  await expect(page.locator('.inference-premises .figure-arrow')).toHaveText(['(i', ')i']);
  expect((await page.locator('.cm-content .lit').allTextContents()).join('')).toBe('id^i');
});

test('the arrow and page keys step, but not while typing', async ({ app, page }) => {
  await app.open(program('core/identity'));
  await app.button('Restart').click();
  for (const [key, step] of [
    ['ArrowRight', 1],
    ['PageDown', 2],
    ['PageDown', 3],
    ['ArrowLeft', 2],
    ['PageUp', 1],
  ]) {
    await page.keyboard.press(key);
    await expectStep(page, step);
  }
  await app.editor.press('ArrowRight');
  await app.editor.press('PageDown');
  await page.getByRole('slider', { name: 'derivation' }).press('PageDown');
  await expectStep(page, 2);
});

test('Play runs from the start to the end, and can be paused', async ({ app, page }) => {
  await app.open(program('core/identity'));
  const last = await lastStep(page);
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  const tick = () => page.clock.runFor(2_000);
  await app.button('Play').click();
  await expectStep(page, 1);
  await tick();
  await expectStep(page, 2);
  await app.button('Pause').click();
  await tick();
  await expectStep(page, 2);

  await app.button('Play').click();
  await expect(async () => {
    await tick();
    expect(await sentence(page).getAttribute('data-step')).toBe(String(last));
  }).toPass({ intervals: [10] });
  await expect(app.button('Play')).toBeVisible();
});

test('a new edge fades in, unless the user asks for less motion', { tag: '@emulated' }, async ({
  app,
  page,
}) => {
  await app.open(program('core/identity'));
  await app.button('Restart').click();
  await app.button('Step').click();
  const edge = page.locator('[data-edge][data-tone=conclusion]');
  await expect(edge).toHaveCSS('animation-name', 'figure-arrive');
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await expect(edge).toHaveCSS('animation-name', 'none');
});

test('presses that come faster than the page draws all count', async ({ app, page }) => {
  await app.open();
  await app.button('Restart').click();
  await expect(page.locator('[data-step]')).toHaveAttribute('data-step', '0');
  await page.evaluate(() => {
    for (const key of ['PageDown', 'PageDown', 'PageDown', 'PageUp', 'PageDown']) {
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    }
  });
  await expect(page.locator('[data-step]')).toHaveAttribute('data-step', '3');
});
