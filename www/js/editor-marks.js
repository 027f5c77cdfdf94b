// The editor's colours, and the text that is lit because something points at it.

import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin } from '@codemirror/view';

/** @typedef {import('./editor-view.js').Range} Range */
/** @typedef {import('@codemirror/view').DecorationSet} DecorationSet */

/**
 * The tokens of `text` that end after the offset `from`.
 * @typedef {(text: string, from: number, language: string) => (Range & {class: string})[]} Classify
 */

/** How far back to read, in case what is visible starts inside a comment or a type. */
const CONTEXT = 20_000;

export const setLanguage = /** @type {import('@codemirror/state').StateEffectType<string>} */ (
  StateEffect.define()
);

/** The name of the language that the text is read in. */
export const language = StateField.define({
  create: () => 'lf',
  update: (name, change) => change.effects.find((effect) => effect.is(setLanguage))?.value ?? name,
});

/** @param {Classify} classify */
export function highlighting(classify) {
  /** @param {EditorView} view */
  const colour = ({ state, visibleRanges }) => {
    const marks = visibleRanges.flatMap(({ from, to }) => {
      const line = state.doc.lineAt(Math.max(0, from - CONTEXT));
      const start = Math.max(line.from, from - 2 * CONTEXT);
      return classify(state.sliceDoc(start, to), from - start, state.field(language)).map((token) =>
        Decoration.mark({ class: token.class }).range(start + token.from, start + token.to),
      );
    });
    return Decoration.set(marks, true);
  };
  return ViewPlugin.define(
    (view) => ({
      marks: colour(view),
      update(update) {
        const isReread = update.state.field(language) !== update.startState.field(language);
        if (update.docChanged || update.viewportChanged || isReread)
          this.marks = colour(update.view);
      },
    }),
    { decorations: (plugin) => plugin.marks },
  );
}

const setLit = /** @type {import('@codemirror/state').StateEffectType<DecorationSet>} */ (
  StateEffect.define()
);

export const lighting = StateField.define({
  create: () => Decoration.none,
  update: (lit, change) =>
    change.effects.find((effect) => effect.is(setLit))?.value ?? lit.map(change.changes),
  provide: (field) => EditorView.outerDecorations.from(field),
});

/**
 * @param {EditorView} view
 * @param {Range[]} ranges
 */
export function light(view, ranges) {
  const mark = Decoration.mark({ class: 'lit' });
  const marks = ranges.filter(({ from, to }) => from < to).map((at) => mark.range(at.from, at.to));
  view.dispatch({ effects: setLit.of(Decoration.set(marks, true)) });
  if (marks.length > 0 && !view.hasFocus) reveal(view, marks[0].from);
}

/**
 * Scrolls the editor alone. Scrolling the page would move what is being pointed at.
 * @param {EditorView} view
 * @param {number} offset
 */
export function reveal(view, offset) {
  const { top, bottom } = view.lineBlockAt(offset);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
}
