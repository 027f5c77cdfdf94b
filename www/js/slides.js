// An embed in a deck of slides gives back the keys that it has no use for.

/** The keys of a clicker, with the codes by which reveal.js knows them. */
const KEY_CODES = new Map([
  ['PageUp', 33],
  ['PageDown', 34],
  ['ArrowLeft', 37],
  ['ArrowRight', 39],
]);

/** Elements that the browser moves in or scrolls with those keys. */
const TAKES_KEYS = 'input:not([type=range]), textarea, select, [contenteditable], [role=tabpanel]';

export function shareKeysWithDeck() {
  if (parent === window) return;
  // On the window, so that everything in the page has had its turn.
  addEventListener('keydown', (event) => {
    const isChord = event.ctrlKey || event.altKey || event.metaKey || event.shiftKey;
    if (event.defaultPrevented || event.isComposing || isChord) return;
    if (event.key === 'Escape') return leave();
    const target = /** @type {Element} */ (event.target);
    const code = KEY_CODES.get(event.key);
    if (code === undefined || target.closest(TAKES_KEYS)) return;
    // Left alone, Page Down would move the slider back.
    if (target.matches('input')) event.preventDefault();
    // A key that is held down stops at the last step.
    if (event.repeat) return;
    parent.postMessage(JSON.stringify({ method: 'triggerKey', args: [code] }), '*');
    if (event.key.startsWith('Page')) leave();
  });
  // reveal.js says this when it leaves a slide.
  addEventListener('message', ({ source, data }) => {
    if (source === parent && data === 'slide:stop' && document.hasFocus()) leave();
  });
}

function leave() {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  parent.focus();
}
