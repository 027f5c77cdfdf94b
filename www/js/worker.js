// The worker. Its first message is the engine's Wasm module, and each later one is a question.

import { answer, initSync } from '#bindings/engine.js';

self.onmessage = ({ data }) => {
  try {
    if (data instanceof Uint8Array) postMessage(['answer', answer(data, reporter())]);
    else initSync({ module: data });
  } catch (error) {
    postMessage(['crash', String(error)]);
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
