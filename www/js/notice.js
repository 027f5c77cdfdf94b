// A message about the page as a whole. It needs no Wasm, since that may be what has failed.

/** @type {HTMLElement | undefined} */
let shown;

/**
 * Shows it in place of any earlier one.
 * @param {string} text
 * @param {Record<string, () => void>} actions Its buttons, by their names.
 */
export function tell(text, actions) {
  dismiss();
  shown = document.createElement('div');
  shown.className = 'notice problem';
  shown.role = 'alert';
  // Every lesson loads the style sheet, and few will ever need this.
  shown.style.cssText = 'position: fixed; inset: auto 0 0; z-index: 500; flex-wrap: wrap';
  const message = Object.assign(document.createElement('p'), { textContent: text });
  message.style.flex = '1 1 20em';
  const buttons = Object.entries(actions).map(([textContent, onclick]) =>
    Object.assign(document.createElement('button'), { textContent, onclick }),
  );
  shown.append(message, ...buttons);
  document.body.append(shown);
  return shown;
}

export function dismiss() {
  shown?.remove();
}
