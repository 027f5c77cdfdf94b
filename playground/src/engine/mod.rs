//! The engine, which runs in a worker, and the page's way of asking it.
//!
//! A question carries all that its answer depends on. The worker keeps nothing but a cache, so it
//! can be ended and replaced at any moment.

mod client;
mod hook;
mod worker;

use std::rc::Rc;

use labelflow::Diagnostic;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use client::{Activity, Engine, Failure, Ticket};
pub use hook::{Asked, use_answer};
pub use worker::Session;

/// Something that the page asks. Each is listed in [`worker::answer`].
pub trait Question: Serialize + DeserializeOwned + Clone + PartialEq + 'static {
    type Answer: Serialize + DeserializeOwned + 'static;

    /// Runs in the worker. An answer must be small enough to draw: cut long lists short here.
    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic>;

    /// Tells the questions apart. Both sides run the same module, so they agree on it.
    fn name() -> &'static str {
        std::any::type_name::<Self>()
    }
}
