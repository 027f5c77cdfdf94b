//! The colours of C text.

use super::c_lexer::{self as lexer, Kind};
use super::token_class::TokenClass;
use crate::source::Span;

pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    // The words of this line so far, if it is a directive.
    let (mut directive, mut is_include) = (None, false);
    let classify = |lexer::Piece { kind, range, starts_line }| {
        let own = &text[range.clone()];
        directive =
            if starts_line { (own == "#").then_some(0) } else { directive.map(|it| it + 1) };
        let class = match kind {
            Kind::Comment => TokenClass::Comment,
            _ if matches!(directive, Some(0 | 1)) => {
                is_include = own == "include";
                TokenClass::Keyword
            }
            _ if directive.is_some() && is_include => TokenClass::Literal,
            Kind::Number | Kind::String | Kind::Character => TokenClass::Literal,
            Kind::Word if lexer::is_type_word(own) || own.ends_with("_t") => TokenClass::Type,
            Kind::Word if lexer::is_keyword(own) => TokenClass::Keyword,
            Kind::Word => TokenClass::Name,
            Kind::Sign if "(){}[];,.".contains(own) => TokenClass::Punctuation,
            Kind::Sign => TokenClass::Operator,
            Kind::Stray => TokenClass::Invalid,
        };
        (Span::new(range.start, range.end), class)
    };
    lexer::pieces(text).map(classify).collect()
}

/// The first U+FFFD that is in no comment or string.
pub fn first_loss(text: &str) -> Option<usize> {
    let mut stray = lexer::pieces(text).filter(|piece| piece.kind == Kind::Stray);
    let is_lost = |start: &usize| text[*start..].starts_with(char::REPLACEMENT_CHARACTER);
    stray.find_map(|piece| Some(piece.range.start).filter(is_lost))
}

/// Whether a text that does not read as its own language is plainly C.
pub fn looks_like_c(text: &str) -> bool {
    let words: Vec<&str> = lexer::pieces(text).take(4_000).map(|it| &text[it.range]).collect();
    words
        .windows(2)
        .any(|pair| matches!(pair, ["#", "include" | "define"] | ["int" | "void", "main"]))
}
