// The browser's storages, for playground/src/storage.rs. docs/playground.md has the keys.

import { OLD_PREFIX, ownPrefix, stored } from './visit.js';

/** @typedef {'memory' | import('./visit.js').StorageName} Store */

/**
 * What no storage would take. It is here, and not in the Wasm module, so as to outlast a crash.
 * @type {Map<string, string>}
 */
export const memory = new Map();

/**
 * This copy's key for a name, and the old one. When the site is built there is no page, and no key.
 * @param {string} name
 */
const keysOf = (name) => (globalThis.document ? [ownPrefix() + name, OLD_PREFIX + name] : []);

/**
 * @param {Store} store
 * @param {string} name
 */
export function readItem(store, name) {
  if (store === 'memory') return memory.get(name);
  const [own, old] = keysOf(name);
  return stored(store)[own] ?? stored(store)[old];
}

/**
 * The names that start in this way, some of them twice.
 * @param {Store} store
 * @param {string} start
 */
export function listItems(store, start) {
  if (store === 'memory') return [...memory.keys()].filter((name) => name.startsWith(start));
  return Object.keys(stored(store)).flatMap((key) => {
    const whole = keysOf(start).find((whole) => key.startsWith(whole));
    return whole ? start + key.slice(whole.length) : [];
  });
}

/**
 * Whether the store took it.
 * @param {Store} store
 * @param {string} name
 * @param {string} text
 */
export function writeItem(store, name, text) {
  if (store === 'memory') return Boolean(memory.set(name, text));
  const isWritten = put(store, ownPrefix() + name, text);
  if (isWritten) askToLast();
  return isWritten;
}

/**
 * @param {Store} store
 * @param {string} name
 * @param {boolean} isOldToo Whether the item that all copies of the site share goes too.
 */
export function removeItem(store, name, isOldToo) {
  if (store === 'memory') memory.delete(name);
  else for (const key of keysOf(name).slice(0, isOldToo ? 2 : 1)) delete stored(store)[key];
}

/**
 * The lengths that did not fit, whatever was dropped.
 * @type {Map<string, number>}
 */
const tooLong = new Map();

/**
 * Writes to a full storage, and moves to memory as few of the `spare` items as that takes, the first
 * ones first. Gives how many went, or nothing if the text would not fit even then.
 * @param {import('./visit.js').StorageName} store
 * @param {string} name
 * @param {string} text
 * @param {string[]} spare
 */
export function squeezeItem(store, name, text, spare) {
  // Each key that is typed would otherwise take every draft out, and put it back.
  const attempt = [store, name, spare].join();
  if (text.length >= (tooLong.get(attempt) ?? Infinity)) return undefined;
  const taken = [];
  let isWritten = false;
  for (const other of spare) {
    const items = keysOf(other).map((key) => ({ key, text: stored(store)[key] }));
    taken.push({ other, items: items.filter((item) => item.text !== undefined) });
    removeItem(store, other, true);
    isWritten = writeItem(store, name, text);
    if (isWritten) break;
  }
  let dropped = 0;
  for (const { other, items } of taken.reverse()) {
    if (items.every(({ key, text = '' }) => put(store, key, text))) continue;
    dropped++;
    if (!memory.has(other)) memory.set(other, items[0].text ?? '');
  }
  if (!isWritten) tooLong.set(attempt, text.length);
  return isWritten ? dropped : undefined;
}

/**
 * @param {import('./visit.js').StorageName} store
 * @param {string} key
 * @param {string} text
 */
function put(store, key, text) {
  try {
    window[store].setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

let hasAsked = false;

/** Asks the browser not to clear the storage by itself. Only Firefox would ask the user in turn. */
function askToLast() {
  if (hasAsked || navigator.userAgent.includes('Firefox/')) return;
  hasAsked = true;
  navigator.storage?.persist?.().catch(() => {});
}
