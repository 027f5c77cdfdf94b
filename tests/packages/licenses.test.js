// The licences in the site, the single file and the npm package, against what is really in each.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { npmProject, output, ROOT } from './support.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const words = (text) => text.trim().replace(/\s+/g, ' ');
const cargo = (line) => output('cargo', line.split(' '), { cwd: ROOT, maxBuffer: 2 ** 28 });

const installed = join(npmProject(), 'node_modules/labelflow');
const site = read(ROOT, 'dist/licenses.txt');
const { packages: crates } = JSON.parse(
  cargo('metadata --format-version 1 --filter-platform wasm32-unknown-unknown'),
);

/** The notices must name the package, and hold each of its licences word for word. */
function assertCovers(notices, { name, version }, folder) {
  assert.ok(notices.includes(`==== ${name} ${version},`), `${name} ${version} is not named`);
  const all = words(notices);
  for (const file of readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file))) {
    assert.ok(all.includes(words(read(folder, file))), `${file} of ${name} is missing`);
  }
}

/** Takes the crates that Cargo links, and those that the modules' own panic messages name. */
function assertCoversCrates(notices, roots, folder) {
  const tree = cargo(`tree ${roots} --target wasm32-unknown-unknown --edges normal,no-proc-macro`);
  const modules = readdirSync(folder).filter((file) => file.endsWith('.wasm'));
  const code = modules.map((file) => readFileSync(join(folder, file), 'latin1')).join();
  const named = new Set(code.match(/(?<=registry.src.[\w.-]+[\\/])[\w.+-]+/g));
  const isInside = ({ name, version }) => named.has(`${name}-${version}`);
  assert.ok(crates.filter(isInside).length >= 3);
  for (const crate of crates.filter(({ source }) => source)) {
    if (isInside(crate) || tree.includes(` ${crate.name} v${crate.version}`)) {
      assertCovers(notices, crate, join(crate.manifest_path, '..'));
    }
  }
  assert.match(notices, /==== The Rust standard library/);
}

test('the site has the licence of each crate in it', () => {
  const roots = '--package labelflow-playground --package labelflow-worker';
  assertCoversCrates(site, roots, join(ROOT, 'dist/assets'));
});

test('the site has the licence of each script and font in it', () => {
  const listed = output('npm', ['ls', '--omit=dev', '--all', '--parseable'], { cwd: ROOT });
  const folders = listed.trim().split(/\r?\n/).slice(1);
  assert.ok(folders.some((folder) => folder.endsWith('style-mod')));
  for (const folder of folders)
    assertCovers(site, JSON.parse(read(folder, 'package.json')), folder);

  assert.ok(words(site).includes(words(read(ROOT, 'www/fonts/OFL.txt'))));
  const fonts = readdirSync(join(ROOT, 'dist/assets')).filter((file) => /\.woff2?$/.test(file));
  const families = new Set(fonts.map((file) => file.split('-', 2).join('-')));
  assert.deepEqual([...families].sort(), ['jetbrains-mono', 'source-serif']);
});

test('the single file has the same licences as the site', () => {
  assert.ok(read(ROOT, 'dist/labelflow.html').includes(site.replaceAll('<', '&lt;')));
});

test('the npm package has the licence of each crate in it', () => {
  const notices = read(installed, 'licenses.txt');
  assertCoversCrates(notices, '--package labelflow-npm', join(installed, 'wasm'));
});
