import { expect, program, test } from './harness.js';
import { anotherTab, BROKEN_STORAGE } from './storage.js';

const MINE = '1^Mine +^Use 0';
const OTHER = '2^Other +^Use 0';

test('a draft survives a reload, and Back from another page', async ({ app, page }) => {
  await app.open();
  await app.type(MINE);
  await app.choose('Analysis', 'copy');
  await page.reload();
  await app.expectText(MINE);
  await expect(page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('copy');
  await page.goto(`${app.url}licenses.txt`);
  await page.goBack();
  await app.expectText(MINE);
});

test('a draft survives a crash', async ({ app, page }) => {
  await app.open();
  await app.type(MINE);
  const next = await anotherTab(app);
  await next.open('0');
  await expect(next.page.getByText('Your draft is kept')).toBeVisible();

  const crashed = page.waitForEvent('crash');
  const session = await page.context().newCDPSession(page);
  session.send('Page.crash').catch(() => {});
  await crashed;
  const fresh = await anotherTab(app);
  await fresh.open();
  await fresh.expectText(MINE);
});

test('each tab keeps its own draft', async ({ app, page }) => {
  await app.open();
  await app.type(MINE);
  const second = await anotherTab(app);
  await second.open();
  await second.type(OTHER);
  await page.reload();
  await app.expectText(MINE);
  await app.type(`${MINE} + 1`);
  await second.page.reload();
  await second.expectText(OTHER);
  await second.button('File').click();
  await expect(second.page.locator('.drafts button')).toContainText([`${MINE} + 1`, OTHER]);
});

test('an example or a link wins over the draft, and leaves it recoverable', async ({
  app,
  page,
}) => {
  await app.open();
  await app.type(MINE);
  await app.choose('Examples', 'identity');
  await app.expectFlows('L1->L3', 'L2->L4');
  await page.goBack();
  await app.expectText(MINE);

  await app.open(OTHER);
  await app.expectText(OTHER);
  await app.button('Return to it').click();
  await app.expectText(MINE);

  await app.open(OTHER);
  await app.type(`${OTHER} + 1`);
  await page.reload();
  await app.expectText(`${OTHER} + 1`);
  await app.menu('File', MINE);
  await app.expectText(MINE);
});

test('Back returns to an edit that was left before it was drawn', async ({ app, page }) => {
  await app.open(OTHER);
  await app.editor.focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.evaluate(async (text) => {
    // The worker never hears of the edit.
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = () => {};
    document.execCommand('insertText', false, text);
    await new Promise(requestAnimationFrame);
    Worker.prototype.postMessage = postMessage;
    const examples = document.querySelector('[aria-label="Examples"]');
    examples.value = 'identity';
    examples.dispatchEvent(new Event('change', { bubbles: true }));
  }, MINE);
  await app.expectFlows('L1->L3', 'L2->L4');
  await page.goBack();
  await app.expectText(MINE);
});

test('a draft of version 1 still opens, beside ones that are damaged or newer', async ({
  app,
  page,
}) => {
  await page.addInitScript(() => {
    const draft =
      '{"version":1,"id":"a","saved":1700000000000,"source":"1^Old +^Use 0","analysis":"let"}';
    localStorage.setItem('labelflow.draft.a', draft);
    localStorage.setItem('labelflow.draft.b', '{"version":1,"sou');
    localStorage.setItem(
      'labelflow.draft.c',
      '{"version":2,"id":"c","saved":1800000000000,"source":"0","analysis":"cfl"}',
    );
  });
  await app.open();
  await app.expectFlows('Old->Use');
  await expect(page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('let');
});

for (const [kind, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`storage that is ${kind} breaks nothing`, async ({ app, page }) => {
    await page.addInitScript(breakStorage);
    await app.open();
    await app.type(MINE);
    await app.expectFlows('Mine->Use');
    await expect(page.locator('.notice')).toContainText('storage is full or blocked');
    await app.menu('More', 'Dark theme');
    await app.choose('Examples', 'identity');
    await page.goBack();
    await app.expectText(MINE);
  });
}

test('a share link holds the program, the analysis, the view and the step', async ({
  app,
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const text = `// 😀 &view=focus # 100%\n${program('core/identity')}`;
  await app.open(text, { analysis: 'universal' });
  await app.tool('All');
  await app.settled();
  await app.button('Restart').click();
  await app.button('Step').click();
  await app.button('Step').click();
  await app.button('Share').click();
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  expect(link).toContain('#v=1&');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  const reader = await anotherTab(app);
  await reader.page.goto(link);
  await reader.expectText(text);
  await expect(reader.page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('universal');
  await reader.button('Tools').click();
  await expect(reader.button('All')).toHaveAttribute('aria-pressed', 'true');
  await expect(reader.page.locator('[data-step]')).toHaveAttribute('data-step', '2');
});

test('a damaged or newer link gets a message, and the draft stays', async ({ app, page }) => {
  await app.open();
  await app.type(MINE);
  for (const [fragment, message] of [
    ['v=1&z=eJwz', 'damaged'],
    ['v=2&z=eJwz', 'newer labelflow'],
    ['example=none', 'not in the menu'],
  ]) {
    await app.visit(fragment);
    await expect(page.locator('.notice')).toContainText(message);
    await app.expectText(MINE);
  }
});
