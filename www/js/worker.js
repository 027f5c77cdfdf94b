// The worker. Its first message is the compiled module, and each later one is a question.

import { answer, initSync } from '#bindings/labelflow.js';

self.onmessage = ({ data: module }) => {
  initSync({ module });
  self.onmessage = ({ data: [name, question] }) => {
    try {
      const report = (/** @type {unknown} */ progress) => postMessage(['progress', progress]);
      postMessage(['answer', answer(name, question, report)]);
    } catch (error) {
      postMessage(['crash', String(error)]);
    }
  };
};
