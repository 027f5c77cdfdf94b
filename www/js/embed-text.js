// The program that an element of a course page holds, whatever its editor has made of it.

/** Elements that stand on lines of their own. */
const BLOCKS = 'div, p, li, tr';

/** What highlighters add: buttons that copy, and numbers of lines. */
const TRIMMINGS = 'button, script, style, [hidden], [aria-hidden=true]';

/** @param {HTMLElement} element */
export function programOf(element) {
  // A script's text is not HTML, but an editor may have ended its lines as if it were.
  const text = element.matches('script')
    ? element.textContent.replace(/<br ?\/?>$/gim, '')
    : shownText(element);
  return dedent(
    text
      .split(/\r\n?|\n/)
      .map(plainLine)
      .join('\n'),
  );
}

/**
 * Much as `innerText`, which knows nothing of lines on a slide that is hidden.
 * @param {HTMLElement} element
 */
function shownText(element) {
  let text = '';
  // Whether a tag has just ended the line, so that a line break in the HTML ends no second one.
  let isEnded = false;
  const endLine = () => {
    if (/[^\n]$/.test(text.slice(-1))) text += '\n';
    isEnded = true;
  };
  /** @param {Node} node */
  const read = (node) => {
    if (node instanceof Text) {
      const neighbours = [node.previousElementSibling, node.nextElementSibling];
      if (/^[ \t\r\n]*$/.test(node.data) && neighbours.some((it) => it?.matches(BLOCKS))) return;
      text += isEnded ? node.data.replace(/^\r?\n/, '') : node.data;
      isEnded = false;
    } else if (node instanceof Element && !node.matches(TRIMMINGS)) {
      if (node.matches('br')) text += '\n';
      if (node.matches(`br, ${BLOCKS}`)) endLine();
      node.childNodes.forEach(read);
      if (node.matches(BLOCKS)) endLine();
    }
  };
  element.childNodes.forEach(read);
  return text;
}

/**
 * Makes spaces plain and drops what cannot be seen. A comment may need its joiners, so it keeps them.
 * @param {string} line
 */
function plainLine(line) {
  const [code, ...comment] = line.replace(/\p{Zs}/gu, ' ').split('//');
  return [code.replace(/\p{Cf}/gu, ''), ...comment].join('//').replace(/^ +$/, '');
}

/**
 * Removes the blank lines around a program, and the indentation of the HTML around it.
 * @param {string} text
 */
function dedent(text) {
  const lines = text
    .trimEnd()
    .replace(/^\s*\n/, '')
    .split('\n');
  const indents = lines.map((line) => line.search(/\S/)).filter((indent) => indent >= 0);
  const shared = indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return lines.map((line) => line.slice(shared)).join('\n');
}
