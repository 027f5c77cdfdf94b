// One life of the page's Wasm module. A module that has trapped may be in any state, so it is never
// called again, and a new instance takes its place.

import bind from 'page-bindings';
import { changeText, insertBefore, removeChild } from './altered.js';

/**
 * @typedef {object} Views
 * @property {typeof import('#bindings/page.js').mount} mount
 * @property {() => void} end Makes every later call do nothing, and lets the module's memory go.
 * @property {Promise<void>} ended
 * @property {boolean} hasEnded
 */

/**
 * @param {WebAssembly.Module} module
 * @param {(error: unknown) => void} onCrash
 * @returns {Promise<Views>}
 */
export async function startViews(module, onCrash) {
  const { imports, connect, mount } = bind();
  for (const functions of Object.values(imports)) divertChanges(functions);
  /** @type {Record<string, unknown>} */
  const exports = { ...(await WebAssembly.instantiate(module, imports)).exports };
  const { promise: ended, resolve } = withResolvers();

  /** @type {Views} */
  const views = {
    mount,
    ended,
    hasEnded: false,
    end() {
      views.hasEnded = true;
      // The browser still has listeners and timers that call in. Some take a result apart.
      for (const name of Object.keys(exports)) exports[name] = () => [];
      connect({ exports });
      resolve();
    },
  };
  /** @param {unknown} error */
  const crash = (error) => {
    if (views.hasEnded) return;
    views.end();
    onCrash(error);
  };
  for (const [name, call] of Object.entries(exports)) {
    if (typeof call === 'function') exports[name] = watched(call, crash);
  }
  connect({ exports });
  return views;
}

function withResolvers() {
  let resolve = () => {};
  /** @type {Promise<void>} */
  const promise = new Promise((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

/**
 * Rust cannot unwind here, so any exception that passes through the module has broken it.
 * @param {Function} call
 * @param {(error: unknown) => void} onThrow
 */
function watched(call, onThrow) {
  return (/** @type {unknown[]} */ ...values) => {
    try {
      return call(...values);
    } catch (error) {
      onThrow(error);
      throw error;
    }
  };
}

/**
 * Sends Yew's changes to the page by way of altered.js.
 * @param {Record<string, any>} functions What the module imports, each named after its method.
 */
function divertChanges(functions) {
  for (const [name, call] of Object.entries(functions)) {
    if (name.startsWith('__wbg_insertBefore_')) functions[name] = insertBefore;
    if (name.startsWith('__wbg_removeChild_')) {
      functions[name] = (/** @type {Node} */ _, /** @type {Node} */ node) => removeChild(node);
    }
    if (name.startsWith('__wbg_set_nodeValue_')) {
      functions[name] = (/** @type {Node} */ node, /** @type {number[]} */ ...text) =>
        changeText(node, () => call(node, ...text));
    }
  }
}
