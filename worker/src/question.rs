//! What every question has.

use labelflow::Diagnostic;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::session::Session;

/// Something that the page asks. It can be asked once it is listed in `dispatch.rs`.
///
/// Questions and answers travel as postcard bytes, which name no fields. So their types cannot use
/// serde's `flatten`, `untagged` or `skip_serializing_if`.
pub trait Question: Clone + PartialEq + 'static {
    type Answer: Serialize + DeserializeOwned + 'static;

    /// Whether the next question should wait until this one's answer is on the screen.
    const IS_URGENT: bool = false;

    /// Whether it goes to the module for C, where `in_c.rs` answers it.
    fn is_about_c(&self) -> bool {
        false
    }

    /// Runs in the worker. An answer must be small enough to draw: cut long lists short here.
    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic>;
}
