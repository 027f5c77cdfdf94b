// Adds to a built site the service worker, which keeps it for use offline.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './assets.js';

/** @param {Buffer | string} contents */
function hash(contents) {
  return `sha256-${createHash('sha256').update(contents).digest('base64')}`;
}

/** @param {string} folder */
export async function writeServiceWorker(folder) {
  const read = (/** @type {string} */ file) => readFileSync(join(folder, file));
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll('\\', '/'))
    .sort();
  const pages = files.filter((file) => file.endsWith('index.html'));
  const assets = files.filter((file) => file.startsWith('assets/'));
  const isForC = (/** @type {string} */ file) => file.startsWith('assets/c-');
  const withHash = (/** @type {string} */ file) => [file, hash(read(file))];
  const release = {
    name: hash([...pages.map(read), ...assets].join()),
    pages: pages.map((file) => file.slice(0, -'index.html'.length)),
    entries: assets.filter((file) => read('index.html').includes(file)),
    assets: assets.filter((file) => !isForC(file)).map(withHash),
    onUse: assets.filter(isForC).map(withHash),
  };
  const [script] = await bundle({
    entryPoints: ['www/js/service-worker.js'],
    define: { RELEASE: JSON.stringify(release) },
  });
  writeFileSync(join(folder, 'service-worker.js'), script.contents);
}
