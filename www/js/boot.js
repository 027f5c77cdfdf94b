// Runs before anything is painted. It keeps the written page from showing the wrong thing, and
// notes what the visitor does until the page comes to life.

import { expectsOtherProgram, isForwarded, lessonInQuery, theme } from './visit.js';

const html = document.documentElement;
html.classList.add('scripted');
html.classList.toggle('other-program', expectsOtherProgram(html.dataset.lesson));
html.dataset.theme = theme();

if (isForwarded()) {
  const lesson = lessonInQuery() ?? '';
  const page = LESSONS.includes(lesson) ? `${lesson}/` : location.hash;
  location.replace(`tutorial/${page}`);
}

window.usedEarly = [];
window.isComposing = false;
window.pressedUntil = 0;

/**
 * @param {string} type
 * @param {string} selector
 * @param {(element: HTMLElement, event: Event) => void} listener
 */
function whileWritten(type, selector, listener) {
  document.addEventListener(type, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement && element.closest('live-part:not([data-live])')) {
      listener(element, event);
    }
  });
}

/** @param {HTMLElement} control */
function note(control) {
  control.classList.add('used-early');
  window.usedEarly.push(control);
}

whileWritten('click', 'button, [type=checkbox]', note);
whileWritten('change', 'select, [type=range]', note);
whileWritten('submit', 'form', (_, event) => event.preventDefault());
// Nothing can colour the new text yet, so the field shows it.
whileWritten('input', '.editor-preview', (editor) => editor.classList.add('plain'));

for (const type of ['compositionstart', 'compositionend']) {
  document.addEventListener(type, () => {
    window.isComposing = type === 'compositionstart';
  });
}

// Some presses, such as on a menu, are never seen to end. A tap's click comes a moment after its end.
const PRESS_LASTS = { pointerdown: 2000, pointerup: 50, pointercancel: 0 };
for (const [type, milliseconds] of Object.entries(PRESS_LASTS)) {
  document.addEventListener(type, () => {
    window.pressedUntil = performance.now() + milliseconds;
  });
}
