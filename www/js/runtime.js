// Fetching the Wasm modules, and starting the workers that run the engine.

/** How long a first analysis may keep the rest of the site waiting, in milliseconds. */
const PATIENCE = 1000;

const news = new EventTarget();

/** @type {WebAssembly.Module | undefined} */
let engine;

/** @type {Promise<void> | undefined} */
let fetching;

/** @type {string | undefined} */
let workerAddress;

/** Resolves once the engine has given its first answer, or there is none to wait for. */
export const firstAnswer = new Promise((resolve) => {
  news.addEventListener('answer', () => setTimeout(resolve), { once: true });
  news.addEventListener('crash', resolve, { once: true });
  news.addEventListener('progress', () => setTimeout(resolve, PATIENCE), { once: true });
});

const tellOfFailure = () => news.dispatchEvent(new Event('crash'));

export const hasEngine = () => engine !== undefined;

/** Fetches and compiles the engine, once for all workers. After a failure, it tries again. */
export function loadEngine() {
  fetching ??= compile(ENGINE_ADDRESS, 'low').then(
    (module) => {
      engine = module;
    },
    (error) => {
      fetching = undefined;
      tellOfFailure();
      throw error;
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
  // Not every server knows the media type, without which streaming is refused.
  return response.headers.get('Content-Type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** A new worker, which can be sent questions at once. */
export function spawnWorker() {
  workerAddress ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  try {
    const worker = new Worker(workerAddress, { name: 'labelflow' });
    worker.addEventListener('error', tellOfFailure);
    worker.addEventListener('message', ({ data: [kind] }) => news.dispatchEvent(new Event(kind)));
    worker.postMessage(engine);
    return worker;
  } catch (error) {
    tellOfFailure();
    throw error;
  }
}
