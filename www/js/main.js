// The site's entry.

import { mount } from '#bindings/labelflow.js';
import wasm from '#bindings/labelflow_bg.wasm';
import { load } from './runtime.js';

const root = /** @type {HTMLElement} */ (document.getElementById('root'));
try {
  await load(fetch(new URL(wasm, import.meta.url)));
  root.replaceChildren();
  mount(root);
} catch (error) {
  const message = document.createElement('p');
  message.className = 'loading';
  message.role = 'alert';
  message.textContent = `labelflow could not start (${error}). Check the connection and reload.`;
  root.replaceChildren(message);
}
