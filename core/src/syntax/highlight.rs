//! Classes of text, for an editor's colours.

use serde::Serialize;

use super::lexer;
use super::token::{Kind, NAMES, OPERATORS};
use crate::source::Span;

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TokenClass {
    Comment,
    Keyword,
    /// A number, `...`, `true` or `false`.
    Literal,
    Name,
    /// `^L`
    Label,
    /// `int`, `list` and the like, inside a type.
    Type,
    Operator,
    Punctuation,
    /// Text that is no part of the language.
    Invalid,
}

/// Classifies all of `source` but its white space, in one pass. Any text has an answer.
pub fn highlight(source: &str) -> impl Iterator<Item = (Span, TokenClass)> {
    use Kind::*;
    let mut in_type = false;
    lexer::tokens(source).map(move |token| {
        let text = &source[token.span.range()];
        let class = match token.kind {
            Comment => TokenClass::Comment,
            Foreign if text.starts_with("(*") => TokenClass::Comment,
            Foreign | End => TokenClass::Invalid,
            Label => TokenClass::Label,
            Int | Unknown | True | False => TokenClass::Literal,
            Exists if in_type => TokenClass::Keyword,
            List | Ref if in_type => TokenClass::Type,
            Name if in_type && matches!(text, "int" | "bool" | "unit" | "lock") => TokenClass::Type,
            kind if NAMES.contains(kind) => TokenClass::Name,
            kind if OPERATORS.contains(kind) => TokenClass::Operator,
            Arrow | Assign | Bang | Equals => TokenClass::Operator,
            Dot | Comma | Colon | Semicolon | Bar | OpenParen | CloseParen | OpenBracket
            | CloseBracket | OpenBrace | CloseBrace => TokenClass::Punctuation,
            _ => TokenClass::Keyword,
        };
        in_type = match token.kind {
            As | Colon | Type | Exists | ExistsSign => in_type || token.kind != Exists,
            Comma | Semicolon | Bar | Bang | Assign => false,
            _ => in_type && !matches!(class, TokenClass::Keyword | TokenClass::Literal),
        };
        (token.span, class)
    })
}
