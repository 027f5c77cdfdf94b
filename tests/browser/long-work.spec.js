import { expect, test } from './harness.js';

/**
 * Gives the workers two faults that no program causes reliably on every machine: a question that
 * mentions `Endless` is never answered, and one that mentions `Fatal` throws.
 */
function rigWorkers() {
  const rig = `{
    const post = postMessage;
    let asked = '';
    addEventListener('message', ({ data }) => { asked = data.buffer ? new TextDecoder().decode(data) : ''; });
    self.postMessage = (message) => {
      if (message[0] === 'answer' && asked.includes('Endless')) for (;;);
      if (message[0] === 'answer' && asked.includes('Fatal')) throw new Error('rigged');
      post(message);
    };
  }`;
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => createObjectURL(new Blob([rig, blob], { type: blob.type }));
}

async function typeWithoutWaiting(app, text) {
  await app.editor.fill(text);
  await expect(app.button('Stop')).toBeVisible();
}

test('long work shows progress and can be stopped, now and after a reload', async ({
  app,
  page,
}) => {
  await page.addInitScript(rigWorkers);
  await app.open('1^A +^B 2');
  await typeWithoutWaiting(app, '1^Endless +^B 2');
  await expect(page.locator('.stage .status')).toContainText(/Working: \w+/);
  await app.button('Stop').click();
  await expect(page.locator('.stage').getByRole('alert')).toHaveText('Stopped.');
  await app.expectFlows();

  await page.reload();
  await app.expectText('1^Endless +^B 2');
  await app.button('Stop').click();
  await app.button('Try again').click();
  await expect(app.button('Stop')).toBeVisible();
});

test('a newer edit cancels long work', async ({ app, page }) => {
  await page.addInitScript(rigWorkers);
  await app.open('1^A +^B 2');
  await typeWithoutWaiting(app, '1^Endless +^B 2');
  await app.type('1^Newer +^B 2');
  await app.expectFlows('Newer->B');
  await expect.poll(() => page.workers().length).toBe(1);
});

test('the real engine can be stopped in the middle of its work', async ({ app, page }) => {
  const repack = (n, m) => `let p${m} = unpack (f, e) = p${n} in pack (\\x. x + 1, f e) in`;
  await app.open('0');
  await app.openFile('long.lf', `let p0 = pack (\\x. x, 0) in\n${lines(20_000, repack)} 0`);
  await expect(page.locator('.stage .status')).toContainText('searching for annotations');
  await app.button('Stop').click();
  await expect(page.locator('.stage').getByRole('alert')).toHaveText('Stopped.');
  await app.type('1^Next +^B 2');
  await app.expectFlows('Next->B');
});

test('a worker that dies is replaced, with a message', async ({ app, page }) => {
  await page.addInitScript(rigWorkers);
  await app.open('1^A +^B 2');
  await app.type('1^Fatal +^B 2');
  await expect(page.locator('.stage').getByRole('alert')).toContainText('has been replaced');
  await app.expectText('1^Fatal +^B 2');
  await app.type('1^Fine +^B 2');
  await app.expectFlows('Fine->B');
});

test('a stale answer never replaces a newer one', async ({ app, page }) => {
  await app.open('0');
  await app.type('0 +^B 1^A');
  await page.evaluate(() => {
    window.listed = [];
    const note = () =>
      window.listed.push(document.querySelector('[data-flow]')?.dataset.flow.length);
    new MutationObserver(note).observe(document.body, {
      subtree: true,
      childList: true,
      attributes: true,
    });
  });
  await page.keyboard.type('bcdefghijklmnop');
  await app.expectFlows('Abcdefghijklmnop->B');
  const lengths = (await page.evaluate(() => window.listed)).filter(Boolean);
  expect(lengths).toEqual(lengths.toSorted((a, b) => a - b));
});

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n, n + 1)).join('\n');

const TOO_LARGE = {
  '200,000 open brackets': '('.repeat(200_000),
  'a shape that doubles 60 times': `let x0 = 1 in\n${lines(60, (n, m) => `let x${m} = (x${n}, x${n}) in`)} x60`,
};

for (const [name, text] of Object.entries(TOO_LARGE)) {
  test(`${name}: a limit diagnostic`, async ({ app, page }) => {
    await app.open('0');
    await app.openFile('large.lf', text);
    await expect(page.locator('.diagnostics [data-diagnostic="limit"]')).toBeVisible();
  });
}

const LARGE = {
  'brackets nested to the limit': `${'('.repeat(500)}1^A${')'.repeat(500)} +^B 0`,
  'definitions nested to the limit': `${'let x = '.repeat(499)}1^A${' in x'.repeat(499)} +^B 0`,
  'a type nested to the limit': `(\\(f: ${'list '.repeat(490)}int). 1^A +^B 0)`,
  '10,000 definitions': `let x0 = 1^A in\n${lines(10_000, (n, m) => `let x${m} = x${n} in`)} x10000 +^B 0`,
  '80 levels of doubling calls': `let f0 x = x in\n${lines(80, (n, m) => `let f${m} x = f${n} (f${n} x) in`)} f80 1^A +^B 0`,
};

for (const [name, text] of Object.entries(LARGE)) {
  test(`${name}: a flow, and why`, { tag: '@release' }, async ({ app, page }) => {
    await app.open('0');
    await app.openFile('large.lf', text);
    await page.locator('[data-flow="A->B"]').click({ timeout: 120_000 });
    await expect(page.locator('.why')).toContainText('A reaches B', { timeout: 120_000 });
    await expect(page.getByText('has been replaced')).toHaveCount(0);
  });
}
