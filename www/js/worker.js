// The worker. Each message is a question, or a Wasm module: first the engine's or that for C, and then the
// engine's further parts, by their numbers (see xtask/src/split.rs).

import bindC from 'c_engine-bindings';
import bindEngine from 'engine-bindings';

/** @typedef {{part: number, module: WebAssembly.Module, isC: boolean}} Part The first has -1. */

/** @type {Part[]} */
const parts = [];

/** @type {ReturnType<typeof start> | undefined} */
let engine;

function start() {
  const { initSync, answer } = parts[0].isC ? bindC() : bindEngine();
  /** @type {WebAssembly.ModuleImports & {entered?: WebAssembly.Global}} */
  const first = Object(initSync({ module: parts[0].module }));
  return { answer, first, linked: 1 };
}

self.onmessage = ({ data }) => {
  try {
    if (!(data instanceof Uint8Array)) parts.push(data);
    engine ??= start();
    const { answer, first, linked } = engine;
    for (const { module } of parts.slice(linked)) new WebAssembly.Instance(module, { first });
    engine.linked = parts.length;
    if (data instanceof Uint8Array) postMessage(['answer', answer(data, reporter())]);
  } catch (error) {
    const entered = engine?.first.entered?.value ?? -1;
    // A trap leaves the engine's memory in doubt.
    engine = undefined;
    const isWhole = parts.some(({ part }) => part === entered);
    postMessage(isWhole ? ['crash', String(error)] : ['incomplete', entered]);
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
