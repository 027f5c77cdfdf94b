// What the user has on screen: the text, the open exercise and so on. It is noted as it changes, so
// that views which start again can carry on from it. playground/src/scene.rs is the other side.

import { memory } from './storage.js';

/** A reload may bring a later release, which reads what this one left. */
const VERSION = 1;

/** @type {Map<string, string>} */
export const scene = new Map();

/** @type {Map<string, string>} */
let earlier = new Map();

/**
 * @param {string} name
 * @param {string} value
 */
export function note(name, value) {
  scene.set(name, value);
}

/**
 * What the last views noted. It is given once, so that it does not reach the next exercise too.
 * @param {string} name
 */
export function resumed(name) {
  const value = earlier.get(name);
  earlier.delete(name);
  return value;
}

/** Has the next views carry on from this scene. */
export function resumeScene() {
  earlier = new Map(scene);
}

export function clearScene() {
  scene.clear();
  earlier.clear();
}

/** Reloads the page. The history entry carries the work over, since storage may be blocked. */
export function reloadKeepingWork() {
  const work = { version: VERSION, scene: [...scene], memory: [...memory] };
  try {
    history.replaceState({ work, state: history.state }, '');
  } catch {
    if (!confirm('What is not saved is too large to keep. Reload all the same?')) return;
  }
  location.reload();
}

export function resumeAfterReload() {
  const { work, state } = history.state ?? {};
  if (work?.version !== VERSION) return;
  history.replaceState(state, '');
  for (const [name, text] of work.memory) memory.set(name, text);
  for (const [name, value] of work.scene) note(name, value);
  resumeScene();
}
