// Starting the two Wasm modules. The starter runs the page, and serves the workers until the whole
// engine has arrived.

import engineAddress from '#bindings/engine_bg.wasm';
import init from '#bindings/starter.js';
import starterAddress from '#bindings/starter_bg.wasm';

/** How long a first analysis may keep the rest of the site waiting, in milliseconds. */
const PATIENCE = 1000;

const news = new EventTarget();

/** @type {WebAssembly.Module} */
let starter;

/** @type {WebAssembly.Module | undefined} */
let engine;

/** @type {Promise<void> | undefined} */
let fetching;

/** @type {string | undefined} */
let workerAddress;

/** Resolves once the first graph is drawn, or there is none to wait for. */
export const firstAnswer = new Promise((resolve) => {
  news.addEventListener('answer', () => setTimeout(resolve), { once: true });
  news.addEventListener('crash', resolve, { once: true });
  news.addEventListener('progress', () => setTimeout(resolve, PATIENCE), { once: true });
});

/** Compiles the starter once, for the page and every worker, and starts the page's instance. */
export async function loadStarter() {
  starter = await compile(starterAddress);
  await init({ module_or_path: starter });
}

/** Fetches the whole engine, and hands it to every worker. After a failure, it tries again. */
export function loadEngine() {
  fetching ??= compile(engineAddress).then(
    (module) => {
      engine = module;
      news.dispatchEvent(new Event('engine'));
    },
    (error) => {
      fetching = undefined;
      throw error;
    },
  );
  return fetching;
}

/** @param {string} address */
async function compile(address) {
  const response = await fetch(new URL(address, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Not every server knows the media type, without which streaming is refused.
  return response.headers.get('Content-Type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/**
 * Tells of a worker that fails or is refused, since its first answer will never come.
 * @param {string} address
 */
function startWorker(address) {
  const tell = () => news.dispatchEvent(new Event('crash'));
  try {
    const worker = new Worker(address, { name: 'labelflow' });
    worker.addEventListener('error', tell);
    return worker;
  } catch (error) {
    tell();
    throw error;
  }
}

/** A new worker, which can be sent questions at once. */
export function spawnWorker() {
  workerAddress ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  const worker = startWorker(workerAddress);
  worker.postMessage(engine ? { engine } : { starter });
  if (!engine) news.addEventListener('engine', () => worker.postMessage({ engine }));
  worker.addEventListener('message', ({ data: [kind] }) => {
    news.dispatchEvent(new Event(kind));
    if (kind !== 'needs-engine') return;
    loadEngine().catch(() => worker.postMessage({ isUnavailable: true }));
  });
  return worker;
}
