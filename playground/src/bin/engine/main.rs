//! The whole engine, which takes over in the workers once it has arrived. It is compiled for speed.

mod probe;

use js_sys::Function;
use wasm_bindgen::prelude::*;

/// JavaScript calls the exports below.
fn main() {}

#[wasm_bindgen]
pub fn answer(name: &str, question: &[u8], report: Function) -> Result<Vec<u8>, String> {
    labelflow_playground::answer_any(name, question, report).ok_or("no such question")?
}

/// For the benchmark. The text comes as bytes, as a question does. Input past a limit has no count.
#[wasm_bindgen]
pub fn probe(question: &str, text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).expect("the benchmark sends UTF-8");
    probe::ask(question, text).map(|count| count as f64)
}
