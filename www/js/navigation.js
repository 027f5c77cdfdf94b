// Turning the tutorial's pages in place. The Wasm modules then stay loaded, and progress that
// storage would not take stays in memory. The single file has no other pages to go to at all.

import { bringToLife } from './recovery.js';
import { clearScene, reloadKeepingWork } from './scene.js';
import { clearOtherProgram } from './takeover.js';
import { expectsOtherProgram, isSingleFile, lessonInQuery } from './visit.js';

const html = document.documentElement;

/** The address of the page on show, or on its way. */
let shown = location.href;

export function followTutorialLinks() {
  if (html.dataset.lesson === undefined) return;
  // The base is relative to the address, which is about to change.
  const root = document.baseURI;
  document.querySelector('base')?.setAttribute('href', root);
  const tutorial = new URL(isSingleFile() ? '?tutorial' : 'tutorial/', root).href;

  document.addEventListener('click', (event) => {
    const link = event.target instanceof Element && event.target.closest('a:not([target])');
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!(link instanceof HTMLAnchorElement && isPlain && link.href.startsWith(tutorial))) return;
    event.preventDefault();
    history.replaceState({ scrollY }, '');
    if (link.href !== location.href) history.pushState(null, '', link.href);
    turnPage(true);
  });
  addEventListener('popstate', () => location.href !== shown && turnPage());
}

/** Shows the tutorial's page that the address names. */
export const showPage = () => turnPage(false, true);

async function turnPage(isFromLink = false, isFirst = false) {
  const address = location.href;
  shown = address;
  const page = await (isSingleFile() ? carriedPage() : fetchedPage()).catch(() => {});
  if (address !== shown) return;
  if (!isFirst) clearScene();
  // The browser knows what to show of a page that is missing, or that is of another release.
  if (!page) return reloadKeepingWork();

  const { lesson } = page.documentElement.dataset;
  document.title = page.title;
  html.dataset.lesson = lesson;
  html.classList.toggle('other-program', expectsOtherProgram(lesson));
  document.getElementById('root')?.replaceWith(page.getElementById('root') ?? '');
  clearOtherProgram();
  if (isFromLink) document.querySelector('main')?.focus();
  scrollTo(0, isFromLink ? 0 : (history.state?.scrollY ?? scrollY));
  await bringToLife();
}

async function fetchedPage() {
  const page = parse(await (await fetch(location.href)).text());
  const scriptOf = (/** @type {Document} */ of) =>
    of.querySelector('script[type=module]')?.getAttribute('src');
  const isOurs = scriptOf(page) === scriptOf(document) && 'lesson' in page.documentElement.dataset;
  return isOurs ? page : undefined;
}

async function carriedPage() {
  const pages = new Map(JSON.parse(document.getElementById('pages')?.textContent ?? ''));
  return parse(pages.get(lessonInQuery()) ?? pages.get(''));
}

/** @param {string} text */
function parse(text) {
  return new DOMParser().parseFromString(text, 'text/html');
}
