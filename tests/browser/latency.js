// Measures the time from an edit to the drawn graph, on the examples of the site in dist/.

import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { App, EXAMPLES } from './app.js';
import { chromiumOptions } from './browsers.js';
import { serve } from './server.js';

/** For each example and kind of edit. */
const EDITS = 10;

/**
 * In the page: types `text` over the selection, and waits for the first frame in which a node
 * `name` is drawn, or if `isGone`, is not.
 */
async function timeEdit({ text, name, isGone = false }) {
  const isDone = () => !document.querySelector(`[data-node="${name}"]`) === isGone;
  const start = performance.now();
  let patience;
  await new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`no graph for ${document.activeElement.textContent}`));
    patience = setTimeout(fail, 10_000);
    const observer = new MutationObserver(() => isDone() && resolve(observer.disconnect()));
    observer.observe(document.querySelector('.stage'), {
      subtree: true,
      childList: true,
      attributeFilter: ['data-node'],
    });
    document.execCommand('insertText', false, text);
  });
  clearTimeout(patience);
  // A task that is queued in an animation frame runs once that frame is painted.
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
}

/** Waits for the engine, and for a typist's pause. Playwright's own waits keep the page busy. */
async function pause(page) {
  await page.evaluate(async () => {
    do await new Promise((resolve) => setTimeout(resolve, 75));
    while (document.querySelector('[data-busy="true"]'));
  });
}

/** Lengthens the name of a label that the graph shows. */
async function* renamings(page) {
  const drawn = await page
    .locator('[data-node]')
    .evaluateAll((all) => all.map((node) => node.dataset.node));
  let name = drawn.find((each) => /^[A-Z]\w*$/.test(each));
  const label = page.locator('.token-label').getByText(`^${name}`, { exact: true });
  await label.evaluate((mark) => getSelection().collapse(mark, mark.childNodes.length));
  for (let edit = 0; edit < EDITS; edit++) {
    name += 'x';
    yield { text: 'x', name };
  }
}

/** Puts a flow before the program and takes it away again, so that the graph is laid out afresh. */
async function* restructurings(page) {
  const text = '1^New +^Newer 0; ';
  for (let edit = 0; edit < EDITS; edit += 2) {
    await page.keyboard.press('ControlOrMeta+Home');
    yield { text, name: 'New' };
    await page.keyboard.press('ControlOrMeta+Shift+Home');
    yield { text: ' ', name: 'New', isGone: true };
  }
}

/** Pairs of a kind of edit and the milliseconds of each such edit. */
export async function editLatencies(page, url) {
  const app = new App(page, url);
  const kinds = [
    ['renaming a label', renamings, []],
    ['adding or removing a flow', restructurings, []],
  ];
  for (const example of EXAMPLES) {
    await app.visit(`example=${example}`);
    await app.editor.focus();
    for (const [, edits, times] of kinds) {
      for await (const edit of edits(page)) {
        await pause(page);
        times.push(await page.evaluate(timeEdit, edit));
        await pause(page);
      }
    }
  }
  return kinds.map(([name, , times]) => [name, times]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [site, browser] = [await serve(), await chromium.launch(chromiumOptions())];
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    for (const [name, times] of await editLatencies(page, site.url)) {
      times.sort((a, b) => a - b);
      const at = (share) => `${times[Math.ceil(share * times.length) - 1].toFixed(1)} ms`;
      console.log(`${name}: median ${at(0.5)}, 95th percentile ${at(0.95)}, most ${at(1)}`);
    }
  } finally {
    await browser.close();
    await site.close();
  }
}
