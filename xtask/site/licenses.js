// The licences of all that ships. Run as a program, it writes those of the npm package to a file.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @typedef {{name: string, license: string, files: string[]}} Work */

const TARGET = 'wasm32-unknown-unknown';
const APACHE = 'LICENSE-APACHE';

/** @param {string} words */
function cargo(words) {
  return execFileSync('cargo', words.split(' '), { encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/**
 * The files at a path, which may be a folder of them.
 * @param {string} path
 * @returns {string[]}
 */
function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/**
 * A package, with the licences and notices in its folder.
 * @param {{name: string, version: string, license: string}} manifest
 * @param {string} folder
 * @returns {Work}
 */
function work({ name, version, license }, folder) {
  const isNotice = /^(licen[cs]e|unlicense|copying|copyright|notice|third.party)/i;
  const names = readdirSync(folder).filter((file) => isNotice.test(file));
  const files = names.sort().flatMap((file) => filesAt(join(folder, file)));
  if (files.length === 0) {
    // The Apache licence names no holder, so any copy of it serves.
    if (!/^(.* OR )?Apache-2\.0( OR .*)?$/.test(license) || license.includes(' AND ')) {
      throw new Error(`${name} ${version} has no licence file, and its licence is ${license}`);
    }
    files.push(APACHE);
  }
  return { name: `${name} ${version}`, license, files };
}

/**
 * This project, and all that is linked into the Wasm of some of its packages.
 * @param {string[]} roots
 * @returns {Work[]}
 */
function crates(...roots) {
  const chosen = roots.map((name) => `--package ${name}`).join(' ');
  const linked = cargo(
    `tree ${chosen} --target ${TARGET} --edges normal,no-proc-macro --prefix none`,
  );
  const names = new Set(linked.match(/^\S+ v\S+/gm));
  /** @type {{name: string, version: string, license: string, source?: string, manifest_path: string}[]} */
  const known = JSON.parse(
    cargo(`metadata --format-version 1 --filter-platform ${TARGET}`),
  ).packages;
  const others = known
    .filter(({ name, version, source }) => source && names.has(`${name} v${version}`))
    .map((crate) => work(crate, dirname(crate.manifest_path)));
  const unicode = others.flatMap(({ files }) => files).filter((file) => /UNICODE$/.test(file));
  return [
    { name: 'labelflow', license: 'MIT OR Apache-2.0', files: ['LICENSE-MIT', APACHE] },
    {
      name: 'The Rust standard library',
      license: '(MIT OR Apache-2.0) AND Unicode-3.0',
      files: [APACHE, ...unicode],
    },
    ...others,
  ];
}

/** The folders of package.json's `dependencies`, and of theirs. Nothing else may be bundled. */
export function shippedFolders() {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  return Object.keys(packages).filter((folder) => folder && !packages[folder].dev);
}

/**
 * Each text once, under the names of all the works that have it.
 * @param {Work[]} works
 */
function notices(works) {
  /** @type {Map<string, {text: string, holders: Set<string>}>} */
  const texts = new Map();
  for (const { name, license, files } of works) {
    for (const file of files) {
      const text = readFileSync(file, 'utf8').replaceAll('\r\n', '\n').trimEnd();
      const words = text.trim().replace(/\s+/g, ' ');
      const entry = texts.get(words) ?? { text, holders: new Set() };
      entry.holders.add(`==== ${name}, under ${license} ====\n`);
      texts.set(words, entry);
    }
  }
  return [...texts.values()]
    .map(({ text, holders }) => `${[...holders].join('')}\n${text}\n`)
    .join('\n');
}

export function siteLicenses() {
  const scripts = shippedFolders().map((folder) =>
    work(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')), folder),
  );
  const font = { name: 'JetBrains Mono', license: 'OFL-1.1', files: ['www/fonts/OFL.txt'] };
  return notices([...crates('labelflow-playground', 'labelflow-worker'), ...scripts, font]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(process.argv[2], notices(crates('labelflow-npm')));
}
