// wasm-bindgen's bindings serve one instance of a module for good. www/js/views.js needs a new one
// after a crash, so this plugin gives it the page's bindings inside a function.

import { readFileSync } from 'node:fs';

const IMPORT = /^import .*$/gm;

/** @type {import('esbuild').Plugin} */
export const pageBindings = {
  name: 'page-bindings',
  setup(build) {
    const filter = /^page-bindings$/;
    build.onResolve({ filter }, ({ path }) => ({ path, namespace: 'bindings' }));
    build.onLoad({ filter, namespace: 'bindings' }, () => {
      const text = readFileSync('target/bindings/page.js', 'utf8');
      const body = text.replace(IMPORT, '').replace(/^export (\{.*)?/gm, '');
      const contents = `${text.match(IMPORT)?.join('\n')}
        export default function bind() {
          ${body}
          return { imports: __wbg_get_imports(), connect: __wbg_finalize_init, mount };
        }`;
      return { contents, resolveDir: '.' };
    });
  },
};
