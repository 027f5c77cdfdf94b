// Measures the time from an edit or a question to the drawn graph, on the site in dist/.

import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { App, LABELLED_EXAMPLES, unlabelled } from './app.js';
import { chromiumOptions } from './browsers.js';
import { serve } from './server.js';

/** For each example and kind of edit. */
const EDITS = 10;

/** Of figure 1 against a long program. */
const ROUNDS = 6;

/**
 * In the page: types `text` over the selection, or without any presses Ctrl+Enter. Waits for the
 * first frame in which a node `name` is drawn, or if `isGone`, is not. A node may be given by the
 * `words` that it starts with.
 */
async function timeEdit({ text, name, words, isGone = false }) {
  const nodes = () => [
    ...document.querySelectorAll(name ? `[data-node="${name}"]` : '[data-node]'),
  ];
  const isDone = () => nodes().some((node) => node.textContent.startsWith(words ?? '')) !== isGone;
  if (isDone()) throw new Error(`${name ?? words} was there before`);
  const start = performance.now();
  let patience;
  await new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`no graph with ${name ?? words}`));
    patience = setTimeout(fail, 10_000);
    const observer = new MutationObserver(() => isDone() && resolve(observer.disconnect()));
    observer.observe(document.querySelector('.stage'), {
      subtree: true,
      childList: true,
      characterData: true,
      attributeFilter: ['data-node'],
    });
    const press = new KeyboardEvent('keydown', { key: 'Enter', ctrlKey: true, bubbles: true });
    if (text) document.execCommand('insertText', false, text);
    else document.activeElement.dispatchEvent(press);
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

/** Changes a number that the opening question of the long program draws. */
async function* renumberings(page, app) {
  await app.scrollTo(') 0 !receipts');
  for (let edit = 0; edit < EDITS; edit++) {
    await app.select(edit ? `) ${7000 + edit} !receipts` : ') 0 !receipts', 2, edit ? 4 : 1);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    yield { text: `${7001 + edit}`, words: `${7001 + edit},` };
  }
}

/** Asks about two uses of the long program in turn. */
async function* questions(_, app) {
  const uses = [
    ['entry.2 < 5', 8],
    ['total + receipt.2', 6],
  ];
  await app.scrollTo(uses[0][0]);
  for (let edit = 0; edit < EDITS; edit++) {
    const [words, operator] = uses[edit % 2];
    await app.select(words, operator, 0);
    yield { words: `${words}, a destructor` };
  }
}

/** Figure 1 and a program of 200 lines, in turns, so that their times can be compared. */
export async function ownProgramLatencies(page, url) {
  const app = new App(page, url);
  const [figure1, long] = [() => app.visit('example=closures'), () => app.open(unlabelled('long'))];
  const kinds = [
    ['an edit to figure 1', figure1, renamings, []],
    ['an edit to a 200-line program', long, renumberings, []],
    ['another question about it', long, questions, []],
  ];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [, open, edits, times] of kinds) {
      await open();
      await app.editor.focus();
      await timeEach(page, edits(page, app), times);
    }
  }
  return kinds.map(([name, , , times]) => [name, times]);
}

async function timeEach(page, edits, times) {
  for await (const edit of edits) {
    await pause(page);
    times.push(await page.evaluate(timeEdit, edit));
    await pause(page);
  }
}

/** Pairs of a kind of edit and the milliseconds of each such edit. */
export async function editLatencies(page, url) {
  const app = new App(page, url);
  const kinds = [
    ['renaming a label', renamings, []],
    ['adding or removing a flow', restructurings, []],
  ];
  for (const example of LABELLED_EXAMPLES) {
    await app.visit(`example=${example}`);
    await app.editor.focus();
    for (const [, edits, times] of kinds) await timeEach(page, edits(page), times);
  }
  return kinds.map(([name, , times]) => [name, times]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [site, browser] = [await serve(), await chromium.launch(chromiumOptions())];
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    const measure = process.argv.includes('--long') ? ownProgramLatencies : editLatencies;
    for (const [name, times] of await measure(page, site.url)) {
      times.sort((a, b) => a - b);
      const at = (share) => `${times[Math.ceil(share * times.length) - 1].toFixed(1)} ms`;
      console.log(`${name}: median ${at(0.5)}, 95th percentile ${at(0.95)}, most ${at(1)}`);
    }
  } finally {
    await browser.close();
    await site.close();
  }
}
