//! The worker's side.

use js_sys::Function;
use wasm_bindgen::prelude::*;

/// What the worker remembers between questions.
pub struct Session;

/// Answers one question, and tells `report` how the work goes.
#[wasm_bindgen]
pub fn answer(name: &str, _question: JsValue, _report: Function) -> Result<JsValue, JsValue> {
    Err(format!("unknown question {name}").into())
}
