//! The whole program: each definition a closed box, in the order of the text.

use super::branches::summary_row;
use super::{MARGIN, Shelves};
use crate::derivation::NodeKind;
use crate::figure::geometry::{Rect, point};
use crate::figure::metrics::{node_size, shortened};
use crate::figure::model::*;
use crate::figure::phrase::Phrase;
use crate::forest::Outside;
use crate::topic::Topic;
use crate::words::counted;

const SPACING: f32 = 10.0;
/// The summary edges of one box, and the definitions that it is said to use.
const SUMMARIES: usize = 4;
const USES: usize = 3;
const LONGEST_USES: usize = 30;

/// `words` are the question and its answer, and `omitted` counts the definitions that are left out.
pub fn map(outsides: &[Outside], omitted: usize, words: [&str; 2], width: f32) -> Figure {
    let heading = Phrase::of_prose(words[0]);
    let mut figure = Figure { kind: FigureKind::Map, heading, ..Figure::default() };
    let mut shelves = Shelves::new(width - 2.0 * MARGIN);
    for outside in outsides {
        let (text, rows) = (shortened(&outside.text, LONGEST_NAME), rows(outside));
        let size = node_size(&text, NodeKind::Definition, &rows);
        let corner = shelves.take(size, SPACING);
        figure.nodes.push(Node {
            bounds: Rect::at(corner).union(Rect::at(corner + size)),
            rows,
            action: Some(Action::Ask(Topic::Definition(outside.span.start))),
            ..Node::new(&outside.text, text, NodeKind::Definition, outside.span)
        });
    }
    figure.bounds = shelves.extent().grown(MARGIN, MARGIN);
    even_out(&mut figure.nodes.raw, shelves.extent().width());
    figure.steps.push(Step::new(Phase::Done, Phrase::of_prose(words[1])));
    figure.note = words[1].to_owned();
    if omitted > 0 {
        figure.caveat = format!("Not drawn: {}.", counted(omitted, "later definition"));
        figure.note += &format!(" {}", figure.caveat);
    }
    figure
}

fn rows(Outside { summaries, uses, .. }: &Outside) -> Vec<Row> {
    let shown = if summaries.len() > SUMMARIES { SUMMARIES - 1 } else { summaries.len() };
    let mut rows: Vec<Row> = summaries[..shown].iter().map(summary_row).collect();
    if shown < summaries.len() {
        rows.push(Row::Words(format!("and {} more", summaries.len() - shown)));
    }
    let fits = |count: &usize| uses[..*count].join(", ").chars().count() <= LONGEST_USES;
    let named = (1..=uses.len().min(USES)).rfind(fits).unwrap_or(uses.len().min(1));
    if named > 0 {
        let more =
            if named < uses.len() { format!(" +{}", uses.len() - named) } else { String::new() };
        rows.push(Row::Words(format!(
            "uses {}{more}",
            shortened(&uses[..named].join(", "), LONGEST_USES)
        )));
    }
    if rows.is_empty() {
        rows.push(Row::Words("no summary".into()));
    }
    rows
}

/// Gives the boxes of a row one height, and shares out its spare width.
fn even_out(nodes: &mut [Node], width: f32) {
    for row in nodes.chunk_by_mut(|one, next| one.bounds.top == next.bounds.top) {
        let bottom = row.iter().map(|node| node.bounds.bottom).fold(0.0, f32::max);
        let spare = ((width - row[row.len() - 1].bounds.right) / row.len() as f32).min(60.0);
        for (at, node) in row.iter_mut().enumerate() {
            let moved = node.bounds.shifted(point(spare * at as f32, 0.0));
            node.bounds = Rect { right: moved.right + spare, bottom, ..moved };
        }
    }
}
