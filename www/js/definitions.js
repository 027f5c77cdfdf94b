// Shows the definition of whatever has a `data-term`, on hover, focus or tap. There is one card, a
// child of the body, so no pane cuts it off.

import { TERMS } from './glossary.js';

/** Long enough for a pointer to cross a term without opening it, or to get from it to the card. */
const DELAY = 250;
const MARGIN = 6;

const card = document.createElement('div');
card.id = 'definition';
card.role = 'tooltip';

/** @type {HTMLElement | undefined} */
let shown;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

/** @param {Event} event */
function termAt({ target }) {
  const term = target instanceof Element && target.closest('[data-term]');
  return term instanceof HTMLElement ? term : undefined;
}

/** A menu's term changes with its choice. */
const watcher = new MutationObserver(() => show(shown));

/** @param {HTMLElement} [term] With none, the card goes. */
function show(term) {
  clearTimeout(timer);
  watcher.disconnect();
  shown?.removeAttribute('aria-describedby');
  const text = term?.isConnected && TERMS[term.dataset.term ?? ''];
  shown = text ? term : undefined;
  if (!text) return card.remove();

  const code = (/** @type {string} */ textContent) =>
    Object.assign(document.createElement('code'), { textContent });
  card.replaceChildren(...text.split('`').map((part, index) => (index % 2 ? code(part) : part)));
  document.body.append(card);
  term.setAttribute('aria-describedby', card.id);
  watcher.observe(term, { attributeFilter: ['data-term'] });
  place(term);
}

/** @param {HTMLElement} term */
function place(term) {
  const { left, top, bottom } = term.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  // Above, it hides none of what a tab opens, or of what a sentence goes on to say.
  const above = top - card.offsetHeight - MARGIN;
  const below = Math.min(bottom + MARGIN, clientHeight - card.offsetHeight);
  card.style.top = `${above < 0 ? below : above}px`;
  card.style.left = `${Math.max(MARGIN, Math.min(left, clientWidth - card.offsetWidth - MARGIN))}px`;
}

export function offerDefinitions() {
  /** @type {<Type extends keyof DocumentEventMap>(type: Type, listener: (event: DocumentEventMap[Type]) => void) => void} */
  const on = (type, listener) => document.addEventListener(type, listener, true);
  const isOnCard = (/** @type {Event} */ event) => event.composedPath().includes(card);

  on('pointerover', (event) => {
    if (event.pointerType === 'touch') return;
    clearTimeout(timer);
    const term = termAt(event);
    const staysForKeys = !term && shown?.matches(':focus-visible');
    if (!isOnCard(event) && !staysForKeys) timer = setTimeout(show, DELAY, term);
  });
  on('pointerout', (event) => {
    if (!event.relatedTarget && event.pointerType !== 'touch') show();
  });
  on('pointerdown', (event) => isOnCard(event) || show());
  // A click on a control is for the control, and one on the card puts it away.
  on('click', (event) => {
    const term = termAt(event);
    if (isOnCard(event) || term?.matches('.term')) show(term);
  });
  on('focusin', (event) => {
    const term = termAt(event);
    // A menu shows its focus even after a click, and has its own list to open.
    show(term?.matches(':focus-visible:not(select:hover)') ? term : undefined);
  });
  on('focusout', (event) => event.target === shown && show());
  on('scroll', () => shown && place(shown));
  on('keydown', (event) => {
    if (event.key === 'Escape' && shown) event.stopPropagation();
    if (event.key === 'Escape' || event.target !== shown) show();
  });
}
