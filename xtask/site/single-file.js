// The whole site as one file: the playground's page, with every asset and every other page inside.

import { extname } from 'node:path';
import { drawPages, framed } from './pages.js';

/** @typedef {import('./assets.js').Assets} Assets */

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
};

/**
 * A script or style sheet, with the files that it names put into it.
 * @param {Assets['files']} files
 * @param {string} file
 */
function selfContained(files, file) {
  const text = new TextDecoder().decode(files.get(file));
  if (/<\/script|<\/style|<!--/i.test(text)) throw new Error(`${file} cannot stand inside HTML`);
  const address = /\.\/([\w.-]+)/g;
  const rest = text.replace(address, '');
  const outside = [...files.keys()].find((name) => rest.includes(name));
  if (outside) throw new Error(`the single file would still need ${outside}`);
  return text.replace(address, (whole, name) => {
    const contents = files.get(name);
    if (!contents) return whole;
    return `data:${MEDIA_TYPES[extname(name)]};base64,${Buffer.from(contents).toString('base64')}`;
  });
}

/**
 * @param {unknown} lessons
 * @param {Assets} assets
 * @param {string} licenses
 */
export async function singleFile(lessons, { files, boot, main, styles }, licenses) {
  const [playground, ...tutorial] = await drawPages(lessons, true);
  // www/js/navigation.js turns to these.
  const pages = JSON.stringify(tutorial.map((page) => [page.lesson, framed(page, [])]));
  const head = [
    `<script>${selfContained(files, boot)}</script>`,
    `<style>${selfContained(files, styles)}</style>`,
    `<script type="application/json" id="pages">${pages.replaceAll('<', '\\u003c')}</script>`,
    `<script type="module">${selfContained(files, main)}</script>`,
    `<template id="licenses">\n${licenses.replaceAll('<', '&lt;')}</template>`,
  ];
  return framed(playground, head, 'data-single-file');
}
