//! The labelflow page. One Wasm module serves both the page and its worker.

mod engine;
mod figure;

use wasm_bindgen::prelude::*;
use yew::prelude::*;

#[component]
fn App() -> Html {
    html! { <h1 class="workbench" data-busy="false">{ "labelflow" }</h1> }
}

/// Draws the whole playground inside `root`.
#[wasm_bindgen]
pub fn mount(root: web_sys::Element) {
    yew::Renderer::<App>::with_root(root).render();
}
