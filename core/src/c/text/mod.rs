//! From C text to a tree.
//!
//! ```text
//! text -lexer-> tokens -preprocess, macros-> tokens -dialect-> tokens -parse-> tree
//! ```

mod condition;
pub mod dialect;
mod files;
mod macros;
mod nesting;
mod parse;
mod preprocess;

pub use files::{Files, Places};
pub use parse::{Spans, parse};
pub use preprocess::{Finder, Include, Reading, preprocess};
