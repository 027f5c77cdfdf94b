// The editor, as playground/src/editor/ sees it. CodeMirror is fetched only after the first graph,
// and until then the text stands in its place.

import { firstAnswer } from './runtime.js';

/** @typedef {import('./editor-view.js').View} View */
/** @typedef {ConstructorParameters<typeof import('./editor-view.js').View>} Setup */

/** The lines that stand in. More would be out of sight. */
const PREVIEWED = 100;

/** @type {typeof import('./editor-view.js') | undefined} */
let codeMirror;

export class Editor {
  /** @type {View | undefined} */
  #view;
  /** @type {((view: View) => void)[]} */
  #waiting = [];
  #preview = document.createElement('div');

  /** @param {Setup} setup */
  constructor(...setup) {
    if (codeMirror) this.#view = new codeMirror.View(...setup);
    else this.#standIn(setup);
  }

  /** @param {Setup} setup */
  async #standIn(setup) {
    const [parent, text] = setup;
    this.#preview.className = 'editor-preview';
    this.#show(text);
    parent.append(this.#preview);
    const click = new Promise((resolve) => this.#preview.addEventListener('pointerdown', resolve));
    click.then(() => this.#when((view) => view.focus()));
    await Promise.race([firstAnswer, click]);
    try {
      codeMirror = await import(new URL(EDITOR_ADDRESS, import.meta.url).href);
    } catch {
      const message = document.createElement('p');
      message.role = 'alert';
      message.textContent = 'The editor could not be loaded. Check the connection and reload.';
      this.#preview.prepend(message);
    }
    if (!codeMirror) return;
    this.#preview.remove();
    this.#view = new codeMirror.View(...setup);
    for (const command of this.#waiting.splice(0)) command(this.#view);
  }

  /** @param {string} text */
  #show(text) {
    const lines = text.split('\n', PREVIEWED).map((line) => {
      const element = document.createElement('div');
      element.textContent = line.slice(0, 1000);
      return element;
    });
    this.#preview.replaceChildren(...lines);
  }

  /** @param {(view: View) => void} command */
  #when(command) {
    if (this.#view) command(this.#view);
    else this.#waiting.push(command);
  }

  /**
   * Calls a method of the view, now or once there is one.
   * @param {Exclude<keyof View, 'setText'>} method
   * @param {never} argument
   */
  call(method, argument) {
    this.#when((view) => view[method](argument));
  }

  /** @param {string} text */
  setText(text) {
    if (!this.#view) this.#show(text);
    this.#when((view) => view.setText(text));
  }
}
