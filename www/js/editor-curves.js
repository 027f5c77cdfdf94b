// Where a piece of the program is drawn, and a curve from one piece to another.

/**
 * In pixels from the top left of all that the editor scrolls.
 * @typedef {{left: number, right: number, top: number, bottom: number}} Box
 * @typedef {{x: number, y: number}} Point
 * @typedef {{path: string, caption: Point, tip: Point, behind: Point}} Curve
 */

/** An arrow aims at no more than this many characters of a long expression. */
const AIMED_AT = 14;

/** In pixels. */
const HIGHEST_BOW = 19;

/**
 * CodeMirror draws only the lines near the screen. The place of any other is estimated.
 * @param {import('@codemirror/view').EditorView} view
 * @param {import('./editor-view.js').Range} range
 * @returns {Box}
 */
export function rectangleOf(view, { from, to }) {
  const { scrollDOM, contentDOM, defaultCharacterWidth: width } = view;
  const frame = scrollDOM.getBoundingClientRect();
  const [dx, dy] = [scrollDOM.scrollLeft - frame.left, scrollDOM.scrollTop - frame.top];
  const line = view.state.doc.lineAt(from);
  const end = Math.min(to, line.to, from + AIMED_AT);
  const [first, last] = [view.coordsAtPos(from, 1), view.coordsAtPos(end, -1)];
  if (first && last) {
    const right = last.top < first.bottom - 2 ? last.right : first.left + width;
    return {
      left: first.left + dx,
      right: right + dx,
      top: first.top + dy,
      bottom: first.bottom + dy,
    };
  }
  const content = contentDOM.getBoundingClientRect();
  const left = content.left + dx + (((from - line.from) * width) % content.width);
  const top = view.documentTop + dy + view.lineBlockAt(from).top;
  return { left, right: left + width, top, bottom: top + view.defaultLineHeight };
}

/**
 * On one line it is a bow, over the text if it leads right and under it if it leads left. The first
 * line has no room over it, so there a bow that leads right goes under too, and deeper.
 * @param {Box} from
 * @param {Box} to
 * @returns {Curve}
 */
export function curveBetween(from, to) {
  const [start, end] = [from, to].map(({ left, right }) => (left + right) / 2);
  const drop = to.top - from.top;
  const sideways = end - start;
  let points;
  if (Math.abs(drop) < 4) {
    const isOver = sideways >= 0 && from.top > HIGHEST_BOW;
    const y = isOver ? from.top - 1 : from.bottom + 1;
    const height = Math.min(9 + Math.abs(sideways) / 16, HIGHEST_BOW);
    const lift = isOver ? -height : height + (sideways >= 0 ? 7 : 0);
    // An operator's result may come back to the operator itself.
    const lean = Math.abs(sideways) < 4 ? -16 : sideways / 6;
    points = [start, y, start + lean, y + lift, end - lean, y + lift, end, y];
  } else {
    const [y0, y1] = drop > 0 ? [from.bottom + 1, to.top - 1] : [from.top - 1, to.bottom + 1];
    const reach = Math.sign(drop) * Math.min(Math.max(Math.abs(y1 - y0) / 2, 9), 60);
    points = [start, y0, start + sideways / 4, y0 + reach, end - sideways / 6, y1 - reach, end, y1];
  }
  const [x0, y0, x1, y1, x2, y2, x3, y3] = points;
  return {
    path: `M${x0} ${y0}C${points.slice(2).join(' ')}`,
    // A third of the way along, so that the caption of an arrow coming back lies elsewhere.
    caption: { x: (8 * x0 + 12 * x1 + 6 * x2 + x3) / 27, y: (8 * y0 + 12 * y1 + 6 * y2 + y3) / 27 },
    tip: { x: x3, y: y3 },
    behind: { x: x2, y: y2 },
  };
}

/**
 * The nearest place to `point` that is between two lines of text, and not yet `taken`.
 * @param {Point} point
 * @param {Box} box On some line.
 * @param {number} lineHeight
 * @param {Point[]} taken
 * @returns {Point}
 */
export function betweenLines({ x, y }, box, lineHeight, taken) {
  const gap = (box.top + box.bottom + lineHeight) / 2;
  const place = { x, y: gap + Math.round((y - gap) / lineHeight) * lineHeight };
  const isNear = (/** @type {Point} */ other) =>
    Math.abs(other.x - place.x) < 13 && Math.abs(other.y - place.y) < 4;
  while (taken.some(isNear)) place.x += 7;
  taken.push(place);
  return place;
}

/** @param {Curve} curve */
export function headOf({ tip, behind }) {
  const angle = Math.atan2(tip.y - behind.y, tip.x - behind.x);
  const wing = (/** @type {number} */ turn) =>
    `L${tip.x - 7.5 * Math.cos(angle + turn)} ${tip.y - 7.5 * Math.sin(angle + turn)}`;
  return `M${tip.x} ${tip.y}${wing(0.42)}${wing(-0.42)}Z`;
}
