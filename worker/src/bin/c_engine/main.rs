//! The Wasm module that answers questions about C. It is fetched only when C is used.

#[path = "../engine/exports.rs"]
mod exports;

use labelflow_worker::{Responder, respond_in_c};

const RESPOND: Responder = respond_in_c;

/// JavaScript calls the exports.
fn main() {}
