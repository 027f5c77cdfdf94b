import { expectAccessible } from './accessibility.js';
import { App } from './app.js';
import { test } from './course.js';
import { expect, program } from './harness.js';

const storage = (page) => page.evaluate(() => [{ ...localStorage }, { ...sessionStorage }]);

test("Share's snippet works on another site, and carries its edits back", async ({
  app,
  page,
  course,
}) => {
  await app.open();
  await app.type('1^Draft +^Mine 2');
  const [drafts] = await storage(page);
  await app.open(program('core/closures'), { analysis: 'universal' });
  await app.button('Share').click();
  const [embed] = await course(
    await page.getByRole('textbox', { name: 'Embed snippet' }).inputValue(),
  );

  await embed.expectFlows('L1->L3', 'L1->L4', 'L2->L3', 'L2->L4');
  await embed.editor.fill('1^Edited +^There 2');
  await embed.expectFlows('Edited->There');
  const opening = page.context().waitForEvent('page');
  await embed.page.getByRole('link', { name: 'Open in labelflow' }).click();
  const full = new App(await opening, app.url);
  await full.expectFlows('Edited->There');
  await expect(full.page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('universal');

  expect((await storage(full.page))[0]).toEqual(drafts);
  await full.button('Return to it').click();
  await full.expectFlows('Draft->Mine');
});

test('one script gives several embeds, each with its own program and keys', async ({
  app,
  page,
  course,
}) => {
  const [first, second, third] = await course(`
    <script src="${app.url}embed.js" data-analysis="subtyping" data-step="0" data-theme="dark">
      let id = λa. a in // <b>&amp; 100%
        (id 1^A +^P 0, id 2^B +^Q 0)
    </script>
    <pre class="labelflow" title="Less">1^C &lt;^R 2</pre>
    <iframe src="${app.url}?embed#example=closures" width="700" height="640"></iframe>`);
  await second.expectFlows('C->R');
  await third.expectFlows('L1->L3', 'L2->L4');
  await expect(page.locator('iframe').nth(1)).toHaveAttribute('title', 'Less');
  expect(await first.text()).toBe(
    'let id = λa. a in // <b>&amp; 100%\n  (id 1^A +^P 0, id 2^B +^Q 0)',
  );
  await expect(first.page.locator('html')).toHaveCSS('color-scheme', 'dark');

  await first.button('Step').click();
  await page.keyboard.press('PageDown');
  await expect(first.page.getByRole('slider')).toHaveValue('2');
  await expect(second.button('Step')).toBeDisabled();
  await first.button('End').click();
  await first.expectFlows('A->P', 'A->Q', 'B->P', 'B->Q');
  expect(await storage(first.page)).toEqual([{}, {}]);
});

test('scripts that come before all text keep their order', async ({ app, course }) => {
  const tag = (program) => `<script src="${app.url}embed.js">${program}</script>`;
  const [first, second] = await course(tag('1^A +^P 0') + tag('1^B +^Q 0'));
  await first.expectFlows('A->P');
  await second.expectFlows('B->Q');
});

test('a damaged embed says so, and axe finds nothing in a good one', async ({ app, page }) => {
  await page.goto(`${app.url}?embed#v=1&z=eJz`);
  await expect(page.getByRole('alert')).toContainText('damaged');
  await page.goto(`${app.url}?embed#example=closures`);
  await app.expectFlows('L1->L3', 'L2->L4');
  await expectAccessible(page);
});

const LINES = ['let id = λa. a in // same', '', '  id 1^A +^P 0'];

const AS_EDITORS_WRITE = {
  '<br>': LINES.join('<br>'),
  '<br> and a line break': LINES.join('<br />\n'),
  '<div>': `${LINES[0]}<div><br></div><div>${LINES[2]}</div>`,
  '<p>, indented': LINES.map((line) => `\n  <p>${line || '&nbsp;'}</p>`).join(''),
  '<li>': `<ol>${LINES.map((line) => `<li>${line || '<br>'}</li>`).join('\n')}</ol>`,
  '&nbsp;': LINES.join('\n').replaceAll(' ', '&nbsp;'),
  highlighted: `<button>Copy</button><code>${LINES.map(
    (line, index) => `<span aria-hidden="true">${index + 1}</span><span>${line}</span>`,
  ).join('\n')}</code>`,
  'unseen characters': `&#xfeff;${LINES.join('&#x200b;&#13;\n')}`
    .replace(/same&#x200b;/, 'same')
    .replace('let', 'l&shy;e&#x2060;t'),
};

test('a <pre> keeps its lines, however a course editor writes them', async ({
  app,
  page,
  course,
}) => {
  const listings = Object.entries(AS_EDITORS_WRITE).map(
    ([title, html]) =>
      `<pre class="labelflow" title="${title.replace('&', '&amp;')}">${html}</pre>`,
  );
  const script = `<script src="${app.url}embed.js" title="script">${LINES.join('<br>\n')}</script>`;
  const embeds = await course(listings.join('') + script);
  const programs = await page
    .locator('iframe')
    .evaluateAll((frames) =>
      frames.map(({ title, src }) => [title, decodeURIComponent(src.split('#code=')[1])]),
    );
  const titles = [...Object.keys(AS_EDITORS_WRITE), 'script'];
  expect(programs).toEqual(titles.map((title) => [title, LINES.join('\n')]));
  await embeds[0].expectFlows('A->P');
});

test('a hundred embeds all draw, and an edit outlasts the sleep of its embed', async ({
  app,
  page,
  openCourse,
}) => {
  test.slow();
  const frame = (_, n) =>
    `<iframe src="${app.url}?embed#code=1%5EA${n}%2B%5EP%200" width="900" height="640"></iframe>`;
  await openCourse(Array.from({ length: 100 }, frame).join('<br>'));
  const frames = await page.locator('iframe').elementHandles();
  const embeds = await Promise.all(frames.map(async (it) => new App(await it.contentFrame())));
  for (const [n, embed] of embeds.entries()) {
    await expect(embed.page.locator(`[data-flow="A${n}->P"]`)).toBeAttached({ timeout: 240_000 });
  }
  expect(page.workers().length).toBeLessThan(20);

  const visit = async (n) => {
    await frames[n].scrollIntoViewIfNeeded();
    await embeds[n].alive();
  };
  const [first] = embeds;
  await first.editor.fill('1^Edited +^There 2');
  await first.expectFlows('Edited->There');
  await first.page.getByRole('combobox', { name: 'Analysis' }).selectOption('copy');
  await first.settled();
  await first.button('Restart').click();
  await page.mouse.click(1200, 300);
  for (let n = 3; n < 100; n++) await visit(n);
  await expect(first.page.locator('[data-live]')).toHaveCount(0);

  await visit(0);
  await first.expectText('1^Edited +^There 2');
  await expect(first.page.getByRole('combobox', { name: 'Analysis' })).toHaveValue('copy');
  await expect(first.page.locator('[data-step]')).toHaveAttribute('data-step', '0');
  await first.button('Reset').click();
  await first.expectFlows('A0->P');
  for (const embed of embeds) await expect(embed.page.getByRole('alert')).toHaveCount(0);
});
