// Bundles www/ and the Wasm bindings into dist/. `cargo xtask build` runs this last.

import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

const ASSETS = 'dist/assets';

/** @type {import('esbuild').BuildOptions} */
const common = {
  bundle: true,
  minify: true,
  target: ['chrome123', 'firefox120', 'safari17.5'],
  logLevel: 'warning',
};

/**
 * The worker runs the starter, but calls none of the page's JavaScript. Any function will do.
 * @type {import('esbuild').Plugin}
 */
const withoutPage = {
  name: 'without-page',
  setup(bundler) {
    bundler.onResolve({ filter: /^#page\// }, () => ({ path: 'page', namespace: 'absent' }));
    bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({
      contents: 'module.exports = Object.create(new Proxy({}, { get: () => () => {} }))',
    }));
  },
};

/** The worker's script. The page carries it as text, so that it needs no address. */
async function workerSource() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['www/js/worker.js'],
    format: 'iife',
    plugins: [withoutPage],
    write: false,
  });
  return outputFiles[0].text;
}

/** Writes the assets, named by their contents so that no cache mixes two releases. */
async function writeAssets() {
  const options = { ...common, outdir: ASSETS, entryNames: 'labelflow-[hash]' };
  await build({
    ...options,
    entryPoints: ['www/js/editor-view.js'],
    entryNames: 'editor-[hash]',
    format: 'esm',
  });
  await build({
    ...options,
    entryPoints: ['www/js/main.js'],
    format: 'esm',
    loader: { '.wasm': 'file', '.json': 'file' },
    define: {
      WORKER_SOURCE: JSON.stringify(await workerSource()),
      EDITOR_ADDRESS: JSON.stringify(`./${await asset(/^editor-/)}`),
    },
  });
  const sheets = (await readdir('www/css')).sort().map((sheet) => `@import "./${sheet}";`);
  await build({
    ...options,
    stdin: { contents: sheets.join('\n'), resolveDir: 'www/css', loader: 'css' },
    loader: { '.woff2': 'file' },
  });
}

/** @param {RegExp} pattern */
async function asset(pattern) {
  return (await readdir(ASSETS)).find((name) => pattern.test(name));
}

async function writeIndex() {
  const tags = [
    `<link rel="preload" href="assets/${await asset(/^starter/)}" as="fetch" crossorigin>`,
    `<link rel="stylesheet" href="assets/${await asset(/\.css$/)}">`,
    `<script type="module" src="assets/${await asset(/^labelflow-.*\.js$/)}"></script>`,
  ];
  const page = await readFile('index.html', 'utf8');
  await writeFile('dist/index.html', page.replace(/<!-- The build .*? -->/, tags.join('\n    ')));
}

async function writeLicenses() {
  const licenses = {
    labelflow: 'LICENSE-MIT',
    CodeMirror: 'node_modules/@codemirror/view/LICENSE',
    'JetBrains Mono': 'www/fonts/OFL.txt',
    'Source Serif 4': 'node_modules/@fontsource/source-serif-4/LICENSE',
  };
  const parts = Object.entries(licenses).map(
    async ([name, file]) => `==== ${name} ====\n\n${await readFile(file, 'utf8')}`,
  );
  await writeFile('dist/licenses.txt', (await Promise.all(parts)).join('\n'));
}

await rm('dist', { recursive: true, force: true });
await mkdir(ASSETS, { recursive: true });
await writeAssets();
await writeIndex();
await writeLicenses();
