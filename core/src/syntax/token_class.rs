//! The classes of text that an editor colours.

use serde::Serialize;

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TokenClass {
    Comment,
    Keyword,
    /// A number, a string, a character, `...`, `true` or `false`.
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
