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

/** @param {Describe} describe */
export function hovering(describe) {
  const tooltip = hoverTooltip(
    async (view, offset, side) => {
      const description = await describe(side < 0 ? Math.max(0, offset - 1) : offset);
      if (!description || clicks.has(view)) return null;
      const { from, to, facts } = description;
      const excerpt = view.state.sliceDoc(from, Math.min(to, from + 200));
      return { pos: offset, create: () => ({ dom: card(excerpt, facts) }) };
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

/** @param {EditorView} view */
export function inspect(view) {
  clicks.delete(view);
  const { head } = view.state.selection.main;
  const isWordEnd = !/\S/.test(view.state.sliceDoc(head, head + 1));
  activateHover(view, head, isWordEnd ? -1 : 1, {
    until: (change) => change.docChanged || Boolean(change.selection),
  });
  return true;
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
