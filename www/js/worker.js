// The worker. Its first message is the engine's Wasm module. Each later one is a question, or a further
// part of the engine with its number (see xtask/src/split.rs).

import { answer, initSync } from '#bindings/engine.js';

/** @type {WebAssembly.ModuleImports & {entered: WebAssembly.Global} | undefined} */
let first;
/** The parts that it has. -1 is the first. */
const parts = new Set([-1]);

self.onmessage = ({ data }) => {
  try {
    if (data instanceof Uint8Array) return postMessage(['answer', answer(data, reporter())]);
    if (first) new WebAssembly.Instance(data.module, { first });
    else first = Object(initSync({ module: data.module }));
    parts.add(data.part);
  } catch (error) {
    const part = first?.entered.value ?? -1;
    postMessage(parts.has(part) ? ['crash', String(error)] : ['incomplete', part]);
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
