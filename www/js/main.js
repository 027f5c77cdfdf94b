// The site's entry. It fetches the two Wasm modules side by side, and brings the page to life.

import { sleepInCrowd, turnToStart } from './crowd.js';
import { offerDefinitions } from './definitions.js';
import { diagnose, watchPolicy } from './diagnosis.js';
import { followTutorialLinks, showPage } from './navigation.js';
import { tell } from './notice.js';
import { bringToLife, provideModule, watchUse } from './recovery.js';
import { compile, firstAnswer, loadEngine } from './runtime.js';
import { reloadKeepingWork, resumeAfterReload } from './scene.js';
import { shareKeysWithDeck } from './slides.js';
import { clearOtherProgram } from './takeover.js';
import { isEmbed, isForwarded, isSingleFile, lessonInQuery } from './visit.js';

async function start() {
  document.querySelector('.unscripted')?.remove();
  clearOtherProgram();
  if (isForwarded()) return;
  watchPolicy();
  watchUse();
  resumeAfterReload();
  offerDefinitions();
  if (isEmbed()) shareKeysWithDeck();
  const page = compile(PAGE_ADDRESS, 'high');
  // If this fails, the first question tries again, and reports.
  const engine = loadEngine().catch(() => {});
  provideModule(await page);
  if (isEmbed()) await turnToStart();
  await (isSingleFile() && lessonInQuery() !== undefined ? showPage() : bringToLife());
  if (isEmbed()) return sleepInCrowd();
  followTutorialLinks();

  // Nothing competes with the first graph for the network. The tutorial's contents have none.
  await (document.querySelector('.workbench') ? firstAnswer : engine);
  if (!isSingleFile()) keepOffline();
}

async function keepOffline() {
  try {
    const registration = await navigator.serviceWorker.register('service-worker.js');
    await registration.update();
    // A new release fills a cache of its own.
    if (!registration.installing && !registration.waiting)
      registration.active?.postMessage('refill');
  } catch {
    // Plain http and some settings have no service workers, and offline there is nothing to update.
  }
}

try {
  await start();
} catch (error) {
  const cause = await diagnose(0);
  const text = `labelflow could not start${cause ? `. ${cause}` : ` (${error}). Check the connection.`}`;
  tell(text, { Reload: reloadKeepingWork }).classList.add('not-started');
}
