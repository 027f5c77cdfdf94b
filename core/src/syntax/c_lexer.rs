//! From C text to the preprocessor's tokens. Any text has an answer.

use std::ops::Range;
use std::rc::Rc;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    String,
    Character,
    Sign,
    Comment,
    /// A character that is no part of C, or a quote or comment that is never closed.
    Stray,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
    /// It names a macro that was being expanded when it was met, so it never expands.
    pub is_spent: bool,
}

impl Token {
    /// A token that is not written anywhere, and stands at `span`.
    pub fn made(kind: Kind, text: &str, span: Span) -> Token {
        let text = text.into();
        Token { kind, text, span, starts_line: false, follows_space: true, is_spent: false }
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }
}

pub struct Piece {
    pub kind: Kind,
    pub range: Range<usize>,
    pub starts_line: bool,
}

/// The longer first.
const SIGNS: [&str; 23] = [
    "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "^=", "|=", "##",
];

/// Whether a word says what type a declaration has, or how it is stored.
pub fn is_type_word(word: &str) -> bool {
    matches!(
        word,
        "void"
            | "char"
            | "short"
            | "int"
            | "long"
            | "float"
            | "double"
            | "signed"
            | "unsigned"
            | "_Bool"
            | "_Complex"
            | "struct"
            | "union"
            | "enum"
            | "const"
            | "volatile"
            | "restrict"
            | "static"
            | "extern"
            | "typedef"
            | "auto"
            | "register"
            | "inline"
            | "_Atomic"
            | "_Thread_local"
            | "_Noreturn"
            | "_Alignas"
            | "typeof"
    )
}

pub fn is_keyword(word: &str) -> bool {
    is_type_word(word)
        || matches!(
            word,
            "if" | "else"
                | "while"
                | "do"
                | "for"
                | "switch"
                | "case"
                | "default"
                | "break"
                | "continue"
                | "return"
                | "goto"
                | "sizeof"
                | "asm"
                | "_Alignof"
                | "_Generic"
                | "_Static_assert"
        )
}

/// The length of a backslash with the end of its line, which joins that line to the next.
fn splice(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'\\', b'\r', b'\n', ..] => Some(3),
        [b'\\', b'\n' | b'\r', ..] => Some(2),
        _ => None,
    }
}

/// Where `goes_on` first fails, given the byte before and the byte at hand.
fn scan(bytes: &[u8], start: usize, mut goes_on: impl FnMut(u8, u8) -> bool) -> usize {
    let (mut end, mut next) = (start + 1, start + 1);
    while let Some(&byte) = bytes.get(next) {
        match splice(&bytes[next..]) {
            Some(length) => next += length,
            None if goes_on(bytes[end - 1], byte) => (end, next) = (next + 1, next + 1),
            None => break,
        }
    }
    end
}

fn quoted(bytes: &[u8], start: usize) -> (Kind, usize) {
    let (quote, mut is_escaped, mut is_closed) = (bytes[start], false, false);
    let end = scan(bytes, start, |_, byte| {
        if is_closed || matches!(byte, b'\n' | b'\r') {
            return false;
        }
        (is_closed, is_escaped) = (byte == quote && !is_escaped, byte == b'\\' && !is_escaped);
        true
    });
    match quote {
        _ if !is_closed => (Kind::Stray, end),
        b'"' => (Kind::String, end),
        _ => (Kind::Character, end),
    }
}

fn piece(text: &str, start: usize) -> (Kind, usize) {
    let (bytes, rest) = (text.as_bytes(), &text[start..]);
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
    match bytes[start..] {
        [b'/', b'/', ..] => (Kind::Comment, scan(bytes, start, |_, it| !b"\n\r".contains(&it))),
        [b'/', b'*', ..] => match rest[2..].find("*/") {
            Some(length) => (Kind::Comment, start + length + 4),
            None => (Kind::Stray, text.len()),
        },
        [b'"' | b'\'', ..] => quoted(bytes, start),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(bytes, start + 1),
        [b'u', b'8', b'"', ..] => quoted(bytes, start + 2),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let is_sign = |before: u8, byte: u8| b"eEpP".contains(&before) && b"+-".contains(&byte);
            let goes_on = |before, byte| in_word(byte) || byte == b'.' || is_sign(before, byte);
            (Kind::Number, scan(bytes, start, goes_on))
        }
        [first, ..] if in_word(first) => (Kind::Word, scan(bytes, start, |_, byte| in_word(byte))),
        [b'(' | b')' | b';' | b',' | b'{' | b'}' | b'[' | b']', ..] => (Kind::Sign, start + 1),
        [first, ..] if b".&*+-~!/%<>^|?:=#".contains(&first) => {
            let long = SIGNS.iter().find(|sign| rest.starts_with(*sign));
            (Kind::Sign, start + long.map_or(1, |sign| sign.len()))
        }
        _ => (Kind::Stray, text.ceil_char_boundary(start + 1)),
    }
}

/// All of `text` but its white space.
pub fn pieces(text: &str) -> impl Iterator<Item = Piece> {
    let bytes = text.as_bytes();
    let (mut at, mut starts_line) = (if text.starts_with('\u{feff}') { 3 } else { 0 }, true);
    std::iter::from_fn(move || {
        loop {
            match *bytes.get(at)? {
                b'\n' | b'\r' => (at, starts_line) = (at + 1, true),
                // The last is how some old editors end a file.
                b' ' | b'\t' | 0x0b | 0x0c | 0x1a => at += 1,
                _ if let Some(length) = splice(&bytes[at..]) => at += length,
                _ => break,
            }
        }
        let (kind, end) = piece(text, at);
        let piece = Piece { kind, range: std::mem::replace(&mut at, end)..end, starts_line };
        starts_line &= kind == Kind::Comment;
        Some(piece)
    })
}

/// The tokens of a file whose spans start at `base`.
pub fn tokens(text: &str, base: usize) -> Vec<Token> {
    let mut last_end = 0;
    let token = |Piece { kind, range, starts_line }| {
        let own = &text[range.clone()];
        let text = match own.contains(['\n', '\r']) {
            true => own.replace("\\\r\n", "").replace("\\\n", "").replace("\\\r", "").into(),
            false => own.into(),
        };
        let follows_space = std::mem::replace(&mut last_end, range.end) != range.start;
        let span = Span::new(base + range.start, base + range.end);
        Token { kind, text, span, starts_line, follows_space, is_spent: false }
    };
    pieces(text).filter(|piece| piece.kind != Kind::Comment).map(token).collect()
}

/// The value of an integer constant.
pub fn integer(text: &str) -> Option<i64> {
    let lower = text.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase();
    let (digits, radix) = match lower.as_bytes() {
        [b'0', b'x', ..] => (&lower[2..], 16),
        [b'0', b'b', ..] => (&lower[2..], 2),
        [b'0', _, ..] => (&lower[1..], 8),
        _ => (&lower[..], 10),
    };
    u64::from_str_radix(digits, radix).ok().map(u64::cast_signed)
}

/// The value of a character constant, unless it has an unusual escape or several characters.
pub fn character(text: &str) -> Option<i64> {
    match text.as_bytes() {
        [b'\'', only, b'\''] | [b'\'', b'\\', only @ (b'\\' | b'\''), b'\''] => {
            Some((*only).into())
        }
        b"'\\0'" => Some(0),
        b"'\\t'" => Some(9),
        b"'\\n'" => Some(10),
        _ => None,
    }
}
