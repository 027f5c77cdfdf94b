/** The text of the worker's script, which xtask/bundle.js puts in. */
declare const WORKER_SOURCE: string;

/** Where xtask/bundle.js has put editor-view.js, with CodeMirror. */
declare const EDITOR_ADDRESS: string;
