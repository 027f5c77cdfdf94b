// Fetching the Wasm modules.

import { diagnose } from './diagnosis.js';

/** How long a first analysis may keep the rest of the site waiting, in milliseconds. */
const PATIENCE = 1000;

/** Has an event for each message of a worker, by its kind. */
export const news = new EventTarget();

/** @type {WebAssembly.Module | undefined} */
let engine;

/** @type {Promise<void> | undefined} */
let fetching;

let isUnderPolicy = false;

/** Resolves once the engine has given its first answer, or there is none to wait for. */
export const firstAnswer = new Promise((resolve) => {
  news.addEventListener('answer', () => setTimeout(resolve), { once: true });
  news.addEventListener('crash', resolve, { once: true });
  news.addEventListener('unavailable', resolve, { once: true });
  news.addEventListener('progress', () => setTimeout(resolve, PATIENCE), { once: true });
});

export const hasEngine = () => engine !== undefined;

export const engineModule = () => engine;

/** Whether the server sends a content security policy with its files. */
export const hasPolicy = () => isUnderPolicy;

/**
 * Fetches and compiles the engine, once for all workers. It fails with a sentence that says why, and
 * then tries again when next called.
 */
export function loadEngine() {
  const since = performance.now();
  fetching ??= compile(ENGINE_ADDRESS, 'low').then(
    (module) => {
      engine = module;
    },
    async () => {
      const cause = await diagnose(since);
      fetching = undefined;
      news.dispatchEvent(new Event('unavailable'));
      throw cause ?? 'Part of labelflow could not be loaded. Check the connection.';
    },
  );
  return fetching;
}

/**
 * @param {string} address
 * @param {RequestPriority} priority The page's module goes first, since it is of use by itself.
 */
export async function compile(address, priority) {
  const response = await fetch(new URL(address, import.meta.url), { priority });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  isUnderPolicy ||= response.headers.has('Content-Security-Policy');
  // Not every server knows the media type, without which streaming is refused.
  return response.headers.get('Content-Type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
