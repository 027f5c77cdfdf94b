//! The engine's Wasm module. It runs in the page's workers, and in the build that writes the pages.

mod answer_size;

use std::cell::RefCell;

use labelflow_worker::{Cache, respond};
use wasm_bindgen::prelude::*;

/// Chosen for speed, since about a third of laying a graph out is allocation.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "{ report(progress: Uint8Array): void }")]
    pub type Reporter;

    /// The bytes are lent only for the call.
    #[wasm_bindgen(method)]
    fn report(this: &Reporter, progress: &[u8]);
}

/// JavaScript calls the exports below.
fn main() {}

#[wasm_bindgen]
pub fn answer(question: &[u8], reporter: &Reporter) -> Result<Vec<u8>, String> {
    let mut on_progress = |progress| {
        reporter.report(&postcard::to_allocvec(&progress).expect("progress is plain data"));
    };
    let answer = CACHE.with_borrow_mut(|cache| respond(question, cache, &mut on_progress));
    answer.map_err(|error| error.to_string())
}

/// For the benchmark. The text comes as bytes, as a question does.
#[wasm_bindgen(js_name = answerSize)]
pub fn answer_size(question: &str, text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).expect("the benchmark sends UTF-8");
    answer_size::answer_size(question, text).map(|count| count as f64)
}
