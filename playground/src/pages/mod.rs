//! The site's pages, and all that this Wasm module exports. `write` draws each page as HTML when the
//! site is built, and `mount` draws its live parts again in the browser, from the same views.

mod mount;
mod root;
mod seed;
mod write;
