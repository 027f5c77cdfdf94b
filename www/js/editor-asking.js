// Choosing an expression or an arrow, by mouse, touch or keys. The cursor moves as it always does.

import { EditorView, keymap } from '@codemirror/view';
import { arrowAt } from './editor-arrows.js';

/**
 * @typedef {object} Asking
 * @property {(from?: number, to?: number) => void} ask With no range, the question is withdrawn.
 * @property {(name: string) => void} follow
 */

/** @param {Asking} page */
export function asking({ ask, follow }) {
  /** @type {Element | undefined} */
  let pointed;
  const handlers = EditorView.domEventObservers({
    click(event, view) {
      const { from, to } = view.state.selection.main;
      const arrow = freeArrowAt(view, event)?.dataset.arrow;
      const at = characterAt(view, event, 6);
      if (from < to) ask(from, to);
      else if (arrow) follow(arrow);
      else if (at !== undefined && !isInside(event, '.token-comment')) ask(at, at);
    },
    mousemove(event, view) {
      pointed?.classList.remove('pointed');
      pointed = freeArrowAt(view, event);
      pointed?.classList.add('pointed');
    },
  });
  const withdraw = () => {
    ask();
    return false;
  };
  const keys = [
    { key: 'Mod-Enter', run: (/** @type {EditorView} */ view) => askAtCursor(view, ask) },
    { key: 'Escape', run: withdraw },
  ];
  return [handlers, keymap.of(keys)];
}

/** @type {(view: EditorView, ask: Asking['ask']) => boolean} */
export function askAtCursor({ state }, ask) {
  const { from, to } = state.selection.main;
  // After a word, the cursor means that word.
  const isAfter = from === to && from > 0 && /^[\s),\];]?$/.test(state.sliceDoc(to, to + 1));
  ask(isAfter ? from - 1 : from, isAfter ? from - 1 : to);
  return true;
}

/**
 * The arrow under the pointer. Where it crosses a word, the word is meant.
 * @param {EditorView} view
 * @param {MouseEvent} event
 */
function freeArrowAt(view, event) {
  const arrow = arrowAt(view, event);
  const at = arrow && characterAt(view, event, 0);
  return at !== undefined && /\S/.test(view.state.sliceDoc(at, at + 1)) ? undefined : arrow;
}

/** @type {(event: Event, selector: string) => boolean} */
const isInside = ({ target }, selector) => target instanceof Element && !!target.closest(selector);

/**
 * The offset of the character under the pointer, unless it is past a line's end or in its indent.
 * @param {EditorView} view
 * @param {MouseEvent} event
 * @param {number} slack How far above or below it the pointer may be.
 */
function characterAt(view, { clientX: x, clientY: y }, slack) {
  const near = view.posAtCoords({ x, y }, false);
  const line = view.state.doc.lineAt(near);
  return [near, near - 1].find((at) => {
    const box = at >= line.from + line.text.search(/\S/) && at < line.to && view.coordsForChar(at);
    return (
      box && box.left <= x && x <= box.right && box.top - slack <= y && y <= box.bottom + slack
    );
  });
}
