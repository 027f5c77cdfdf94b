// Which of its three faces the site shows: the playground, the tutorial or an embed.

import lessonsAddress from '#bindings/lessons.json';
import { mount, mountEmbed, mountTutorial } from '#bindings/starter.js';
import { firstAnswer, loadEngine, loadStarter } from './runtime.js';

const query = new URLSearchParams(location.search);

/** The single file carries everything in itself. */
const isSingleFile = lessonsAddress.startsWith('data:');

/** @param {HTMLElement} root */
export async function start(root) {
  const showFonts = () => document.documentElement.classList.remove('arriving');
  if (isSingleFile || isKeptOffline()) showFonts();
  const [lessons] = await Promise.all([query.has('tutorial') && fetchLessons(), loadStarter()]);
  const isEmbed = !lessons && query.has('embed');
  if (isEmbed) document.documentElement.dataset.theme = query.get('theme') ?? 'system';
  root.replaceChildren();
  if (lessons) mountTutorial(root, lessons);
  else if (isEmbed) mountEmbed(root);
  else mount(root);

  // Nothing competes with the first graph for the network. The tutorial's contents have none.
  await new Promise((resolve) => setTimeout(resolve));
  if (root.querySelector('.workbench, .sealed')) await firstAnswer;
  showFonts();
  // An embed fetches the whole engine only if its reader asks for something that needs it.
  if (isEmbed) return;
  // If this fails, the first question that needs the engine tries again, and reports.
  await loadEngine().catch(() => {});
  if (!isSingleFile) keepOffline();
}

function isKeptOffline() {
  try {
    return Boolean(navigator.serviceWorker.controller);
  } catch {
    return false;
  }
}

async function fetchLessons() {
  const response = await fetch(new URL(lessonsAddress, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.json();
}

async function keepOffline() {
  try {
    const registration = await navigator.serviceWorker.register('service-worker.js');
    await registration.update();
  } catch {
    // Plain http and some settings have no service workers, and offline there is nothing to update.
  }
}
