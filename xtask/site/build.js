// Writes the site to dist/, from www/ and from what xtask has put in target/bindings/.

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleAssets } from './assets.js';
import { siteLicenses } from './licenses.js';
import { writeServiceWorker } from './offline.js';
import { inkStyles, sitePages } from './pages.js';
import { singleFile } from './single-file.js';

/** The site is made here, so that a build that fails leaves the last one whole. */
const STAGE = 'target/site';

/**
 * @param {string} file
 * @param {string | Uint8Array} contents
 */
function write(file, contents) {
  mkdirSync(dirname(join(STAGE, file)), { recursive: true });
  writeFileSync(join(STAGE, file), contents);
}

const lessons = JSON.parse(readFileSync('target/bindings/lessons.json', 'utf8'));
const assets = await bundleAssets(lessons, inkStyles());
const licenses = siteLicenses();

rmSync(STAGE, { recursive: true, force: true });
for (const [name, contents] of assets.files) write(`assets/${name}`, contents);
for (const [file, page] of await sitePages(lessons, assets)) write(file, page);
write('embed.js', assets.embedScript);
write('licenses.txt', licenses);
write('labelflow.html', await singleFile(lessons, assets, licenses));
await writeServiceWorker(STAGE);

rmSync('dist', { recursive: true, force: true });
renameSync(STAGE, 'dist');
