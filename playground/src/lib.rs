//! The labelflow page: its views, and the client of the worker that runs the engine.
//!
//! `app` is the playground, with its links, drafts, files and menus. It holds a `workbench`, which
//! knows nothing of those, and which joins the `editor`, the `figure` and the `panels` around one
//! `workspace`. The `tutorial` and an `embed` each hold a compact workbench. `pages` writes all of
//! this as HTML when the site is built, and brings that HTML to life in the browser.

mod addresses;
mod analysis_choice;
mod app;
mod browser;
mod choice;
mod drafts;
mod editor;
mod embed;
mod engine;
mod examples;
mod figure;
mod ladder;
mod listener;
mod overlay;
mod pages;
mod panels;
mod parts;
mod picker;
mod scene;
mod storage;
mod terms;
mod text;
mod theme;
mod tutorial;
mod workbench;
mod workspace;

/// Smaller and quicker than the standard one.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();
