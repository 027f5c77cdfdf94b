// The worker. A message is a question, or news of the Wasm modules from runtime.js.

import * as engine from '#bindings/engine.js';
import * as starter from '#bindings/starter.js';

/** @typedef {[name: string, bytes: Uint8Array]} Question */

/** @type {typeof starter.answer} */
let answer;

self.onmessage = ({ data }) => {
  if (Array.isArray(data)) return respond(/** @type {Question} */ (data));
  if (data.isUnavailable) return postMessage(['unavailable']);
  const bindings = data.engine ? engine : starter;
  bindings.initSync({ module: data.engine ?? data.starter });
  answer = bindings.answer;
  if (data.engine) postMessage(['has-engine']);
};

/** Passes progress on to the page, but not so often as to keep it from drawing. */
function reporter() {
  let next = 0;
  return (/** @type {unknown} */ progress) => {
    if (performance.now() < next) return;
    next = performance.now() + 50;
    postMessage(['progress', progress]);
  };
}

/** @param {Question} question */
function respond(question) {
  try {
    const bytes = answer(...question, reporter());
    postMessage(bytes ? ['answer', bytes] : ['needs-engine']);
  } catch (error) {
    postMessage(['crash', String(error)]);
  }
}
