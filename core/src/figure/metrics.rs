//! The sizes of things. Text is monospaced, so it can be measured without a font.

use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, Rect, point};
use super::model::Row;
use crate::derivation::NodeKind;

pub const NAME_SIZE: f32 = 14.0;
pub const BRACKET_SIZE: f32 = 13.0;
/// Captions of boxes, self-loops, and what reaches a destructor.
pub const SMALL_SIZE: f32 = 12.0;
pub const NODE_HEIGHT: f32 = 24.0;
/// The room above a node for its self-loops, and below it for what reaches it.
pub const MARGIN_HEIGHT: f32 = 17.0;
/// A row under a node's name, and the arrow in one.
pub const ROW_HEIGHT: f32 = 16.0;
pub const SUMMARY_WIDTH: f32 = 28.0;
pub const LOOP_WIDTH: f32 = 20.0;
pub const ARROWHEAD: f32 = 8.0;

const CHARACTER_WIDTH: f32 = 0.6;

pub fn text_width(text: &str, size: f32) -> f32 {
    text.width() as f32 * CHARACTER_WIDTH * size
}

/// The room that a line of text takes.
pub fn text_bounds(text: &str, size: f32, centre: Point) -> Rect {
    Rect::around(centre, text_width(text, size) + 4.0, size + 3.0)
}

pub fn node_width(name: &str, kind: NodeKind) -> f32 {
    let padding = match kind {
        NodeKind::Constructor => 18.0,
        NodeKind::Destructor => 14.0,
        NodeKind::Bound => 22.0,
        NodeKind::Variable => 10.0,
        NodeKind::Definition => 46.0,
    };
    text_width(name, NAME_SIZE) + padding
}

pub fn row_width(row: &Row) -> f32 {
    match row {
        Row::Summary([from, to]) => {
            text_width(from, SMALL_SIZE) + SUMMARY_WIDTH + text_width(to, SMALL_SIZE)
        }
        Row::Words(words) => text_width(words, SMALL_SIZE),
    }
}

/// The width and the height of a node with rows under its name.
pub fn node_size(name: &str, kind: NodeKind, rows: &[Row]) -> Point {
    let width = rows.iter().map(|row| row_width(row) + 20.0).fold(node_width(name, kind), f32::max);
    point(width, NODE_HEIGHT + ROW_HEIGHT * rows.len() as f32)
}

/// The text on one line, with its middle left out if it has more than `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    let visible = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let words = text.split_whitespace();
    let head: Vec<char> = (words.clone().flat_map(|word| " ".chars().chain(word.chars())))
        .filter(visible)
        .skip(1)
        .take(most + 1)
        .collect();
    if head.len() <= most {
        return head.into_iter().collect();
    }
    let backwards = words.rev().flat_map(|word| word.chars().rev().chain([' ']));
    let tail: Vec<char> = backwards.filter(visible).take(most / 3).collect();
    head[..most - tail.len() - 1].iter().chain(&['…']).chain(tail.iter().rev()).collect()
}

/// The start of a piece of program, on one line and cut between words.
pub fn opening(code: &str, most: usize) -> String {
    let mut words = code.split_whitespace();
    let mut text = shortened(words.next().unwrap_or_default(), most);
    for word in words {
        if text.chars().count() + word.chars().take(most).count() >= most {
            return text + " …";
        }
        text = format!("{text} {word}");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortening_keeps_both_ends_and_one_line() {
        assert_eq!(shortened("f\n   x", 12), "f x");
        assert_eq!(shortened("make.res.res.res.arg", 12), "make.re….arg");
        assert_eq!(opening("if0 a\n then b else c", 12), "if0 a then b …");
    }
}
