// wasm-bindgen's bindings serve one instance of a module for good. www/js/views.js and worker.js need a
// new one after a trap, so this plugin gives them the bindings inside a function.

import { readFileSync } from 'node:fs';

const IMPORT = /^import .*$/gm;

/** @type {import('esbuild').Plugin} */
export const bindings = {
  name: 'bindings',
  setup(build) {
    const filter = /^\w+-bindings$/;
    build.onResolve({ filter }, ({ path }) => ({ path, namespace: 'bindings' }));
    build.onLoad({ filter, namespace: 'bindings' }, ({ path }) => {
      const [name] = path.split('-');
      const text = readFileSync(`target/bindings/${name}.js`, 'utf8');
      const body = text.replace(IMPORT, '').replace(/^export (\{.*)?/gm, '');
      const own =
        name === 'page'
          ? 'imports: __wbg_get_imports(), connect: __wbg_finalize_init, mount'
          : 'initSync, answer';
      const contents = `${text.match(IMPORT)?.join('\n') ?? ''}
        export default function bind() {
          ${body}
          return { ${own} };
        }`;
      return { contents, resolveDir: '.' };
    });
  },
};
