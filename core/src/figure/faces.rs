//! What is written in more than one ink: a node's name and the rows under it, and a run of brackets.

use super::geometry::{Curve, Point, point};
use super::inks::Ink;
use super::marks::{Mark, Pen};
use super::metrics::*;
use super::model::{EdgeStyle, Node, Row};
use crate::derivation::NodeKind;
use crate::words::split_place;

pub(super) fn face(node: &Node, ink: Ink) -> Vec<Mark> {
    let middle = node.bounds.centre().x;
    let mut at = point(middle, node.bounds.top + NODE_HEIGHT / 2.0);
    let mut marks = name(&node.text, at, ink);
    if node.kind == NodeKind::Definition {
        // It can be opened.
        let corner = point(node.bounds.right - 11.0, at.y);
        for arm in [point(3.5, 0.0), point(0.0, 3.5)] {
            marks.push(Mark::polygon(
                &[corner - arm, corner + arm],
                Some(Pen::solid(Ink::Soft, 1.2)),
                None,
            ));
        }
    }
    at.y += (NODE_HEIGHT - ROW_HEIGHT) / 2.0 - 2.0;
    for row in &node.rows {
        at.y += ROW_HEIGHT;
        let small = |text: &str, x: f32, ink| Mark::Text {
            at: point(x, at.y),
            text: text.into(),
            size: SMALL_SIZE,
            ink,
        };
        match row {
            Row::Words(words) => marks.push(small(words, middle, Ink::Soft)),
            Row::Summary([from, to]) => {
                let [before, after] = [from, to].map(|port| text_width(port, SMALL_SIZE));
                let start = middle - row_width(row) / 2.0 + before;
                let ends = [start + 5.0, start + SUMMARY_WIDTH - 4.0].map(|x| point(x, at.y + 0.5));
                let pen =
                    Pen { dashes: Some((3.0, 3.0)), ..Pen::for_edge(EdgeStyle::Summary, None) };
                marks.push(small(from, start - before / 2.0, ink));
                marks.extend(Mark::arrow(&Curve::through(&ends), EdgeStyle::Loop, pen));
                marks.push(small(to, start + SUMMARY_WIDTH + after / 2.0, ink));
            }
        }
    }
    marks
}

/// A name, with the line that tells it from its namesakes set more softly.
fn name(text: &str, centre: Point, ink: Ink) -> Vec<Mark> {
    let ends = text.match_indices('.').map(|(at, _)| at).chain([text.len()]);
    let placed =
        ends.map(|end| (split_place(&text[..end]), &text[end..])).find(|it| !it.0.1.is_empty());
    let ((words, place), path) = placed.unwrap_or(((text, ""), ""));
    let mut left = centre.x - text_width(text, NAME_SIZE) / 2.0;
    let pieces =
        [(words, ink), (place, Ink::Faint), (path, ink)].into_iter().filter(|it| !it.0.is_empty());
    let mark = |(piece, ink): (&str, Ink)| {
        let width = text_width(piece, NAME_SIZE);
        left += width;
        Mark::Text {
            at: point(left - width / 2.0, centre.y),
            text: piece.to_owned(),
            size: NAME_SIZE,
            ink,
        }
    };
    pieces.map(mark).collect()
}

/// The `words` of an edge's `text`, each in its own ink.
pub(super) fn coloured<'a>(
    words: impl Iterator<Item = (&'a str, Ink)>,
    text: &str,
    centre: Point,
) -> Vec<Mark> {
    let mut left = centre.x - text_width(text, BRACKET_SIZE) / 2.0;
    let mark = |(word, ink): (&str, Ink)| {
        let at = point(left + text_width(word, BRACKET_SIZE) / 2.0, centre.y);
        left += text_width(word, BRACKET_SIZE) + text_width(" ", BRACKET_SIZE);
        Mark::Text { at, text: word.to_owned(), size: BRACKET_SIZE, ink }
    };
    words.map(mark).collect()
}
