// The editor's colours, the text that is lit because something points at it, and the code that is greyed.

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

/**
 * Marks that move with the text until they are set again.
 * @param {Parameters<typeof Decoration.mark>[0]} look
 */
function marking(look) {
  const effect = /** @type {import('@codemirror/state').StateEffectType<DecorationSet>} */ (
    StateEffect.define()
  );
  const field = StateField.define({
    create: () => Decoration.none,
    update: (marks, change) =>
      change.effects.find((each) => each.is(effect))?.value ?? marks.map(change.changes),
    provide: (self) => EditorView.outerDecorations.from(self),
  });
  /** @type {(view: EditorView, ranges: Range[]) => void} */
  const set = (view, ranges) => {
    const marks = ranges
      .filter(({ from, to }) => from < to)
      .map(({ from, to }) => Decoration.mark(look).range(from, to));
    view.dispatch({ effects: effect.of(Decoration.set(marks, true)) });
  };
  return { field, set };
}

export const lit = marking({ class: 'lit' });

export const unreached = marking({
  class: 'unreached',
  attributes: { title: 'This analysis finds that nothing enters here' },
});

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
