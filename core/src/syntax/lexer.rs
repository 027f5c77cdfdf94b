//! Cuts any text into tokens. It never fails: what it does not know is [`Kind::Foreign`].

use std::borrow::Cow;

use super::literals;
use super::token::{Kind, Token};
use crate::language::{Language, Source};
use crate::source::Span;

/// The tokens of `source`, comments included.
pub fn tokens<'a>(source: impl Into<Source<'a>>) -> impl Iterator<Item = Token> + 'a {
    let Source { text: source, language } = source.into();
    let mut rest = source;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        let start = source.len() - rest.len();
        let (kind, length) = first_token(rest, language)?;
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
fn first_token(text: &str, language: Language) -> Option<(Kind, usize)> {
    use Kind::*;
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let is_lambda = matches!(first, 'λ' | '𝜆' | '𝛌' | 'ˆ');
    Some(match first {
        '0'..='9' => literals::number(text, language, continues_name),
        _ if (first.is_alphabetic() || first == '_') && !is_lambda => {
            let word = &text[..length_while(text, continues_name)];
            let keyword =
                if language.is_ml() { Kind::ml_keyword(word) } else { Kind::keyword(word) };
            (keyword.unwrap_or(if first.is_uppercase() { Capital } else { Name }), word.len())
        }
        '"' => literals::string_length(text).map_or((Foreign, 1), |length| (Text, length)),
        '\'' => match (literals::char_length(text), length_while(rest, continues_name)) {
            (Some(length), _) => (Char, length),
            (None, 0) => (Foreign, 1),
            (None, length) => (TypeVariable, 1 + length),
        },
        '(' if rest.starts_with('*') => {
            comment_length(text, language).map_or((Foreign, text.len()), |length| (Comment, length))
        }
        '[' if rest.starts_with('@') => attribute(text),
        '[' if rest.starts_with('|') => (OpenArray, 2),
        '|' if rest.starts_with(']') => (CloseArray, 2),
        ';' if rest.starts_with(';') => (DoubleSemicolon, 2),
        ':' if rest.starts_with(':') => (Cons, 2),
        ':' if rest.starts_with('=') => (Assign, 2),
        '(' => (OpenParen, 1),
        ')' => (CloseParen, 1),
        '[' => (OpenBracket, 1),
        ']' => (CloseBracket, 1),
        '{' if language.is_ml() && rest.starts_with('|') => {
            text.find("|}").filter(|&end| end > 1).map_or((Foreign, 2), |end| (Text, end + 2))
        }
        '{' => (OpenBrace, 1),
        '}' => (CloseBrace, 1),
        ',' => (Comma, 1),
        ';' => (Semicolon, 1),
        ':' => (Colon, 1),
        _ if language.is_ml() => ml_symbol(text, first),
        _ => symbol(text, first),
    })
}

/// In OCaml an operator is the longest run of signs.
fn ml_symbol(text: &str, first: char) -> (Kind, usize) {
    use Kind::*;
    let length = length_while(text, |c| "!$%&*+-./:<=>?@^|~".contains(c));
    let kind = match &text[..length] {
        "" if matches!(first, '`' | '#') => return (Unsupported, 1),
        "" => return (Foreign, first.len_utf8()),
        _ if text.starts_with("..") => return (DotDot, 2),
        _ if first == '.' => return (Dot, 1),
        "!=" => Operator,
        _ if first == '!' => return (Bang, 1),
        "~-" => Minus,
        "~-." | "-." => FloatMinus,
        _ if matches!(first, '~' | '?') => Unsupported,
        "->" => Arrow,
        "<-" => Store,
        "|" => Bar,
        "=" => Equals,
        "+" => Plus,
        "-" => Minus,
        "*" => Star,
        _ => Operator,
    };
    (kind, length)
}

/// In the calculus `1+-2` and `r:=!x` have two signs each, so an operator is a run of signs only
/// if it starts as no pair of the calculus's own can.
fn symbol(text: &str, first: char) -> (Kind, usize) {
    use Kind::*;
    let width = first.len_utf8();
    let rest = &text[width..];
    let one = |kind| (kind, width);
    // The first of `endings` that follows, or else the character alone.
    let longest = |endings: &[(&str, Kind)], alone| {
        let found = endings.iter().find(|(ending, _)| rest.starts_with(ending));
        found.map_or(one(alone), |&(ending, kind)| (kind, width + ending.len()))
    };
    const STARTS: [&str; 13] =
        [">", "&", "$", "%", "/", "||", "|>", "++", "**", "<=", "<>", "@@", "!="];
    let is_float = rest.starts_with('.') && !rest.starts_with("..") && !rest.starts_with(". . .");
    match first {
        '/' if rest.starts_with('/') => (Comment, length_while(text, |c| !ends_line(c))),
        '/' if rest.starts_with('*') => (Foreign, 2),
        '+' | '*' | '/' if is_float => (Operator, 2),
        '-' if is_float => (FloatMinus, 2),
        _ if STARTS.iter().any(|start| text.starts_with(start)) => {
            (Operator, 1 + length_while(rest, |c| "$%&*+<=>@|".contains(c)))
        }
        '\\' | 'λ' | '𝜆' | '𝛌' => one(Lambda),
        '^' | 'ˆ' => label_length(rest).map_or(one(Foreign), |length| (Label, width + length)),
        '@' => one(At),
        '∃' => one(ExistsSign),
        '≤' => one(Operator),
        '→' | '⟶' => one(Arrow),
        '∷' => one(Cons),
        '≔' => one(Assign),
        '…' | '⋯' => one(Unknown),
        // `\x....` is a dot and then an unknown.
        '.' if rest.starts_with("...") && !rest.starts_with("....") => one(Dot),
        '.' if rest.strip_prefix('.').is_some_and(|it| it.trim_start().starts_with('\'')) => {
            (DotDot, 2)
        }
        '.' => longest(&[("..", Unknown), (" . .", Unknown)], Dot),
        '·' => longest(&[("··", Unknown), (" · ·", Unknown)], Foreign),
        '*' | '×' | '∗' => one(Star),
        '-' | '−' | '–' | '‐' | '‑' => longest(&[(">", Arrow), ("-", Foreign)], Minus),
        '+' => longest(&[("=", Foreign)], Plus),
        '=' => longest(&[("==", Foreign), ("=", EqualsEquals), (">", Foreign)], Equals),
        '<' if rest.strip_prefix('-').is_some_and(is_stored) => (Store, 2),
        '<' => one(Less),
        '!' => one(Bang),
        '|' => one(Bar),
        _ => one(Foreign),
    }
}

/// Whether what follows a `<-` is a value to store. `x <-1` compares with minus one.
fn is_stored(after: &str) -> bool {
    let next = after.trim_start_matches(is_blank);
    let is_comment = next.starts_with("//") || next.starts_with("(*");
    after.starts_with(' ') || !(is_comment || next.starts_with(|c: char| c.is_ascii_digit()))
}

/// `[@name …]`, with any brackets and strings inside it.
fn attribute(text: &str) -> (Kind, usize) {
    let (mut at, mut depth) = (1, 1);
    while depth > 0 {
        match text.as_bytes().get(at) {
            None => return (Kind::Foreign, text.len()),
            Some(b'"') => match literals::string_length(&text[at..]) {
                Some(length) => at += length - 1,
                None => return (Kind::Foreign, text.len()),
            },
            Some(b'[') => depth += 1,
            Some(b']') => depth -= 1,
            Some(_) => {}
        }
        at += 1;
    }
    let kind = match attribute_parts(&text[..at]).0 {
        "label" => Kind::LabelAttribute,
        "existential" => Kind::ExistentialAttribute,
        _ => Kind::Attribute,
    };
    (kind, at)
}

/// The name in an attribute, and what follows the name.
pub fn attribute_parts(token: &str) -> (&str, &str) {
    let inside = token[1..token.len() - 1].trim_start_matches('@').trim_matches(is_blank);
    let (name, rest) = inside.split_at(length_while(inside, continues_name));
    (name, rest.trim_start_matches(is_blank))
}

pub fn is_label_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(continues_name)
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

/// The length of the `(* ... *)` that starts `text`, if it ends. Comments nest, and in OCaml a string
/// inside one does not end it.
fn comment_length(text: &str, language: Language) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            [b'"', _] if language.is_ml() => at += literals::string_length(&text[at..])?,
            [b'\'', _] if language.is_ml() => at += literals::char_length(&text[at..]).unwrap_or(1),
            _ => at += 1,
        }
    }
    Some(at)
}
