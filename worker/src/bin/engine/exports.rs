//! What both of the worker's Wasm modules export.

use std::cell::RefCell;

use labelflow_worker::Cache;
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

#[wasm_bindgen]
pub fn answer(question: &[u8], reporter: &Reporter) -> Result<Vec<u8>, String> {
    let mut on_progress = |progress| {
        reporter.report(&postcard::to_allocvec(&progress).expect("progress is plain data"));
    };
    let answer = CACHE.with_borrow_mut(|cache| crate::RESPOND(question, cache, &mut on_progress));
    answer.map_err(|error| error.to_string())
}
