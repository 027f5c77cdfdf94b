import init from './wasm/labelflow.js';

await init({ module_or_path: new URL('./wasm/labelflow_bg.wasm', import.meta.url) });

export * from './api.js';
