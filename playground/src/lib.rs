//! The labelflow page. One Wasm module serves both the page and its worker.
//!
//! `app` is the site: links, drafts, files and menus. It holds a `workbench`, which knows nothing of
//! those, and which joins the `editor`, the `figure` and the `panels` to the `engine`. The
//! `tutorial` and an `embed` each hold a compact workbench.

mod app;
mod browser;
mod editor;
mod embed;
mod engine;
mod figure;
mod panels;
mod text;
mod tutorial;
mod workbench;

use wasm_bindgen::prelude::*;

/// Draws the whole playground inside `root`.
#[wasm_bindgen]
pub fn mount(root: web_sys::Element) {
    yew::Renderer::<app::App>::with_root(root).render();
}
