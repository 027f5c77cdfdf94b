// What xtask/site/assets.js puts into the scripts. An address is relative to the script.

/** The text of the worker's script, and where it is as a file. */
declare const WORKER_SOURCE: string;
declare const WORKER_ADDRESS: string;

/** Where editor-view.js is, with CodeMirror. */
declare const EDITOR_ADDRESS: string;

/** Where the Wasm modules are: the page's, the engine's, that for C, and the engine's further parts. */
declare const PAGE_ADDRESS: string;
declare const ENGINE_ADDRESS: string;
declare const C_ADDRESS: string;
declare const PART_ADDRESSES: string[];

/** The names of the lessons. */
declare const LESSONS: string[];

interface Window {
  /** What boot.js has noted for takeover.js: controls that were used before they worked. */
  usedEarly: HTMLElement[];
  /** Whether a character is half typed, by a dead key or an input method. */
  isComposing: boolean;
  /** The time until which a click may be under way. */
  pressedUntil: number;
}
