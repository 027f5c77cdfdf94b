//! Answers, as users see them.

mod labels;

pub use labels::{Flow, Label};
