//! Values on their way to and from JavaScript.

use labelflow::{Diagnostic, Language};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::JsValue;

/// An error is a diagnostic, or a string if the caller is at fault.
pub type Reply = Result<JsValue, JsValue>;

/// The same value that the command line's JSON would parse to.
pub fn plain(value: impl Serialize) -> Reply {
    Ok(value.serialize(&Serializer::json_compatible())?)
}

pub fn answer(result: Result<impl Serialize, Diagnostic>) -> Reply {
    match result {
        Ok(value) => plain(value),
        Err(diagnostic) => Err(plain(diagnostic)?),
    }
}

pub fn language_named(name: &str) -> Result<Language, &'static str> {
    Language::named(name).ok_or("the language must be lf, ml or c")
}
