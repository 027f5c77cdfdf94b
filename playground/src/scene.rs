//! What the user has on screen. www/js/scene.js holds it outside this module, so that after a crash,
//! an embed's sleep or a reload for a new release, the views carry on from it.

use labelflow::internal::share::{Link, Subject};
use labelflow_worker::Program;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

#[wasm_bindgen(raw_module = "#page/scene.js")]
extern "C" {
    pub fn note(name: &str, value: &str);
    /// What the last views noted, if these carry on from them. It is given only once.
    pub fn resumed(name: &str) -> Option<String>;
}

#[hook]
pub fn use_noted_program(program: &Program) {
    // Not an effect, since drawing this very program may be what crashes.
    use_memo(program.clone(), |Program { source, language, analysis }| {
        note("language", language.name());
        note("text", source);
        note("analysis", analysis.name());
    });
}

/// Notes the view, the step and the question of a link.
pub fn note_view(link: Link) {
    // The text is noted already, and is slow to compress.
    note("view", &Link { subject: Subject::Example(String::new()), ..link }.encode());
}
