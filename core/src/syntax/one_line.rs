//! Code on one line. A stretch of blanks and comments is one space, or none just inside a bracket.

use super::lexer::{self, is_blank};
use super::token::Kind;
use crate::words::is_invisible;

pub fn push(line: &mut String, code: &str) {
    line.extend(Letters::new(code));
}

/// The characters that [`push`] would add, unless they are more than `room`.
pub fn width(code: &str, room: usize) -> Option<usize> {
    Some(Letters::new(code).take(room + 1).count()).filter(|&width| width <= room)
}

struct Letters<'a> {
    rest: &'a str,
    last: u8,
}

impl<'a> Letters<'a> {
    fn new(code: &'a str) -> Self {
        Letters { rest: code, last: b' ' }
    }

    /// Whether there were any blanks or comments to skip.
    fn skip_blanks(&mut self) -> bool {
        let length = self.rest.len();
        loop {
            self.rest = self.rest.trim_start_matches(|c| is_blank(c) || is_invisible(c));
            if !matches!(self.rest.as_bytes(), [b'/', b'/', ..] | [b'(', b'*', ..]) {
                return self.rest.len() < length;
            }
            // The code may have been cut off inside the comment.
            let comment = lexer::tokens(self.rest).next().filter(|it| it.kind == Kind::Comment);
            self.rest = comment.map_or("", |comment| &self.rest[comment.span.end as usize..]);
        }
    }
}

impl Iterator for Letters<'_> {
    type Item = char;

    #[inline]
    fn next(&mut self) -> Option<char> {
        let is_plain = |byte: u8| byte.is_ascii_graphic() && !matches!(byte, b'/' | b'(');
        let is_space = match *self.rest.as_bytes() {
            [first, ..] if is_plain(first) => false,
            [b' ', second, ..] if is_plain(second) => {
                self.rest = &self.rest[1..];
                true
            }
            [] => return None,
            _ => self.skip_blanks(),
        };
        let next = self.rest.bytes().next();
        if is_space && !matches!(self.last, b'(' | b'[') && !matches!(next, Some(b')' | b']')) {
            return Some(' ');
        }
        let mut letters = self.rest.chars();
        let letter = letters.next()?;
        (self.rest, self.last) = (letters.as_str(), next?);
        Some(letter)
    }
}
