import { readFileSync } from 'node:fs';
import { initSync } from './wasm/labelflow.js';

initSync({ module: readFileSync(new URL('./wasm/labelflow_bg.wasm', import.meta.url)) });

export * from './api.js';
