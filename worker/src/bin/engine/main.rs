//! The engine's Wasm module. It runs in the page's workers, and in the build that writes the pages.

mod answer_size;
mod exports;

use labelflow_worker::{Responder, respond};
use wasm_bindgen::prelude::*;

const RESPOND: Responder = respond;

/// JavaScript calls the exports.
fn main() {}

/// For the benchmark. The text comes as bytes, as a question does.
#[wasm_bindgen(js_name = answerSize)]
pub fn answer_size(question: &str, text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).expect("the benchmark sends UTF-8");
    answer_size::answer_size(question, text).map(|count| count as f64)
}
