//! Races in C with POSIX threads, after Locksmith (chapter 6 of Pratikakis's dissertation).
//!
//! ```text
//! text -text-> tree -lower-> Program -flow-> pointers -check-> verdicts -tell-> report
//! ```
//!
//! docs/c.md says what is assumed, and where this departs from Locksmith.

#![expect(clippy::wildcard_enum_match_arm, reason = "each stage is about a few of C's many forms")]

mod analyzed;
mod check;
mod flow;
mod lower;
mod offsets;
mod program;
mod tell;
mod text;
mod types;

pub use analyzed::{CSource, CheckedC};
pub use text::Include;
