//! What the page asks the engine, and how each question is answered. Nothing here needs a browser.
//!
//! A [`Question`] carries all that its answer depends on. The worker keeps nothing but a [`Cache`],
//! so it can be ended and replaced at any moment. The page [`encode`]s a question, the worker
//! [`respond`]s, and the page [`decode`]s the answer. `bin/engine` is the worker's Wasm module,
//! and `bin/c_engine` the one for C.

mod applied;
mod capped;
mod dispatch;
mod in_c;
mod pairs;
mod program;
mod question;
pub mod questions;
mod session;
pub mod sketch;
pub mod wording;

pub use capped::Capped;
pub use dispatch::{Listed, Responder, decode, encode, respond};
pub use in_c::respond_in_c;
pub use pairs::Pair;
pub use program::{Program, Text};
pub use question::Question;
pub use session::{Cache, Session};
