// The site's entry.

import { start } from './start.js';

const root = /** @type {HTMLElement} */ (document.getElementById('root'));
try {
  await start(root);
} catch (error) {
  const message = document.createElement('p');
  message.className = 'loading';
  message.role = 'alert';
  message.textContent = `labelflow could not start (${error}). Check the connection and reload.`;
  root.replaceChildren(message);
}
