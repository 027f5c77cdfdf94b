/** The text of the worker's script, which xtask/bundle.js puts in. */
declare const WORKER_SOURCE: string;
