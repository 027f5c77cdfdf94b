//! From text to a [`Program`].

mod ast;

pub use ast::*;
