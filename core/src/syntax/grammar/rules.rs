//! What the rules for expressions and for definitions share.

use chumsky::Parser;

use super::patterns::Patterns;
use super::pieces::{Built, token};
use super::types::Types;
use crate::language::Source;
use crate::syntax::token::Kind;
use crate::syntax::tree::Chain;

/// The rules that several others use, each built once.
pub struct Rules<'a> {
    pub source: Source<'a>,
    pub expression: Built<'a, Chain>,
    pub patterns: Patterns<'a>,
    pub types: Types<'a>,
}

impl<'a> Rules<'a> {
    /// An expression and the token that ends it.
    pub fn before(&self, kind: Kind) -> Built<'a, Chain> {
        self.expression.clone().then_ignore(token(kind)).boxed()
    }
}
