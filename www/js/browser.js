// Small services of the browser that are clumsy to call from Rust.

/**
 * @param {string} name
 * @param {Blob | string} contents
 */
export function download(name, contents) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Whether the text reached the clipboard, which plain http and some settings withhold.
 * @param {string} text
 */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Asks for the whole screen, or gives it back. A refusal does no harm.
 * @param {boolean} wanted
 */
export function fillScreen(wanted) {
  if (wanted) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

/**
 * Scrolls to an element. Answers that arrive later may push it away, so it is kept in sight until the
 * user next does something.
 * @param {Element} element
 */
export function reveal(element) {
  const scroll = () => element.scrollIntoView({ block: 'nearest' });
  const [growth, done] = [new ResizeObserver(scroll), new AbortController()];
  const stop = () => {
    growth.disconnect();
    done.abort();
  };
  for (const type of ['pointerdown', 'keydown', 'wheel', 'focusin', 'resize']) {
    addEventListener(type, stop, { capture: true, passive: true, signal: done.signal });
  }
  growth.observe(element.closest('main') ?? document.body);
  scroll();
}

/** How this system writes the key that shortcuts begin with. */
export function commandKey() {
  return /Mac|iPhone|iPad/.test(navigator.platform) ? '⌘' : 'Ctrl+';
}

/** @param {number} time Milliseconds since 1970. */
export function describeTime(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** Resolves once the next frame is painted, or soon in a page that is out of sight and gets none. */
export function painted() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, document.hidden ? 0 : 100);
  });
}

/** Resolves once no character is half typed and no click half made. Replacing an element loses those. */
export async function betweenInputs() {
  while (window.isComposing || performance.now() < window.pressedUntil) await painted();
}
