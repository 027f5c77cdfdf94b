// Adds to a bundled site what takes it elsewhere: the service worker, the script for other sites'
// pages, and the whole of it as one file.
//
//   node xtask/portable.js FOLDER

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { build } from 'esbuild';

const [folder] = process.argv.slice(2);
const read = (/** @type {string} */ file) => readFileSync(join(folder, file));
const page = read('index.html').toString();
const assets = readdirSync(join(folder, 'assets')).sort();

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
};

/** @param {Buffer | string} contents */
function hash(contents) {
  return `sha256-${createHash('sha256').update(contents).digest('base64')}`;
}

async function writeScripts() {
  const files = assets.map((name) => `assets/${name}`);
  const release = {
    name: hash([page, ...files].join()),
    entries: files.filter((file) => page.includes(file)),
    assets: files.map((file) => [file, hash(read(file))]),
  };
  await build({
    entryPoints: { 'service-worker': 'www/js/service-worker.js', embed: 'www/js/embed-tag.js' },
    outdir: folder,
    bundle: true,
    minify: true,
    define: { RELEASE: JSON.stringify(release) },
    logLevel: 'warning',
  });
}

/**
 * A script or style sheet, with the files that it names put into it.
 * @param {string} file
 */
function selfContained(file) {
  let text = read(file).toString();
  for (const name of assets.filter((name) => text.includes(`./${name}`))) {
    const type = MEDIA_TYPES[extname(name)] ?? 'application/octet-stream';
    const address = `data:${type};base64,${read(`assets/${name}`).toString('base64')}`;
    text = text.replaceAll(`./${name}`, address);
  }
  if (/<\/script|<\/style|<!--/i.test(text)) throw new Error(`${file} cannot stand inside HTML`);
  return text;
}

function writeSingleFile() {
  const licenses = read('licenses.txt').toString().replaceAll('<', '&lt;');
  const whole = page
    .replace('</body>', () => `<template id="licenses">\n${licenses}</template>\n</body>`)
    .replace(/<link rel="preload".*?>/g, '')
    .replace(
      /<link rel="stylesheet" href="(.*?)">/,
      (_, file) => `<style>${selfContained(file)}</style>`,
    )
    .replace(
      /<script type="module" src="(.*?)">/,
      (_, file) => `<script type="module">${selfContained(file)}`,
    );
  const outside = assets.find((name) => whole.includes(name));
  if (outside) throw new Error(`the single file still needs ${outside}`);
  writeFileSync(join(folder, 'labelflow.html'), whole);
}

await writeScripts();
writeSingleFile();
