// From the written page to the live one. The views draw each live part again, out of sight. That
// then takes the written part's place, with all that the visitor has done to it meanwhile.

import { betweenInputs, painted } from './browser.js';
import { continueFrom } from './editor.js';
import { isEmbed } from './visit.js';

const html = document.documentElement;

/** @type {import('#bindings/page.js').Mounted | undefined} */
let mounted;

/** The style sheet has kept it out of sight. Scripts that read the page should not find it either. */
export function clearOtherProgram() {
  if (!html.classList.contains('other-program')) return;
  for (const workbench of document.querySelectorAll('.workbench')) workbench.replaceChildren();
}

/** @param {import('./views.js').Views} views */
export async function takeOver(views) {
  mounted?.unmount();
  mounted = undefined;
  const parts = [...document.querySelectorAll('live-part')].map((written) => {
    const live = /** @type {HTMLElement} */ (written.cloneNode());
    live.dataset.live = '';
    return { written, live };
  });
  const hosts = new Map(parts.map(({ live }) => [live.dataset.name, live]));
  const seed = document.querySelector('[data-seed]')?.getAttribute('data-seed') ?? '';
  const drawn = new Promise((resolve) => {
    mounted = views.mount(seed, isEmbed(), hosts, resolve);
  });
  await Promise.race([drawn, views.ended]);
  await betweenInputs();
  if (views.hasEnded) return;

  /** @type {Map<Element, Element>} */
  const twins = new Map();
  for (const { written, live } of parts) pair(written, live, twins);
  const finishers = [
    ...[...twins].map(([written, live]) => carryOver(written, live)),
    ...parts.map(({ written, live }) => carryProgram(written, live, twins)),
  ];
  for (const { written, live } of parts) written.replaceWith(live);
  html.classList.remove('other-program');
  for (const finish of finishers) finish();

  for (const written of window.usedEarly.splice(0)) {
    await painted();
    await caughtUp();
    if (!views.hasEnded) repeatUse(written, twins.get(written));
  }
}

/**
 * Resolves once the views have drawn what they were told. Until then an early edit is in no draft,
 * and opening an example would lose it. Yew works in slices of 16 ms, with a timer between them.
 */
async function caughtUp() {
  for (let slices = 0; slices < 30 && !document.hidden; slices++) {
    const start = performance.now();
    await new Promise((resolve) => setTimeout(resolve));
    if (performance.now() - start < 14) return;
  }
}

/**
 * Finds each written element's twin: the element in the same place of the live part. What a
 * translator or an extension has added has none, and is passed over.
 * @param {Element} written
 * @param {Element} live
 * @param {Map<Element, Element>} twins
 */
function pair(written, live, twins) {
  twins.set(written, live);
  const isAltered = written.childElementCount !== live.childElementCount;
  let twin = live.firstElementChild;
  for (const child of written.children) {
    const isLike = twin?.tagName === child.tagName && (!isAltered || kind(twin) === kind(child));
    if (twin && isLike) pair(child, twin, twins);
    if (isLike || !isAltered) twin = twin?.nextElementSibling ?? null;
  }
}

/** @param {Element} element */
const kind = (element) => [...element.classList].find((name) => name !== 'used-early');

/**
 * Reads an element's text, cursor, focus and scrolling now, and gives what hands them to its twin.
 * @param {Element} written
 * @param {Element} live
 */
function carryOver(written, live) {
  const { scrollLeft, scrollTop } = written;
  const hasFocus = written === document.activeElement;
  const field = written.matches('textarea, [type=text]')
    ? /** @type {HTMLInputElement} */ (written)
    : undefined;
  const [start, end] = [field?.selectionStart ?? 0, field?.selectionEnd ?? 0];
  return () => {
    if (field) {
      const twin = /** @type {HTMLInputElement} */ (live);
      if (field.value !== field.defaultValue) enter(twin, field.value, 'input');
      twin.setSelectionRange(start, end, field.selectionDirection ?? undefined);
    }
    if (hasFocus) /** @type {HTMLElement} */ (live).focus({ preventScroll: true });
    if (scrollLeft || scrollTop) live.scrollTo(scrollLeft, scrollTop);
  };
}

/**
 * The same for a part's program, if its field has no twin: CodeMirror may be there already, or the
 * elements around it may have been altered.
 * @param {Element} written
 * @param {Element} live
 * @param {Map<Element, Element>} twins
 */
function carryProgram(written, live, twins) {
  const [field, twin] = [written, live].map((part) => part.querySelector('.editor textarea'));
  if (!(field instanceof HTMLTextAreaElement)) return () => {};
  const hasFocus = field === document.activeElement;
  if (live.querySelector('.cm-editor')) return () => continueFrom(field, hasFocus);
  return twin && !twins.has(field) ? carryOver(field, twin) : () => {};
}

/**
 * Does to a live control what the visitor did to the written one.
 * @param {HTMLElement} written
 * @param {Element | undefined} live
 */
function repeatUse(written, live) {
  if (!(live instanceof HTMLElement) || !live.isConnected) return;
  const { value } = /** @type {HTMLInputElement} */ (written);
  if (written.matches('select')) enter(live, value, 'change');
  else if (written.matches('[type=range]')) enter(live, value, 'input');
  else live.click();
}

/**
 * @param {HTMLElement} control
 * @param {string} value
 * @param {'input' | 'change'} type
 */
function enter(control, value, type) {
  Object.assign(control, { value });
  control.dispatchEvent(new (type === 'input' ? InputEvent : Event)(type, { bubbles: true }));
}
