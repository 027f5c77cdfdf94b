// Bundlers disagree about top-level `await`, and about where a Wasm file ends up. This needs neither.

import base64 from './wasm/base64.js';
import { initSync } from './wasm/labelflow.js';

const text = atob(base64);
const bytes = new Uint8Array(text.length);
for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
initSync({ module: bytes });

export * from './api.js';
