//! Code on one line. A stretch of blanks and comments is one space, or none just inside a bracket.

use super::lexer::{self, is_blank};
use super::token::Kind;
use crate::words::is_invisible;

pub fn push(line: &mut String, code: &str) {
    if is_tidy(code.as_bytes()) { line.push_str(code) } else { line.extend(Letters::new(code)) }
}

/// The same as [`push`], but it adds at most `most` characters.
pub fn push_start(line: &mut String, code: &str, most: usize) {
    match code.get(..most + 1).filter(|start| is_tidy(start.as_bytes())) {
        Some(start) => line.push_str(&start[..most]),
        None => line.extend(Letters::new(code).take(most)),
    }
}

/// The characters that [`push`] would add, unless they are more than `room`.
pub fn width(code: &str, room: usize) -> Option<usize> {
    let start = &code.as_bytes()[..code.len().min(room + 2)];
    let width =
        if is_tidy(start) { start.len() } else { Letters::new(code).take(room + 1).count() };
    Some(width).filter(|&width| width <= room)
}

const SPACE: u8 = 1;
const CLOSER: u8 = 2;
const STAR: u8 = 4;
const ODD: u8 = 8;

/// For each byte: its class, and the classes that tidy code does not have after it.
const CLASSES: [(u8, u8); 256] = {
    let mut classes = [(ODD, ODD); 256];
    let mut byte = b' ';
    while byte <= b'~' {
        classes[byte as usize] = match byte {
            b' ' => (SPACE, ODD | SPACE | CLOSER),
            b'(' => (0, ODD | SPACE | STAR),
            b'[' => (0, ODD | SPACE),
            b')' | b']' => (CLOSER, ODD),
            b'*' => (STAR, ODD),
            b'/' => (ODD, ODD),
            _ => (0, ODD),
        };
        byte += 1;
    }
    classes
};

/// Whether code is ASCII and can stand as it is. Most can, and this is far faster than [`Letters`].
fn is_tidy(code: &[u8]) -> bool {
    let (mut faults, mut barred) = (0, ODD);
    for &byte in code {
        let (class, next) = CLASSES[byte as usize];
        (faults, barred) = (faults | class & barred, next);
    }
    faults == 0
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

    fn next(&mut self) -> Option<char> {
        let is_space = self.skip_blanks();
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
