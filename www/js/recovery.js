// Starting the views, and starting them again after a crash or an embed's sleep.

import { isCopy } from './altered.js';
import { download } from './browser.js';
import { blockedSince } from './diagnosis.js';
import { endEditor } from './editor.js';
import { dismiss, tell } from './notice.js';
import { clearScene, note, resumeScene, scene } from './scene.js';
import { takeOver } from './takeover.js';
import { endThreads } from './thread.js';
import { startViews } from './views.js';

/** How often the views are started again with nothing done by the user in between. */
const MOST_RESTARTS = 2;

/** A longer text shows in its field, and is not drawn under it. */
const MOST_LINES = 500;

/** The plain fields in which a program is typed while there is no editor. */
const FIELDS = '.editor-preview textarea, .notice textarea';

/** @type {WebAssembly.Module} */
let pageModule;

/** @type {Promise<import('./views.js').Views> | undefined} */
let views;

let restarts = 0;
let startedAt = 0;

/** Notes what is typed before any Wasm hears of it, so that no crash can fall in between. */
export function watchUse() {
  /** @param {Event} event */
  const listener = ({ target, type, isTrusted }) => {
    if (!(target instanceof Element)) return;
    if (type === 'input' && target.matches(FIELDS)) {
      note('text', /** @type {HTMLTextAreaElement} */ (target).value);
    }
    if (isTrusted && target.closest('live-part[data-live]')) restarts = 0;
  };
  for (const type of ['input', 'keydown', 'pointerdown']) {
    document.addEventListener(type, listener, true);
  }
  for (const type of ['pointerover', 'focusin']) document.addEventListener(type, recoverIfCopied);
  // The address now names another program.
  addEventListener('hashchange', () => views || clearScene());
}

/**
 * An extension that rewrites the page's HTML leaves it dead, with no crash to tell of that.
 * @param {Event} event
 */
function recoverIfCopied({ target }) {
  const isLive = target instanceof Element && target.closest('live-part[data-live]');
  if (views && isLive && isCopy(target)) recover('something else has rewritten the page');
}

/** @param {WebAssembly.Module} module */
export function provideModule(module) {
  pageModule = module;
}

/** Brings the written page to life. */
export async function bringToLife() {
  startedAt = performance.now();
  views ??= startViews(pageModule, recover);
  const started = await views.catch((error) => {
    views = undefined;
    throw error;
  });
  try {
    await takeOver(started);
  } catch (error) {
    // A crash is in hand already.
    if (!started.hasEnded) throw error;
  }
}

/** Ends the views and their workers, and leaves a picture of them whose text can still be edited. */
export async function freeze() {
  const ending = views;
  views = undefined;
  (await ending)?.end();
  endThreads();
  for (const live of document.querySelectorAll('live-part[data-live]')) {
    const hadFocus = live.querySelector('.editor:focus-within');
    const picture = /** @type {HTMLElement} */ (live.cloneNode(true));
    delete picture.dataset.live;
    for (const passing of picture.querySelectorAll('dialog, .menu-entries')) passing.remove();
    const menus = live.querySelectorAll('select');
    for (const [index, menu] of picture.querySelectorAll('select').entries()) {
      menu.value = menus[index]?.value;
    }
    const field = programField();
    picture.querySelector('.editor')?.replaceChildren(standIn(field));
    live.replaceWith(picture);
    if (hadFocus) field.focus({ preventScroll: true });
  }
  endEditor();
}

/** Carries on from where the views were frozen. */
export async function thaw() {
  resumeScene();
  await bringToLife().catch(giveUp);
}

/** @param {unknown} error */
async function recover(error) {
  await freeze();
  // The step or the question on show may be the cause.
  scene.delete('view');
  if (++restarts > MOST_RESTARTS) return giveUp(error);
  tell('labelflow broke down and has started again. Your text is safe.', { Dismiss: dismiss });
  await thaw();
}

/** @param {unknown} error */
async function giveUp(error) {
  const cause = (await blockedSince(startedAt)) ?? `labelflow keeps breaking down (${error}).`;
  const notice = tell(`${cause} Your text is safe: save it, or change it and start again.`, {
    'Save the text': () => download('program.lf', scene.get('text') ?? ''),
    'Start again': () => {
      dismiss();
      window.usedEarly = [];
      thaw();
    },
  });
  notice.classList.add('not-started');
  if (scene.has('text') && !document.querySelector(FIELDS)) {
    const field = programField();
    field.style.cssText = 'width: 100%; height: 50vh; font-family: var(--font-mono)';
    notice.prepend(field);
  }
}

function programField() {
  const field = document.createElement('textarea');
  Object.assign(field, { ariaLabel: 'Program', spellcheck: false, translate: false });
  field.defaultValue = scene.get('text') ?? '';
  const cursor = Number(scene.get('cursor') ?? 0);
  field.setSelectionRange(cursor, cursor);
  return field;
}

/**
 * As playground/src/editor/stand_in.rs draws it, but with no colours.
 * @param {HTMLTextAreaElement} field
 */
function standIn(field) {
  /** @param {Partial<HTMLElement>} properties */
  const div = (properties) => Object.assign(document.createElement('div'), properties);
  const lines = div({ className: 'editor-lines', ariaHidden: 'true' });
  for (const textContent of field.value.split('\n', MOST_LINES)) lines.append(div({ textContent }));
  const editor = div({ className: 'editor-preview', translate: false });
  editor.classList.toggle('plain', lines.childElementCount === MOST_LINES);
  editor.append(lines, field);
  return editor;
}
