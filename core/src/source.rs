//! Places in the source text.

use serde::{Deserialize, Serialize};

/// A range of bytes in the source text, as UTF-8.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    /// The span as a range that slices the source.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that covers both.
    pub(crate) fn join(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Turns byte offsets into lines and columns, in time that does not grow with the line's length.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    starts: Vec<usize>,
    /// The number of characters before each block of `BLOCK` bytes.
    characters: Vec<usize>,
}

const BLOCK: usize = 64;

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl<'a> Lines<'a> {
    pub fn new(source: &'a str) -> Self {
        let text = source.as_bytes();
        // A byte-order mark takes no column.
        let mut starts = vec![if source.starts_with('\u{feff}') { 3 } else { 0 }];
        if text.contains(&b'\r') {
            for (at, &byte) in text.iter().enumerate() {
                if byte == b'\n' || (byte == b'\r' && text.get(at + 1) != Some(&b'\n')) {
                    starts.push(at + 1);
                }
            }
        } else {
            starts.extend(source.match_indices('\n').map(|(at, _)| at + 1));
        }
        let mut characters = vec![0];
        for block in text.chunks(BLOCK) {
            let count = if block.is_ascii() { block.len() } else { count_characters(block) };
            characters.push(characters[characters.len() - 1] + count);
        }
        Lines { text, starts, characters }
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        if self.characters.get(block + 1) == Some(&(self.characters[block] + BLOCK)) {
            return self.characters[block] + offset % BLOCK;
        }
        self.characters[block] + count_characters(&self.text[block * BLOCK..offset])
    }

    /// The line and column of a byte offset, counting characters from 1.
    pub fn locate(&self, offset: u32) -> (u32, u32) {
        let offset = (offset as usize).clamp(self.starts[0], self.text.len());
        self.on_line(self.starts.partition_point(|&start| start <= offset), offset)
    }

    /// The start of a span's text, on one short line.
    pub fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 28;
        let text =
            str::from_utf8(self.text.get(span.range()).unwrap_or_default()).unwrap_or_default();
        let mut letters =
            text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
        let line: String = letters.by_ref().take(LONGEST).collect();
        if letters.next().is_some() { line + "…" } else { line }
    }

    /// The same as [`locate`](Self::locate) for offsets that never go back, without its search.
    pub fn in_order(&self) -> impl FnMut(u32) -> (u32, u32) {
        let mut line = 1;
        move |offset| {
            let offset = (offset as usize).clamp(self.starts[0], self.text.len());
            line += self.starts[line..].iter().take_while(|&&start| start <= offset).count();
            self.on_line(line, offset)
        }
    }

    fn on_line(&self, line: usize, offset: usize) -> (u32, u32) {
        let column = self.characters_before(offset) - self.characters_before(self.starts[line - 1]);
        (line as u32, column as u32 + 1)
    }

    /// The byte offset of a line and column, if the text has that place.
    pub fn offset(&self, line: u32, column: u32) -> Option<u32> {
        let start = *self.starts.get((line as usize).checked_sub(1)?)?;
        let end = self.starts.get(line as usize).copied().unwrap_or(self.text.len());
        let mut boundaries = (start..end).filter(|&at| self.text[at] & 0xC0 != 0x80);
        boundaries.nth((column as usize).checked_sub(1)?).map(|at| at as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_every_line_ending_counts_once() {
        let text = "\u{feff}a\r\nλ😀b\rc";
        let lines = Lines::new(text);
        let mut in_order = lines.in_order();
        for (letter, place) in [('a', (1, 1)), ('b', (2, 3)), ('c', (3, 1))] {
            let offset = text.find(letter).unwrap() as u32;
            assert_eq!([lines.locate(offset), in_order(offset)], [place; 2]);
            assert_eq!(lines.offset(place.0, place.1), Some(offset));
        }
        assert_eq!(lines.offset(4, 1), None);
    }
}
