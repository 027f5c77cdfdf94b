// Translators and extensions, which alter the page behind the views' backs.

import { expect, test } from './harness.js';
import { holdBack } from './network.js';
import { builtLessons, Student } from './student.js';

/** In the page: alters every text that may be translated, now and whenever one appears. */
function keepAltering(way) {
  const done = new WeakMap();
  const wrapped = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
  const alter = {
    'swaps texts for <font>': (text) => text.replaceWith(wrapped('font', `«${text.data}»`)),
    'rewrites texts in place': (text) => {
      text.data = `«${text.data}»`;
      done.set(text, text.data);
    },
    'splits and marks texts': (text) => {
      const rest = text.splitText(1);
      rest.replaceWith(wrapped('mark', `«${rest.data}»`));
      done.set(text, text.data);
    },
    'rebuilds sentences from copies': (text) => {
      for (const code of text.parentNode.querySelectorAll(':scope > code')) {
        code.replaceWith(code.cloneNode(true));
      }
      text.replaceWith(wrapped('font', `«${text.data}»`));
    },
  }[way];
  const pass = () => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const isExempt = text.parentElement.closest('[translate=no], font, mark, .cm-editor');
      if (!isExempt && /\w/.test(text.data) && done.get(text) !== text.data) alter(text);
    }
  };
  const changes = { subtree: true, childList: true, characterData: true };
  new MutationObserver(pass).observe(document.body, changes);
  pass();
}

const WAYS = [
  'swaps texts for <font>',
  'rewrites texts in place',
  'splits and marks texts',
  'rebuilds sentences from copies',
];

const inOriginal = (text) => text.replace(/[«»]/g, '');

/** Steps, edits and opens each panel, and gives what the page says after each. */
async function tour(app, way) {
  const { page } = app;
  await page.goto('about:blank');
  await app.visit('example=closures');
  const controls = await Promise.all(
    ['Restart', 'Step'].map((name) => app.button(name).elementHandle()),
  );
  if (way) await page.evaluate(keepAltering, way);
  const said = [];
  const listen = async () => {
    await app.settled();
    said.push(await page.locator('.stepper, [role=tabpanel], .diagnostics').allTextContents());
  };
  for (const control of [0, 1, 1, 1, 1]) {
    await controls[control].click();
    await listen();
  }
  for (const text of ['1 + missing', 'let id = \\a. a in (id 1^A +^P 0, id 2^B +^Q 0)']) {
    await app.type(text);
    await listen();
  }
  for (const tab of await page.getByRole('tab').elementHandles()) {
    await tab.click();
    await listen();
  }
  return said.flat();
}

for (const way of WAYS) {
  test(`the page stays current while something ${way}`, async ({ app, page }) => {
    const expected = await tour(app);
    const said = await tour(app, way);
    expect(said.map(inOriginal)).toEqual(expected);
    expect(said.filter((text) => text !== '' && !text.includes('«'))).toEqual([]);
    await expect(page.getByText('started again')).toHaveCount(0);
    await page.reload();
    await app.expectFlows('A->P', 'B->Q');
  });
}

test('a page whose HTML is rewritten whole starts again, with the text', async ({ app, page }) => {
  await app.open();
  await app.type('1^Mine +^Use 0');
  await page.locator('body').evaluate((body) => {
    body.innerHTML = body.innerHTML.replaceAll('values', 'Werte');
  });
  await app.button('Restart').hover();
  await expect(page.getByRole('alert')).toContainText('has started again');
  await app.expectText('1^Mine +^Use 0');
  await app.button('Restart').click();
  await expect(page.locator('[data-step]')).toHaveAttribute('data-step', '0');
});

test('an exercise is solved in translation', async ({ app, page }) => {
  const student = new Student(app);
  await student.open('labels');
  await student.start('predict');
  await page.evaluate(keepAltering, WAYS[0]);
  const check = page.getByRole('button', { name: 'Check' });
  await check.click();
  await expect(student.feedback).toContainText('«Not quite.»');
  const { Pairs } = builtLessons()[0].exercises[0].solution;
  await student.tick(...Pairs.map(([from, to]) => `${from} to ${to}`));
  await check.click();
  await expect(student.feedback).toContainText('«Right.»');
  await expect(student.feedback).not.toContainText('Not quite');
});

test('what is typed early is kept, in a page that was altered before it came to life', async ({
  app,
  page,
}) => {
  const release = await holdBack(page, /\.wasm/);
  await page.goto(app.url);
  await page.evaluate(keepAltering, WAYS[0]);
  await page.locator('.editor-preview, .workbench, .app').evaluateAll((all) => {
    for (const element of all) element.prepend(document.createElement('spell-checker'));
  });
  await app.editor.fill('1^Early +^Use 0');
  release();
  await app.settled();
  await page.keyboard.type('1');
  await app.expectText('1^Early +^Use 01');
});

test('all that is set as code is marked as not to be translated', async ({ app, page }) => {
  const unmarked = () =>
    page.locator('body *').evaluateAll((all) =>
      all
        .filter((it) => [...it.childNodes].some((node) => node.nodeValue?.trim()))
        .filter((it) => getComputedStyle(it).fontFamily.includes('Mono'))
        .filter((it) => !it.closest('[translate=no], [aria-hidden=true].cm-gutters'))
        .map((it) => it.outerHTML),
    );
  for (const example of ['closures', 'lock-wrapper']) {
    await app.visit(`example=${example}`);
    for (const tab of await page.getByRole('tab').all()) {
      await tab.click();
      await app.settled();
      expect(await unmarked()).toEqual([]);
    }
  }
  const student = new Student(app);
  await student.open('brackets');
  await student.start('next-edge');
  await student.pickEdge('A', 'Q');
  await student.check('clash');
  expect(await unmarked()).toEqual([]);
  expect(
    await page
      .locator('.prose p')
      .first()
      .evaluate((prose) => prose.translate),
  ).toBe(true);
});
