//! A picture of part of a graph says so on its face, since comments do not survive a slide or a PNG.

use crate::figure::geometry::{Point, Rect, point};
use crate::figure::metrics::{ROW_HEIGHT, SMALL_SIZE, text_bounds, text_width};
use crate::figure::model::Figure;

/// A narrower picture is widened for it.
const LEAST_WIDTH: f32 = 300.0;

/// The middle and the text of each line, under `bounds`, which grows to hold them.
pub(super) fn lines_under(bounds: &mut Rect, figure: &Figure) -> Vec<(Point, String)> {
    let room = bounds.width().max(LEAST_WIDTH);
    let mut lines: Vec<String> = Vec::new();
    for word in figure.caveat.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word} "), SMALL_SIZE) <= room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    let mut middle = point(bounds.left + room / 2.0, bounds.bottom - ROW_HEIGHT / 2.0);
    let place = |line: String| {
        middle.y += ROW_HEIGHT;
        *bounds = bounds.union(text_bounds(&line, SMALL_SIZE, middle).grown(2.0, 4.0));
        (middle, line)
    };
    lines.into_iter().map(place).collect()
}
