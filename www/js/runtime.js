// Starting the Wasm module, on the page and in workers. Nothing here knows an address.

import init from '#bindings/labelflow.js';

/** @type {WebAssembly.Module} */
let compiled;

/** @type {string | undefined} */
let workerAddress;

/**
 * Compiles the module once, for the page and every worker, and starts the page's instance.
 * @param {Promise<Response> | BufferSource} source
 */
export async function load(source) {
  compiled = await (source instanceof Promise
    ? compileResponse(await source)
    : WebAssembly.compile(source));
  await init({ module_or_path: compiled });
}

/** @param {Response} response */
async function compileResponse(response) {
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Not every server knows the media type, without which streaming is refused.
  return response.headers.get('Content-Type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** A new worker, which can be sent questions at once. */
export function spawnWorker() {
  workerAddress ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  const worker = new Worker(workerAddress, { name: 'labelflow' });
  worker.postMessage(compiled);
  return worker;
}
