// embed.js, which other sites load. It puts a frame in the place of its own tag, if that holds a
// program, and of every <pre class="labelflow">.

const script = /** @type {HTMLScriptElement} */ (document.currentScript);

/**
 * Removes the blank lines around a program, and the indentation of the HTML around it.
 * @param {string} text
 */
function tidy(text) {
  const lines = text
    .trimEnd()
    .replace(/^\s*\n/, '')
    .split('\n');
  const indents = lines.map((line) => line.search(/\S/)).filter((indent) => indent >= 0);
  const shared = indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return lines.map((line) => line.slice(shared)).join('\n');
}

/** @param {HTMLElement} element */
function embed(element) {
  const { analysis, view, step, theme, height = '640' } = element.dataset;
  const settings = { code: tidy(element.textContent ?? ''), analysis, view, step };
  const fields = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  const query = theme ? `embed&theme=${encodeURIComponent(theme)}` : 'embed';

  const frame = document.createElement('iframe');
  frame.loading = 'lazy';
  frame.src = new URL(`./?${query}#${fields.join('&')}`, script.src).href;
  frame.title = element.title || 'A live labelflow example';
  frame.height = height;
  frame.style.cssText =
    'display: block; box-sizing: border-box; width: 100%; border: 1px solid #8886';
  if (element.id) frame.id = element.id;
  element.replaceWith(frame);
  return frame;
}

/**
 * A tag that comes before all text is put in the head, where nothing shows.
 * @param {HTMLElement} frame
 */
function moveToBody(frame) {
  const earlier = [...document.querySelectorAll('[data-labelflow-moved]')].at(-1);
  frame.dataset.labelflowMoved = '';
  if (earlier) earlier.after(frame);
  else document.body.prepend(frame);
}

function embedAll() {
  if (script.text.trim() !== '') {
    const isInHead = document.head.contains(script);
    const frame = embed(script);
    if (isInHead) moveToBody(frame);
  }
  for (const listing of document.querySelectorAll('pre.labelflow')) {
    embed(/** @type {HTMLElement} */ (listing));
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', embedAll);
else embedAll();
