//! From a program to its flows, by any of the analyses.
//!
//! `table` has a row for each analysis, and `answer` goes from a row to the module that does the
//! work. Those that close a graph share `solved`, `closed` and, if they have types, `typed`. Those
//! under `refined` start from the graph of `untyped`.

mod answer;
mod closed;
mod copy;
mod equality;
pub mod escape;
pub mod refined;
pub mod search;
mod solved;
mod table;
mod typed;
pub mod untyped;

pub use answer::answer;
#[cfg(test)]
pub use closed::Constants;
pub use closed::{Cause, Closed};
pub use solved::{Model, SolvedProgram};
pub use table::Analysis;
pub use typed::Typed;
