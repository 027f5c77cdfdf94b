// Fetching CodeMirror, for playground/src/editor/. It waits for the first graph, unless it is needed.

import { betweenInputs } from './browser.js';
import { diagnose } from './diagnosis.js';
import { firstAnswer } from './runtime.js';
import { note } from './scene.js';

/** @type {typeof import('./editor-view.js') | undefined} */
let codeMirror;

/** @type {{view: import('./editor-view.js').View, onEdit: (text: string) => void} | undefined} */
let newest;

const need = new EventTarget();
const needed = new Promise((resolve) => need.addEventListener('editor', resolve));

export const hurryEditor = () => need.dispatchEvent(new Event('editor'));

export const hasEditor = () => codeMirror !== undefined;

export async function loadEditor() {
  await Promise.race([firstAnswer, needed]);
  const since = performance.now();
  codeMirror = await import(new URL(EDITOR_ADDRESS, import.meta.url).href).catch((error) => {
    diagnose(since);
    throw error;
  });
  await betweenInputs();
}

/** @param {ConstructorParameters<typeof import('./editor-view.js').View>} setup */
export function createEditor(...[parent, text, onUpdate, ...others]) {
  /** @type {typeof onUpdate} */
  const noteFirst = (text, cursor) => {
    if (text !== undefined) note('text', text);
    if (cursor !== undefined) note('cursor', String(cursor));
    onUpdate(text, cursor);
  };
  const view = codeMirror && new codeMirror.View(parent, text, noteFirst, ...others);
  newest = view && { view, onEdit: (text) => noteFirst(text, undefined) };
  return view;
}

/**
 * Has the editor carry on from a written field that it never stood beside.
 * @param {HTMLTextAreaElement} field
 * @param {boolean} hadFocus
 */
export function continueFrom(field, hadFocus) {
  const isEdited = field.value !== field.defaultValue;
  if (isEdited) newest?.view.setText(field.value);
  if (isEdited) newest?.onEdit(field.value);
  if (hadFocus) newest?.view.takeCursor(field);
}

/** For views that have ended without doing so. */
export function endEditor() {
  newest?.view.destroy();
  newest = undefined;
}
