// The site's entry. It fetches the two Wasm modules side by side, and brings the page to life.

import init from '#bindings/page.js';
import { offerDefinitions } from './definitions.js';
import { followTutorialLinks, turnPage } from './navigation.js';
import { compile, firstAnswer, loadEngine } from './runtime.js';
import { shareKeysWithDeck } from './slides.js';
import { clearOtherProgram, takeOver } from './takeover.js';
import { isEmbed, isForwarded, isSingleFile, lessonInQuery } from './visit.js';

async function start() {
  clearOtherProgram();
  if (isForwarded()) return;
  offerDefinitions();
  if (isEmbed()) shareKeysWithDeck();
  const page = compile(PAGE_ADDRESS, 'high');
  // If this fails, the first question tries again, and reports.
  const engine = loadEngine().catch(() => {});
  await init({ module_or_path: await page });
  await (isSingleFile() && lessonInQuery() !== undefined ? turnPage() : takeOver());
  followTutorialLinks();

  // Nothing competes with the first graph for the network. The tutorial's contents have none.
  await (document.querySelector('.workbench') ? firstAnswer : engine);
  if (!isEmbed() && !isSingleFile()) keepOffline();
}

async function keepOffline() {
  try {
    const registration = await navigator.serviceWorker.register('service-worker.js');
    await registration.update();
  } catch {
    // Plain http and some settings have no service workers, and offline there is nothing to update.
  }
}

try {
  await start();
} catch (error) {
  const message = document.createElement('p');
  message.className = 'notice problem not-started';
  message.role = 'alert';
  message.textContent = `labelflow could not start (${error}). Check the connection and reload.`;
  document.body.prepend(message);
}
