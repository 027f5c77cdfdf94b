import { App } from './app.js';

export async function anotherTab(app) {
  return new App(await app.page.context().newPage(), app.url);
}

/** Scripts to run before the page's own. */
export const BROKEN_STORAGE = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException('full', 'QuotaExceededError');
    };
  },
  blocked: () => {
    const get = () => {
      throw new DOMException('blocked', 'SecurityError');
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get } });
  },
};

/** Takes up all the room that the origin's lasting storage has left, but for `spare` characters. */
export function fillStorage(page, spare = 0) {
  return page.evaluate((spare) => {
    let length = 0;
    for (let more = 1 << 23; more >= 1; more /= 2) {
      try {
        localStorage.setItem('ballast', 'x'.repeat(length + more));
        length += more;
      } catch {}
    }
    localStorage.setItem('ballast', 'x'.repeat(length - spare));
  }, spare);
}
