// Fetching the Wasm modules.

import { diagnose } from './diagnosis.js';

/** How long a first analysis may keep the rest of the site waiting, in milliseconds. */
const PATIENCE = 1000;

/** Has an event for each message of a worker, by its kind. */
export const news = new EventTarget();

/** How long after the first answer the engine's parts are fetched, if no question needs them sooner. */
const PARTS_DELAY = 1000;

/** @type {Map<string, WebAssembly.Module>} */
const compiled = new Map();

/** @type {Map<string, Promise<void>>} */
const fetching = new Map();

let isUnderPolicy = false;

/** Resolves once the engine has given its first answer, or there is none to wait for. */
export const firstAnswer = new Promise((resolve) => {
  news.addEventListener('answer', () => setTimeout(resolve), { once: true });
  news.addEventListener('crash', resolve, { once: true });
  news.addEventListener('unavailable', resolve, { once: true });
  news.addEventListener('progress', () => setTimeout(resolve, PATIENCE), { once: true });
});

// If this fails, the first question that needs them tries again, and reports.
firstAnswer.then(() => setTimeout(() => Promise.allSettled(PART_ADDRESSES.map(load)), PARTS_DELAY));

/** @param {boolean} isC */
const addressesOf = (isC) => (isC ? [C_ADDRESS] : [ENGINE_ADDRESS, ...PART_ADDRESSES]);

/** @param {boolean} isC */
export const hasEngine = (isC) => compiled.has(addressesOf(isC)[0]);

/**
 * The parts of an engine that have arrived, each with its number. The first has -1.
 * @param {boolean} isC
 */
export const engineParts = (isC) =>
  addressesOf(isC)
    .map((address, index) => ({ part: index - 1, module: compiled.get(address), isC }))
    .filter(({ module }) => module);

export const loadEngine = (isC = false) => load(addressesOf(isC)[0]);

/** @param {number} part */
export const loadPart = (part) => load(PART_ADDRESSES[part]);

/** Whether the server sends a content security policy with its files. */
export const hasPolicy = () => isUnderPolicy;

/**
 * Fetches and compiles a part of the engine, once for all workers. It fails with a sentence that says
 * why, and then tries again when next called.
 * @param {string} address
 */
function load(address) {
  const since = performance.now();
  const loading =
    fetching.get(address) ??
    compile(address, 'low').then(
      (module) => void compiled.set(address, module),
      async () => {
        const cause = await diagnose(since);
        fetching.delete(address);
        news.dispatchEvent(new Event('unavailable'));
        throw cause ?? 'Part of labelflow could not be loaded. Check the connection.';
      },
    );
  fetching.set(address, loading);
  return loading;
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
