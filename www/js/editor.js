// Fetching CodeMirror, for playground/src/editor/. It waits for the first graph, unless it is needed.

import { betweenInputs } from './browser.js';
import { firstAnswer } from './runtime.js';

/** @type {typeof import('./editor-view.js') | undefined} */
let codeMirror;

const need = new EventTarget();
const needed = new Promise((resolve) => need.addEventListener('editor', resolve));

export const hurryEditor = () => need.dispatchEvent(new Event('editor'));

export const hasEditor = () => codeMirror !== undefined;

export async function loadEditor() {
  await Promise.race([firstAnswer, needed]);
  codeMirror = await import(new URL(EDITOR_ADDRESS, import.meta.url).href);
  await betweenInputs();
}

/** @param {ConstructorParameters<typeof import('./editor-view.js').View>} setup */
export function createEditor(...setup) {
  return codeMirror && new codeMirror.View(...setup);
}
