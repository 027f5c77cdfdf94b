// Which of its three faces the site shows: the playground, the tutorial or an embed.

import { mount, mountEmbed, mountTutorial } from '#bindings/labelflow.js';
import lessonsAddress from '#bindings/lessons.json';

const query = new URLSearchParams(location.search);

/**
 * @param {HTMLElement} root
 * @param {Promise<void>} engine Resolves once the Wasm module is running.
 */
export async function start(root, engine) {
  const [lessons] = await Promise.all([query.has('tutorial') && fetchLessons(), engine]);
  root.replaceChildren();
  if (lessons) {
    mountTutorial(root, lessons);
  } else if (query.has('embed')) {
    document.documentElement.dataset.theme = query.get('theme') ?? 'system';
    return mountEmbed(root);
  } else {
    mount(root);
  }
  // The single file carries everything in itself.
  if (!lessonsAddress.startsWith('data:')) whenIdle(root, keepOffline);
}

async function fetchLessons() {
  const response = await fetch(new URL(lessonsAddress, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.json();
}

/**
 * Waits for the first graph, so that nothing competes with it for the network.
 * @param {HTMLElement} root
 * @param {() => void} work
 */
function whenIdle(root, work) {
  const observer = new MutationObserver(() => {
    if (root.querySelector('[data-busy="true"]')) return;
    observer.disconnect();
    work();
  });
  observer.observe(root, { childList: true, subtree: true, attributeFilter: ['data-busy'] });
}

async function keepOffline() {
  try {
    const registration = await navigator.serviceWorker.register('service-worker.js');
    await registration.update();
  } catch {
    // Plain http and some settings have no service workers, and offline there is nothing to update.
  }
}
