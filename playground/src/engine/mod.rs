//! The page's way of asking the engine, which runs in a worker. The crate `labelflow-worker` has the
//! questions.

mod client;
mod failure;
mod hook;
pub mod prepared;
mod thread;

pub use client::{Activity, Engine, Ticket};
pub use failure::Failure;
pub use hook::{Reply, use_answer, use_engine, use_is_working};
