// CodeMirror, as playground/src/editor/ needs it. Every offset here counts UTF-16 units.

import { history, isolateHistory, redo, undo } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { diagnosticCount, setDiagnostics } from '@codemirror/lint';
import { Annotation, Compartment, EditorState } from '@codemirror/state';
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from '@codemirror/view';
import { arrows, setArrows } from './editor-arrows.js';
import { askAtCursor, asking } from './editor-asking.js';
import { hovering, inspect } from './editor-hover.js';
import { historyCommand, usualKeys } from './editor-keys.js';
import { highlighting, language, lit, reveal, setLanguage, unreached } from './editor-marks.js';
import './editor-styles.js';

/** @typedef {{from: number, to: number}} Range */

/** Marks a change that the page made, and so need not be told of. */
const fromPage = /** @type {import('@codemirror/state').AnnotationType<true>} */ (
  Annotation.define()
);

/** @type {Record<string, string>} */
const HINTS = {
  lf: 'Type a program, such as  1^A +^B 2',
  ml: 'Type or paste OCaml, such as  let () = print_int (1 + 2)',
  c: 'Type or paste a C program with its main',
};

export class View {
  #view;
  #hint = new Compartment();
  #ask;
  #describe;
  #isInUse = false;
  #listening = new AbortController();

  /**
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {(text: string | undefined, cursor: number | undefined) => void} onUpdate
   *   Gets the text if it changed, and the cursor if the editor has the focus.
   * @param {import('./editor-marks.js').Classify} classify
   * @param {import('./editor-hover.js').Describe} describe
   * @param {import('./editor-asking.js').Asking['ask']} ask
   * @param {import('./editor-asking.js').Asking['follow']} follow
   */
  constructor(parent, text, onUpdate, classify, describe, ask, follow) {
    const listener = EditorView.updateListener.of((update) => {
      const edited = update.transactions.some(
        (change) => change.docChanged && !change.annotation(fromPage),
      );
      if (edited || update.selectionSet || update.focusChanged) {
        const { doc, selection } = update.state;
        const cursor = update.view.hasFocus ? selection.main.head : undefined;
        onUpdate(edited ? doc.toString() : undefined, cursor);
      }
    });
    this.#ask = ask;
    this.#describe = describe;
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      highlightSpecialChars(),
      this.#hint.of(placeholder(HINTS.lf)),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Program', tabindex: '0' }),
      // A dropped file is opened by the page, not pasted.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorState.languageData.of((state) => [
        {
          commentTokens:
            state.field(language) === 'ml'
              ? { block: { open: '(*', close: '*)' } }
              : { line: '//' },
        },
      ]),
      language,
      asking({ ask, follow }),
      keymap.of([
        { key: 'Mod-i', run: () => Boolean(inspect(this.#view, describe)) },
        ...usualKeys,
      ]),
      highlighting(classify),
      lit.field,
      unreached.field,
      arrows,
      hovering(describe),
      listener,
    ];
    this.#view = new EditorView({ parent, doc: text, extensions });

    // After a click that edits the program, the focus is on what was clicked, or if that has gone,
    // nowhere. So the keys are heard on the whole page, for the workbench that was used last.
    const { signal } = this.#listening;
    const notice = (/** @type {Event} */ event) => {
      const workbench = parent.closest('.workbench') ?? parent;
      this.#isInUse = event.composedPath().includes(workbench);
    };
    document.addEventListener('focusin', notice, { signal });
    document.addEventListener('pointerdown', notice, { signal });
    document.addEventListener('keydown', (event) => this.#undoFromOutside(event), { signal });
  }

  /** @param {KeyboardEvent} event */
  #undoFromOutside(event) {
    const typing = /** @type {Element} */ (event.target).closest('input, .cm-editor');
    const command = this.#isInUse && !typing && historyCommand(event);
    if (command) {
      event.preventDefault();
      command(this.#view);
    }
  }

  /**
   * Changes the text as one undoable edit, touching no more of it than differs.
   * @param {string} text
   */
  setText(text) {
    const old = this.#view.state.doc.toString();
    const shorter = Math.min(old.length, text.length);
    let [from, kept] = [0, 0];
    while (from < shorter && old[from] === text[from]) from++;
    while (from + kept < shorter && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    this.#view.dispatch({
      changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
      annotations: [fromPage.of(true), isolateHistory.of('full')],
      effects: EditorView.scrollIntoView(from, { y: 'nearest' }),
    });
  }

  /** @param {string} name */
  setLanguage(name) {
    if (name === this.#view.state.field(language)) return;
    const hint = this.#hint.reconfigure(placeholder(HINTS[name]));
    this.#view.dispatch({ effects: [setLanguage.of(name), hint] });
  }

  /** @param {import('@codemirror/lint').Diagnostic[]} diagnostics */
  setDiagnostics(diagnostics) {
    if (diagnostics.length + diagnosticCount(this.#view.state) === 0) return;
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  /** @param {Range[]} ranges */
  light(ranges) {
    lit.set(this.#view, ranges);
    const first = ranges.find(({ from, to }) => from < to);
    if (first && !this.#view.hasFocus) reveal(this.#view, first.from);
  }

  /** @param {Range[]} ranges */
  grey(ranges) {
    unreached.set(this.#view, ranges);
  }

  /**
   * @param {import('./editor-arrows.js').Place[]} places
   * @param {import('./editor-arrows.js').Arrow[]} arrows
   */
  setArrows(places, arrows) {
    this.#view.dispatch({ effects: setArrows.of({ places, arrows }) });
    if (places.length > 0 && !this.#view.hasFocus) reveal(this.#view, places[0].from);
  }

  /** @param {number} offset */
  moveCursor(offset) {
    this.#view.dispatch({ selection: { anchor: offset }, scrollIntoView: true });
    this.#view.focus();
  }

  /** @param {string} text */
  insert(text) {
    this.#view.dispatch(this.#view.state.replaceSelection(text), { scrollIntoView: true });
    this.#view.focus();
  }

  /**
   * @param {HTMLTextAreaElement} field Has the same text, and the focus.
   */
  takeCursor({ selectionStart, selectionEnd, selectionDirection }) {
    const { length } = this.#view.state.doc;
    const ends = [selectionStart, selectionEnd].map((end) => Math.min(end, length));
    const [anchor, head] = selectionDirection === 'backward' ? ends.reverse() : ends;
    this.#view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
    this.#view.focus();
  }

  undo() {
    undo(this.#view);
  }

  redo() {
    redo(this.#view);
  }

  ask() {
    this.#view.focus();
    askAtCursor(this.#view, this.#ask);
  }

  inspect() {
    this.#view.focus();
    inspect(this.#view, this.#describe);
  }

  destroy() {
    this.#listening.abort();
    this.#view.destroy();
  }
}
