// Writes the pages as HTML. It runs the site's own Wasm modules, so the same code draws a page
// now and in the browser.

import { readFileSync } from 'node:fs';
import * as cEngine from '#bindings/c_engine.js';
import * as engine from '#bindings/engine.js';
import * as views from '#bindings/page.js';
import { UNTRANSLATED } from '#page/altered.js';

/**
 * What playground/src/pages/write.rs makes. The contents have an empty `lesson`, and the
 * playground has none.
 * @typedef {{address: string, lesson?: string, title: string, summary: string, body: string, seed: string}} Page
 */

engine.initSync({ module: readFileSync('target/bindings/engine_bg.wasm') });
cEngine.initSync({ module: readFileSync('target/bindings/c_engine_bg.wasm') });
views.initSync({ module: readFileSync('target/bindings/page_bg.wasm') });

export const { inkStyles } = views;

const CODE_TAG = new RegExp(`<(${UNTRANSLATED.join('|')})(?=[ >])`, 'g');

const FRAME = readFileSync('index.html', 'utf8').replace(/<!--.*?-->\s*/g, '');

/**
 * The playground's page, and then the tutorial's.
 * @param {unknown} lessons
 * @param {boolean} isSingleFile
 * @returns {Promise<Page[]>}
 */
export function drawPages(lessons, isSingleFile) {
  /** @type {(question: Uint8Array, isC: boolean) => Uint8Array} */
  const answer = (question, isC) => (isC ? cEngine : engine).answer(question, { report() {} });
  return views.writePages(lessons, isSingleFile, answer);
}

/**
 * A page as a whole document.
 * @param {Page} page
 * @param {string[]} head More tags for its head.
 * @param {string} attributes Those of its `html` element.
 */
export function framed({ lesson, title, summary, body, seed }, head, attributes = '') {
  /** @type {Record<string, string>} */
  const fields = {
    attributes: lesson === undefined ? attributes : `data-lesson="${lesson}"`,
    title: title.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    description: summary
      .replace(/<.*?>/gs, '')
      .replace(/\s+/g, ' ')
      .trim()
      .replaceAll('"', '&quot;'),
    head: head.join('\n    '),
    body: body.replace(CODE_TAG, '$& translate="no"'),
    seed,
  };
  return FRAME.replace(/\{\{(\w+)\}\}/g, (_, name) => fields[name]);
}

/**
 * @param {unknown} lessons
 * @param {import('./assets.js').Assets} assets
 * @returns {Promise<[file: string, html: string][]>}
 */
export async function sitePages(lessons, { files, boot, main, styles }) {
  const fonts = [...files.keys()].filter((name) => name.endsWith('.woff2'));
  return (await drawPages(lessons, false)).map((page) => {
    const root = page.address.replace(/[\w-]+/g, '..');
    const head = [
      ...(page.lesson === undefined ? [] : [`<base href="${root}">`]),
      `<link rel="stylesheet" href="assets/${styles}">`,
      `<script src="assets/${boot}"></script>`,
      // Asked for at once, the fonts come about when the styles do, and the text is set only once.
      ...fonts
        .filter(
          (font) =>
            !font.includes('italic') || (font.includes('ascii') && page.body.includes('<em>')),
        )
        .map((font) => `<link rel="preload" href="assets/${font}" as="font" crossorigin>`),
      `<script type="module" src="assets/${main}"></script>`,
    ];
    return [`${page.address}index.html`, framed(page, head)];
  });
}
