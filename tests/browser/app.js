import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './server.js';

/** A program of tests/cases, such as `core/closures`, without its expectations. */
export function program(name) {
  const text = readFileSync(join(ROOT, 'tests/cases', `${name}.lf`), 'utf8');
  return text.replace(/^\/\/ expect .*\n?/gm, '').trimEnd();
}

/** The names of the programs in tests/programs, which name no labels. */
export const UNLABELLED = readdirSync(join(ROOT, 'tests/programs')).map((file) =>
  file.slice(0, -3),
);

export const unlabelled = (name) =>
  readFileSync(join(ROOT, 'tests/programs', `${name}.lf`), 'utf8');

/** In the page: `length` characters, from `skip` into the first `text` of a line that is drawn. */
function rangeOf([text, skip, length]) {
  const line = [...document.querySelectorAll('.cm-line')].find((it) =>
    it.textContent.includes(text),
  );
  if (!line) throw new Error(`no line with ${text} is drawn`);
  const place = (offset) => {
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    let left = line.textContent.indexOf(text) + offset;
    while (walker.nextNode() && left > walker.currentNode.length) left -= walker.currentNode.length;
    return [walker.currentNode, left];
  };
  const range = new Range();
  range.setStart(...place(skip));
  range.setEnd(...place(skip + length));
  return range;
}

/** The names of the programs in the Examples menu. */
const EXAMPLE_FILES = readdirSync(join(ROOT, 'www/examples'));
export const EXAMPLES = EXAMPLE_FILES.map((file) => file.replace(/\.\w+$/, ''));

/** The examples in the calculus, all of which name some labels. */
export const LABELLED_EXAMPLES = EXAMPLES.filter((name) => EXAMPLE_FILES.includes(`${name}.lf`));

/** The playground, as a user meets it. */
export class App {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.editor = page.getByRole('textbox', { name: 'Program', exact: true });
  }

  /** Opens the page on a program, or on its first example. */
  async open(code, { analysis = 'cfl' } = {}) {
    await this.visit(code ? `code=${encodeURIComponent(code)}&analysis=${analysis}` : '');
  }

  async visit(fragment) {
    await this.page.goto(fragment ? `${this.url}#${fragment}` : this.url);
    await this.settled();
  }

  /** Waits until the engine has answered all that it was asked. */
  async settled() {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await expect(this.page.locator('.workbench')).toHaveAttribute('data-busy', 'false');
    await expect(this.page.locator('.editor-preview')).toHaveCount(0);
  }

  /** Waits until the page that was written at build time has come to life. */
  async alive() {
    await expect(this.page.locator('live-part[data-live]').first()).toBeAttached();
  }

  /** Replaces the editor's text. */
  async type(text) {
    await this.editor.focus();
    await this.page.keyboard.press('ControlOrMeta+a');
    await this.page.keyboard.insertText(text);
    await this.settled();
  }

  /** The editor's text, if it is short enough to be drawn whole. */
  async text() {
    return (await this.editor.locator('.cm-line').allTextContents()).join('\n');
  }

  /** Scrolls the editor to the first line with `text`. It draws only the lines near those in sight. */
  async scrollTo(text) {
    await this.page.locator('.cm-scroller').evaluate(async (scroller, text) => {
      const line = () =>
        [...scroller.querySelectorAll('.cm-line')].find((it) => it.textContent.includes(text));
      for (let top = 0; !line() && top < scroller.scrollHeight; top += scroller.clientHeight) {
        scroller.scrollTop = top;
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      }
      line().scrollIntoView({ block: 'center' });
    }, text);
  }

  /** Selects `length` characters, from `skip` into the first `text` in the editor. */
  async select(text, skip, length) {
    await this.editor.focus();
    const range = await this.page.evaluateHandle(rangeOf, [text, skip, length]);
    await range.evaluate(async (range) => {
      const { startContainer, startOffset, endContainer, endOffset } = range;
      getSelection().setBaseAndExtent(startContainer, startOffset, endContainer, endOffset);
      // The editor hears of it in a task of its own.
      await new Promise((resolve) => setTimeout(resolve, 20));
    });
  }

  /** The middle of the character that is `skip` into the first `text` in the editor. */
  async pointOf(text, skip = 0) {
    const range = await this.page.evaluateHandle(rangeOf, [text, skip, 1]);
    return range.evaluate((range) => {
      const { x, y, width, height } = [...range.getClientRects()].findLast((box) => box.width > 0);
      return { x: x + width / 2, y: y + height / 2 };
    });
  }

  /** Clicks that character, which asks about its expression. */
  async clickText(text, skip = 0) {
    const { x, y } = await this.pointOf(text, skip);
    await this.page.mouse.click(x, y);
    await this.settled();
  }

  /** Presses one of the graph's tools, which are under Tools. */
  async tool(name) {
    if (!(await this.button(name).isVisible())) await this.button('Tools').click();
    await this.button(name).click();
  }

  /** The flows listed, sorted. Use it with `expect.poll`. */
  flows() {
    return this.page
      .locator('[data-flow]')
      .evaluateAll((flows) => flows.map((flow) => flow.dataset.flow).sort());
  }

  async expectText(text) {
    await expect.poll(() => this.text()).toBe(text);
  }

  async expectFlows(...flows) {
    await expect.poll(() => this.flows()).toEqual(flows);
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** The toggle of a package's position, such as `1.arg`. */
  position(name) {
    return this.page.locator('.position').filter({ hasText: new RegExp(` Bind ${name}(,|$)`) });
  }

  /** Clicks an entry of a menu. */
  async menu(name, entry) {
    await this.button(name).click();
    await this.page.locator('.menu-entries').getByRole('button', { name: entry }).click();
  }

  /** The file that a menu's entry downloads. */
  async download(name, entry) {
    const started = this.page.waitForEvent('download');
    await this.menu(name, entry);
    const download = await started;
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** Opens a file, as the File menu would. */
  async openFile(name, contents) {
    const file = { name, mimeType: 'text/plain', buffer: Buffer.from(contents) };
    await this.page.locator('input[type=file]').setInputFiles(file);
  }

  async choose(list, value) {
    await this.page.getByRole('combobox', { name: list, exact: true }).selectOption(value);
    await this.settled();
  }

  /** Shows a panel, and gives it. */
  async panel(name) {
    if (name === 'Constraints') await this.menu('More', name);
    else await this.page.getByRole('tab', { name }).click();
    await this.settled();
    return this.page.getByRole('tabpanel');
  }
}
