//! Cuts any text into tokens. It never fails: what it does not know is [`Kind::Foreign`].

use std::borrow::Cow;

use super::token::{Kind, Token};
use crate::source::Span;

/// The tokens of `source`, comments included.
pub fn tokens(source: &str) -> impl Iterator<Item = Token> {
    let mut rest = source;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        let start = source.len() - rest.len();
        let (kind, length) = first_token(rest)?;
        rest = &rest[length..];
        Some(Token { kind, span: Span::new(start, start + length) })
    })
}

/// A name as it is compared and shown. Word processors curl the prime of `x'`.
pub fn spelling(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.replace(PRIMES, "'").into() }
}

/// The names in a [`Kind::Label`] token.
pub fn label_names(token: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let names = token.trim_start_matches(CARETS).trim_matches(['{', '}']);
    names.split(',').map(|name| spelling(name.trim_matches(is_blank)))
}

pub const CARETS: [char; 2] = ['^', 'ˆ'];
const PRIMES: [char; 3] = ['\'', '’', '′'];

/// White space, and the invisible characters that editors leave behind.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
        || matches!(c, '\u{ad}' | '\u{1a}')
}

pub fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn continues_name(c: char) -> bool {
    let is_letter = c.is_alphanumeric() || unicode_ident::is_xid_continue(c);
    // Unicode counts the last two among the parts of words, but here they are symbols.
    (is_letter || PRIMES.contains(&c)) && c != 'ˆ' && c != '·'
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The kind and length of the token that starts `text`.
fn first_token(text: &str) -> Option<(Kind, usize)> {
    use Kind::*;
    let first = text.chars().next()?;
    let width = first.len_utf8();
    let rest = &text[width..];
    let one = |kind| (kind, width);
    // The first of `endings` that follows, or else the character alone.
    let longest = |endings: &[(&str, Kind)], alone| {
        let found = endings.iter().find(|(ending, _)| rest.starts_with(ending));
        found.map_or(one(alone), |&(ending, kind)| (kind, width + ending.len()))
    };
    Some(match first {
        '\\' | 'λ' | '𝜆' | '𝛌' => one(Lambda),
        '^' | 'ˆ' => label_length(rest).map_or(one(Foreign), |length| (Label, width + length)),
        '0'..='9' => {
            let length = length_while(text, continues_name);
            let all_digits = text.as_bytes()[..length].iter().all(u8::is_ascii_digit);
            (if all_digits { Int } else { Foreign }, length)
        }
        _ if first.is_alphabetic() || first == '_' => {
            let length = length_while(text, continues_name);
            (Kind::keyword(&text[..length]).unwrap_or(Name), length)
        }
        '/' if rest.starts_with('/') => (Comment, length_while(text, |c| !ends_line(c))),
        '(' if rest.starts_with('*') => {
            comment_length(text).map_or((Foreign, text.len()), |length| (Comment, length))
        }
        '(' => one(OpenParen),
        ')' => one(CloseParen),
        '[' => one(OpenBracket),
        ']' => one(CloseBracket),
        '{' => one(OpenBrace),
        '}' => one(CloseBrace),
        ',' => one(Comma),
        '@' => one(At),
        '∃' => one(ExistsSign),
        '→' | '⟶' => one(Arrow),
        '∷' => one(Cons),
        '≔' => one(Assign),
        '…' | '⋯' => one(Unknown),
        // `\x....` is a dot and then an unknown.
        '.' if rest.starts_with("...") && !rest.starts_with("....") => one(Dot),
        '.' => longest(&[("..", Unknown), (" . .", Unknown)], Dot),
        '·' => longest(&[("··", Unknown), (" · ·", Unknown)], Foreign),
        '*' | '×' | '∗' => longest(&[("*", Foreign)], Star),
        '-' | '−' | '–' | '‐' | '‑' => longest(&[(">", Arrow), ("-", Foreign)], Minus),
        '+' => longest(&[("+", Foreign), ("=", Foreign)], Plus),
        ':' => longest(&[(":", Cons), ("=", Assign)], Colon),
        '=' => longest(&[("==", Foreign), ("=", EqualsEquals), (">", Foreign)], Equals),
        '<' if rest.starts_with("- ") => (Foreign, 2),
        '<' => longest(&[("=", Foreign), (">", Foreign)], Less),
        '!' => longest(&[("=", Foreign)], Bang),
        ';' => longest(&[(";", Foreign)], Semicolon),
        '|' => longest(&[("|", Foreign), (">", Foreign)], Bar),
        '>' => longest(&[("=", Foreign)], Foreign),
        '&' => longest(&[("&", Foreign)], Foreign),
        '/' => longest(&[("*", Foreign), ("=", Foreign)], Foreign),
        _ => one(Foreign),
    })
}

/// The length of the `L`, `{L}` or `{L,i}` that starts `text`.
fn label_length(text: &str) -> Option<usize> {
    let after_name = |text| match length_while(text, continues_name) {
        0 => None,
        length => Some(&text[length..]),
    };
    let rest = match text.strip_prefix('{') {
        None => after_name(text)?,
        Some(mut rest) => loop {
            rest = after_name(rest.trim_start_matches(is_blank))?.trim_start_matches(is_blank);
            match rest.strip_prefix(',') {
                Some(more) => rest = more,
                None => break rest.strip_prefix('}')?,
            }
        },
    };
    Some(text.len() - rest.len())
}

/// The length of the `(* ... *)` that starts `text`, if it ends. Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
