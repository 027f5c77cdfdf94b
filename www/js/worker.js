// The worker. Its first message is the engine's Wasm module. Each later one is a question, or the
// engine's extras (see xtask/src/split.rs).

import { answer, initSync } from '#bindings/engine.js';

/** @type {WebAssembly.ModuleImports | undefined} */
let first;
let hasExtras = false;

self.onmessage = ({ data }) => {
  try {
    if (data instanceof Uint8Array) postMessage(['answer', answer(data, reporter())]);
    else if (!first) first = Object(initSync({ module: data }));
    else hasExtras = Boolean(new WebAssembly.Instance(data, { first }));
  } catch (error) {
    // Any other trap comes again once the extras are there.
    const mayLack = !hasExtras && data instanceof Uint8Array;
    postMessage([mayLack ? 'incomplete' : 'crash', String(error)]);
  }
};
postMessage(['started']);

/** Passes progress on to the page, but not so often as to keep it from drawing. */
function reporter() {
  let next = 0;
  return {
    /** @param {Uint8Array} progress */
    report(progress) {
      if (performance.now() < next) return;
      next = performance.now() + 50;
      // A copy, or all of the module's memory would be sent.
      postMessage(['progress', progress.slice()]);
    },
  };
}
