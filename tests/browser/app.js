import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './server.js';

/** A program of tests/cases, such as `core/closures`, without its expectations. */
export function program(name) {
  const text = readFileSync(join(ROOT, 'tests/cases', `${name}.lf`), 'utf8');
  return text.replace(/^\/\/ expect .*\n?/gm, '').trimEnd();
}

/** The names of the programs in the Examples menu. */
export const EXAMPLES = readdirSync(join(ROOT, 'www/examples')).map((file) => file.slice(0, -3));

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
