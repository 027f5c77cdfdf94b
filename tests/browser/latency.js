// Measures the time from an edit to the drawn graph, on the examples of the site in dist/.

import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { App, EXAMPLES } from './app.js';
import { chromiumOptions } from './browsers.js';
import { serve } from './server.js';

const EDITS = 10;

/** In the page: types a character, and waits for the frame in which `name` is a drawn node. */
async function timeEdit([character, name]) {
  const isDrawn = () =>
    [...document.querySelectorAll('[data-node]')].some((node) => node.dataset.node === name);
  const start = performance.now();
  await new Promise((resolve) => {
    const observer = new MutationObserver(() => isDrawn() && resolve(observer.disconnect()));
    observer.observe(document.querySelector('.stage'), {
      subtree: true,
      childList: true,
      attributes: true,
    });
    document.execCommand('insertText', false, character);
  });
  // A task that is queued in an animation frame runs once that frame is painted.
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
}

/** Milliseconds for each edit. An edit lengthens the name of a label that the graph shows. */
export async function editLatencies(page, url) {
  const app = new App(page, url);
  const times = [];
  for (const example of EXAMPLES) {
    await app.visit(`example=${example}`);
    const drawn = await page
      .locator('[data-node]')
      .evaluateAll((all) => all.map((node) => node.dataset.node));
    let name = drawn.find((each) => /^[A-Z]\w*$/.test(each));
    const label = page.locator('.token-label').getByText(`^${name}`, { exact: true });
    await app.editor.focus();
    await label.evaluate((mark) => getSelection().collapse(mark, mark.childNodes.length));
    await app.settled();
    for (let edit = 0; edit < EDITS; edit++) {
      name += 'x';
      times.push(await page.evaluate(timeEdit, ['x', name]));
      await app.settled();
    }
  }
  return times;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [site, browser] = [await serve(), await chromium.launch(chromiumOptions())];
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    const times = (await editLatencies(page, site.url)).sort((a, b) => a - b);
    const at = (share) => `${times[Math.ceil(share * times.length) - 1].toFixed(1)} ms`;
    console.log(
      `${times.length} edits: median ${at(0.5)}, 95th percentile ${at(0.95)}, most ${at(1)}`,
    );
  } finally {
    await browser.close();
    await site.close();
  }
}
