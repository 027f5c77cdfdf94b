// What an expression is, shown on hovering it or on asking at the cursor.

import { activateHover, closeHoverTooltips, EditorView, hoverTooltip } from '@codemirror/view';

/**
 * @typedef {import('./editor-view.js').Range & {facts: [string, string][]}} Description
 * @typedef {(offset: number) => Promise<Description | undefined>} Describe
 */

/**
 * Where each editor was last clicked, until the pointer moves on. A card would cover the arrows.
 * @type {WeakMap<EditorView, MouseEvent>}
 */
const clicks = new WeakMap();

/**
 * The description that `inspect` is about to show.
 * @type {Description | undefined}
 */
let inspected;

/** @param {Describe} describe */
export function hovering(describe) {
  const tooltip = hoverTooltip(
    (view, offset, side) => {
      const show = (/** @type {Description | undefined} */ description) => {
        if (!description || clicks.has(view)) return null;
        const { from, to, facts } = description;
        const excerpt = view.state.sliceDoc(from, Math.min(to, from + 200));
        return { pos: offset, create: () => ({ dom: card(excerpt, facts) }) };
      };
      if (inspected) return show(inspected);
      return describe(side < 0 ? Math.max(0, offset - 1) : offset).then(show);
    },
    { hideOnChange: true },
  );
  const closing = EditorView.domEventObservers({
    keydown(event, view) {
      if (event.key === 'Escape') view.dispatch({ effects: closeHoverTooltips });
    },
    click(event, view) {
      clicks.set(view, event);
      view.dispatch({ effects: closeHoverTooltips });
    },
    mousemove({ x, y }, view) {
      const click = clicks.get(view);
      if (click && Math.hypot(x - click.x, y - click.y) > 4) clicks.delete(view);
    },
  });
  return [tooltip, closing];
}

/**
 * CodeMirror drops a hover that is still awaited when the view is updated, as it is when arrows or
 * diagnostics arrive. So the description is fetched first.
 * @param {EditorView} view
 * @param {Describe} describe
 */
export async function inspect(view, describe) {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const isWordEnd = !/\S/.test(view.state.sliceDoc(head, head + 1));
  const description = await describe(isWordEnd ? Math.max(0, head - 1) : head);
  if (!description || view.state.doc !== doc || view.state.selection.main.head !== head) return;
  clicks.delete(view);
  inspected = description;
  activateHover(view, head, isWordEnd ? -1 : 1, {
    until: (change) => change.docChanged || Boolean(change.selection),
  });
  inspected = undefined;
}

/**
 * @param {string} excerpt
 * @param {[string, string][]} facts
 */
function card(excerpt, facts) {
  /** @type {(tag: string, ...children: (string | Node)[]) => HTMLElement} */
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };
  const raised = (/** @type {string} */ text) =>
    text.split(/\^(\w+)/).map((part, index) => (index % 2 ? element('sup', part) : part));
  const rows = facts.flatMap(([name, value]) => [
    element('dt', name),
    element('dd', ...(name === 'Type' ? raised(value) : [value])),
  ]);
  const dom = element('div', element('code', excerpt), element('dl', ...rows));
  dom.className = 'description';
  // An alert is read out although the focus stays in the text.
  dom.role = 'alert';
  return dom;
}
