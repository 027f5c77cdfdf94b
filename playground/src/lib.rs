//! The labelflow page, and its questions to the engine. `bin/` makes two Wasm modules of them.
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
mod listener;
mod panels;
mod text;
mod tutorial;
mod workbench;

pub use embed::mount_embed;
pub use engine::{answer_any, answer_first};
pub use tutorial::mount_tutorial;

/// Chosen for speed, since about a third of laying a graph out is allocation.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// Draws the whole playground inside `root`.
pub fn mount(root: web_sys::Element) {
    yew::Renderer::<app::App>::with_root(root).render();
}
