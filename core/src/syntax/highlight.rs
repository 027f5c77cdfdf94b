//! Classifies text, for an editor's colours.

use super::token::{Kind, LITERALS, NAMES, OPERATORS};
use super::token_class::TokenClass;
use super::{c_highlight, vocabulary};
use crate::language::{Language, Source};
use crate::source::Span;

/// Classifies all of `source` but its white space, in one pass. Any text has an answer.
pub fn highlight<'a>(
    source: impl Into<Source<'a>>,
) -> impl Iterator<Item = (Span, TokenClass)> + 'a {
    let source = source.into();
    let is_c = source.language == Language::C;
    if is_c { c_highlight::highlight(source.text) } else { classes(source).collect() }.into_iter()
}

fn classes(source: Source) -> impl Iterator<Item = (Span, TokenClass)> {
    use Kind::*;
    let mut in_type = false;
    let is_ml = source.language.is_ml();
    vocabulary::words(source).into_iter().map(move |token| {
        let text = &source.text[token.span.range()];
        let class = match token.kind {
            Comment | Attribute => TokenClass::Comment,
            Foreign if text.starts_with("(*") => TokenClass::Comment,
            Foreign | Unsupported | End => TokenClass::Invalid,
            Label | LabelAttribute | ExistentialAttribute => TokenClass::Label,
            kind if LITERALS.contains(kind) || kind == Unknown => TokenClass::Literal,
            TypeVariable => TokenClass::Type,
            Exists if in_type => TokenClass::Keyword,
            List | Ref if in_type => TokenClass::Type,
            Name if in_type && matches!(text, "int" | "bool" | "unit" | "lock") => TokenClass::Type,
            Name if in_type
                && matches!(
                    text,
                    "float" | "char" | "string" | "list" | "ref" | "array" | "option"
                ) =>
            {
                TokenClass::Type
            }
            kind if NAMES.contains(kind) || kind == Path => TokenClass::Name,
            kind if OPERATORS.contains(kind) => TokenClass::Operator,
            Arrow | Assign | Bang | Store => TokenClass::Operator,
            Dot | Comma | Colon | Semicolon | Bar | OpenParen | CloseParen | OpenBracket
            | CloseBracket | OpenBrace | CloseBrace | OpenArray | CloseArray | DoubleSemicolon
            | DotDot => TokenClass::Punctuation,
            _ => TokenClass::Keyword,
        };
        in_type = match token.kind {
            Of => is_ml,
            As if is_ml => false,
            As | Colon | Type | Exists | ExistsSign => in_type || token.kind != Exists,
            Comma | Semicolon | Bar | Bang | Assign => false,
            _ => in_type && !matches!(class, TokenClass::Keyword | TokenClass::Literal),
        };
        (token.span, class)
    })
}
