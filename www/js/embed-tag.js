// embed.js, which other sites load. It puts a frame in the place of its own tag, if that holds a
// program, and of every <pre class="labelflow">.

import { programOf } from './embed-text.js';

const script = /** @type {HTMLScriptElement} */ (document.currentScript);

/**
 * The programs of the frames that this script has made.
 * @type {Map<HTMLIFrameElement, string>}
 */
const programs = new Map();

/** @param {HTMLElement} element */
function embed(element) {
  const { analysis, language, view, step, theme, height = '640' } = element.dataset;
  const settings = { code: programOf(element), analysis, language, view, step };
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
  programs.set(frame, settings.code);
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

/**
 * A frame that the page's policy blocks stays blank, so each gives way to its program and a link.
 * @param {SecurityPolicyViolationEvent} event
 */
function showIfBlocked({ effectiveDirective, disposition, blockedURI }) {
  const isOurs = blockedURI.startsWith(new URL(script.src).origin);
  if (effectiveDirective !== 'frame-src' || disposition !== 'enforce' || !isOurs) return;
  for (const [frame, textContent] of programs) {
    const listing = Object.assign(document.createElement('pre'), { textContent, translate: false });
    const link = document.createElement('a');
    link.href = frame.src.replace(/\?[^#]*/, '');
    link.textContent = 'Open it in labelflow';
    const note = document.createElement('p');
    note.append('This page’s content security policy blocks the live example (frame-src). ', link);
    frame.replaceWith(listing, note);
  }
  programs.clear();
}

function embedAll() {
  document.addEventListener('securitypolicyviolation', showIfBlocked);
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
