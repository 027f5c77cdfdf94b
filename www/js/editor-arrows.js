// Arrows over the program's text. The page says which; this only finds where the text is.

import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin } from '@codemirror/view';
import { betweenLines, curveBetween, headOf, rectangleOf } from './editor-curves.js';

/**
 * @typedef {import('./editor-view.js').Range} Range
 * @typedef {Range & {message: string, class: string}} Place Something that is ringed, and its name.
 * @typedef {object} Arrow
 * @property {number} tail An index into the places.
 * @property {number} head Likewise.
 * @property {string} name What a click on it follows.
 * @property {string} class
 * @property {string} order The number of a hop.
 * @property {string} caption Its brackets, which would hide the text, and so wait for the pointer.
 * @typedef {{places: Place[], arrows: Arrow[]}} Arrows The first place is what was asked about.
 */

const SVG = 'http://www.w3.org/2000/svg';

/** The places out of sight that get a signpost, on each side. */
const SIGNPOSTS = 3;

export const setArrows = /** @type {import('@codemirror/state').StateEffectType<Arrows>} */ (
  StateEffect.define()
);

/** Until the page has answered an edit, the arrows move with the text. */
const held = StateField.define({
  create: () => /** @type {Arrows} */ ({ places: [], arrows: [] }),
  update(value, change) {
    const given = change.effects.find((effect) => effect.is(setArrows));
    if (given || !change.docChanged) return given?.value ?? value;
    const moved = (/** @type {Place} */ place) => ({
      ...place,
      from: change.changes.mapPos(place.from, 1),
      to: change.changes.mapPos(place.to, -1),
    });
    const places = value.places.map(moved);
    return places.every(({ from, to }) => from < to)
      ? { places, arrows: value.arrows }
      : { places: [], arrows: [] };
  },
  provide: (field) =>
    EditorView.outerDecorations.from(field, ({ places }) => {
      const ring = (/** @type {Place} */ place) =>
        Decoration.mark({ class: `ring ${place.class}` }).range(place.from, place.to);
      return Decoration.set(places.filter(({ from, to }) => from < to).map(ring), true);
    }),
});

/** @type {(tag: string, attributes: Record<string, string | number>) => SVGElement} */
function shape(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return element;
}

class Overlay {
  #view;
  #layer = shape('svg', { class: 'arrows', 'aria-hidden': 'true' });
  #signposts = ['above', 'below'].map((side) =>
    Object.assign(document.createElement('div'), { className: `signposts ${side}` }),
  );

  /** @param {EditorView} view */
  constructor(view) {
    this.#view = view;
    view.scrollDOM.append(this.#layer);
    view.dom.append(...this.#signposts);
  }

  /** @param {import('@codemirror/view').ViewUpdate} update */
  update(update) {
    const isNew = update.startState.field(held) !== update.state.field(held);
    if (isNew || update.geometryChanged || update.viewportChanged) this.redraw();
  }

  redraw() {
    const view = this.#view;
    if (view.state.field(held).places.length + this.#layer.childElementCount === 0) return;
    view.requestMeasure({
      key: this,
      read: () => ({
        boxes: view.state.field(held).places.map((place) => rectangleOf(view, place)),
        top: view.scrollDOM.scrollTop,
        height: view.scrollDOM.clientHeight,
      }),
      write: ({ boxes, top, height }) => {
        const { places, arrows } = view.state.field(held);
        /** @type {import('./editor-curves.js').Point[]} */
        const taken = [];
        const draw = (/** @type {Arrow} */ arrow) => {
          const curve = curveBetween(boxes[arrow.tail], boxes[arrow.head]);
          // A hop's number must not hide a letter.
          if (arrow.order) {
            curve.caption = betweenLines(curve.caption, boxes[0], view.defaultLineHeight, taken);
          }
          return drawn(arrow, curve);
        };
        this.#layer.replaceChildren(...arrows.map(draw));
        const above = places.filter((_, index) => boxes[index].bottom < top + 4);
        const below = places.filter((_, index) => boxes[index].top > top + height - 4);
        this.#post(this.#signposts[0], above, '↑');
        this.#post(this.#signposts[1], below, '↓');
      },
    });
  }

  /**
   * Names the ends that are out of sight, each as a button that scrolls to it.
   * @param {HTMLElement} holder
   * @param {Place[]} places
   * @param {string} way
   */
  #post(holder, places, way) {
    const view = this.#view;
    const captions = places.slice(0, SIGNPOSTS).map((place, index) => {
      const isLast = index === SIGNPOSTS - 1 && places.length > SIGNPOSTS;
      return `${way} ${isLast ? `${places.length - index} more` : place.message}`;
    });
    // A button that is drawn again would lose the focus.
    const signature = captions.map((caption, index) => `${caption} ${places[index].from}`).join();
    if (holder.dataset.signature === signature) return;
    holder.dataset.signature = signature;
    const button = (/** @type {string} */ textContent, /** @type {number} */ index) =>
      Object.assign(document.createElement('button'), {
        type: 'button',
        textContent,
        title: `Go to line ${view.state.doc.lineAt(places[index].from).number}`,
        onclick() {
          const effects = EditorView.scrollIntoView(places[index].from, { y: 'center' });
          view.dispatch({ effects });
        },
      });
    holder.replaceChildren(...captions.map(button));
  }

  /**
   * The arrow whose line passes through a point of the window.
   * @param {{clientX: number, clientY: number}} point
   */
  arrowAt({ clientX, clientY }) {
    const { left, top } = this.#layer.getBoundingClientRect();
    const at = new DOMPoint(clientX - left, clientY - top);
    const grips = /** @type {NodeListOf<SVGPathElement>} */ (this.#layer.querySelectorAll('.grip'));
    return [...grips].findLast((grip) => grip.isPointInStroke(at))?.parentElement ?? undefined;
  }

  destroy() {
    for (const element of [this.#layer, ...this.#signposts]) element.remove();
  }
}

/** @type {(arrow: Arrow, curve: import('./editor-curves.js').Curve) => SVGElement} */
function drawn(arrow, curve) {
  const group = shape('g', { class: arrow.class, 'data-arrow': arrow.name });
  group.append(
    shape('path', { class: 'grip', d: curve.path }),
    shape('path', { class: 'shaft', d: curve.path }),
    shape('path', { class: 'head', d: headOf(curve) }),
  );
  const captions = { order: arrow.order, word: arrow.caption };
  for (const [name, textContent] of Object.entries(captions).filter(([, text]) => text)) {
    const caption = shape('text', { class: name, x: curve.caption.x, y: curve.caption.y + 4 });
    group.append(Object.assign(caption, { textContent }));
  }
  return group;
}

const overlay = ViewPlugin.fromClass(Overlay, {
  eventObservers: {
    scroll() {
      this.redraw();
    },
  },
});

export const arrows = [held, overlay];

/**
 * @param {EditorView} view
 * @param {MouseEvent} event
 */
export const arrowAt = (view, event) => view.plugin(overlay)?.arrowAt(event);
