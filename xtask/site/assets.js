// Bundles the scripts, styles, fonts and Wasm modules. Each file is named by its contents, so that
// no cache mixes two releases.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { bindings } from './bindings.js';
import { shippedFolders } from './licenses.js';

/**
 * @typedef {object} Assets
 * @property {Map<string, Uint8Array>} files Every file of `assets/`, by its name.
 * @property {string} boot The names of the three files that each page loads.
 * @property {string} main
 * @property {string} styles
 * @property {string} embedScript The text of `embed.js`, whose name other sites rely on.
 */

/** @typedef {import('esbuild').BuildOptions} Options */

/**
 * @param {Options} options
 * @returns {Promise<import('esbuild').OutputFile[]>} Its own file, and then those that it names.
 */
export async function bundle(options) {
  const { outputFiles, metafile } = await build({
    bundle: true,
    minify: true,
    target: ['chrome123', 'firefox121', 'safari17.5'],
    logLevel: 'warning',
    outdir: 'assets',
    ...options,
    write: false,
    metafile: true,
  });
  const shipped = shippedFolders();
  for (const file of Object.keys(metafile.inputs)) {
    const [folder] = file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/) ?? [];
    if (folder && !shipped.includes(folder)) {
      throw new Error(`${folder} must be among the \`dependencies\`, or licenses.txt will lack it`);
    }
  }
  return outputFiles.reverse();
}

/**
 * @param {{name: string}[]} lessons
 * @param {string} inkStyles
 * @returns {Promise<Assets>}
 */
export async function bundleAssets(lessons, inkStyles) {
  /** @type {Assets['files']} */
  const files = new Map();

  /** @type {(name: string, options: Options) => Promise<string>} */
  const add = async (name, options) => {
    const made = await bundle({ entryNames: `${name}-[hash]`, ...options });
    for (const { path, contents } of made) files.set(basename(path), contents);
    return basename(made[0].path);
  };
  /** @type {(name: string, built: string) => string} */
  const addWasm = (name, built) => {
    const contents = readFileSync(`target/bindings/${built}.wasm`);
    const file = `${name}-${createHash('sha256').update(contents).digest('hex').slice(0, 8)}.wasm`;
    files.set(file, contents);
    return file;
  };

  // The sheets for other media come last, so that they outweigh the rest.
  const imports = ['.', './media'].flatMap((folder) => {
    const sheets = readdirSync(`www/css/${folder}`).filter((name) => /^\w.*\.css$/.test(name));
    return sheets.sort().map((name) => `@import "${folder}/${name}";`);
  });
  const [styles, boot, editor, worker, [embed]] = await Promise.all([
    add('labelflow', {
      stdin: {
        contents: [...imports, inkStyles].join('\n'),
        resolveDir: 'www/css',
        loader: 'css',
      },
      loader: { '.woff2': 'file' },
    }),
    add('boot', {
      entryPoints: ['www/js/boot.js'],
      define: { LESSONS: JSON.stringify(lessons.map(({ name }) => name)) },
    }),
    add('editor', { entryPoints: ['www/js/editor-view.js'], format: 'esm' }),
    add('worker', { entryPoints: ['www/js/worker.js'], plugins: [bindings] }),
    bundle({ entryPoints: ['www/js/embed-tag.js'] }),
  ]);
  /** @type {string[]} */
  const parts = JSON.parse(readFileSync('target/bindings/engine_parts.json', 'utf8'));
  const main = await add('labelflow', {
    entryPoints: ['www/js/main.js'],
    format: 'esm',
    plugins: [bindings],
    // The generated bindings name a module once for each function that they import unwrapped.
    logOverride: { 'duplicate-object-key': 'silent' },
    define: {
      WORKER_SOURCE: JSON.stringify(new TextDecoder().decode(files.get(worker))),
      WORKER_ADDRESS: JSON.stringify(`./${worker}`),
      EDITOR_ADDRESS: JSON.stringify(`./${editor}`),
      PAGE_ADDRESS: JSON.stringify(`./${addWasm('page', 'page_for_browsers')}`),
      ENGINE_ADDRESS: JSON.stringify(`./${addWasm('engine', 'engine_first')}`),
      C_ADDRESS: JSON.stringify(`./${addWasm('c', 'c_engine_bg')}`),
      PART_ADDRESSES: JSON.stringify(parts.map((part) => `./${addWasm(part, `engine_${part}`)}`)),
    },
  });
  return { files, boot, main, styles, embedScript: embed.text };
}
