//! What a first visit fetches: the page, and as much of the engine as its first graph needs.
//! It is compiled for size.

use js_sys::Function;
use labelflow_playground as playground;
use wasm_bindgen::prelude::*;
use web_sys::Element;

/// JavaScript calls the exports below.
fn main() {}

#[wasm_bindgen]
pub fn mount(root: Element) {
    playground::mount(root);
}

#[wasm_bindgen(js_name = mountEmbed)]
pub fn mount_embed(root: Element) {
    playground::mount_embed(root);
}

#[wasm_bindgen(js_name = mountTutorial)]
pub fn mount_tutorial(root: Element, lessons: JsValue) -> Result<(), JsValue> {
    playground::mount_tutorial(root, lessons)
}

/// Has no answer to a question that needs the whole engine.
#[wasm_bindgen]
pub fn answer(name: &str, question: &[u8], report: Function) -> Result<Option<Vec<u8>>, String> {
    playground::answer_first(name, question, report).transpose()
}
