//! What is written around a node: its self-loops above it, and what reaches it below.

use super::geometry::{Curve, Point, Rect, point};
use super::metrics::*;
use super::model::{EdgeIx, Figure, FlowIx, NodeIx};
use crate::sorting::OrderBy;

/// The most self-loops written at one node.
const MOST_LOOPS: usize = 3;
/// About the most characters written under a destructor.
const MOST_ARRIVING: usize = 16;

/// The self-loops at a node that stay by `step` or are among `used`, the used ones first.
pub(super) fn loops_at(figure: &Figure, node: NodeIx, step: usize, used: &[EdgeIx]) -> Vec<EdgeIx> {
    let is_here = |edge: &EdgeIx| figure.edges[*edge].is_loop() && figure.edges[*edge].to == node;
    let mut loops: Vec<EdgeIx> = figure.edges.indices().filter(is_here).collect();
    loops.retain(|edge| used.contains(edge) || figure.edges[*edge].is_drawn_by(step));
    loops.order_by_key(|edge| !used.contains(edge));
    loops.truncate(MOST_LOOPS);
    loops
}

fn loops_width(figure: &Figure, loops: &[EdgeIx]) -> f32 {
    arc_width(figure, loops) + loops.iter().map(|&edge| bracket_width(figure, edge)).sum::<f32>()
}

fn arc_width(figure: &Figure, loops: &[EdgeIx]) -> f32 {
    if loops.iter().any(|&edge| figure.edges[edge].has_arc()) { LOOP_WIDTH } else { 0.0 }
}

fn bracket_width(figure: &Figure, edge: EdgeIx) -> f32 {
    text_width(&figure.edges[edge].text, SMALL_SIZE) + 4.0
}

/// The arc and its brackets are centred over a node that is wide enough.
fn loops_room(bounds: Rect, width: f32) -> Rect {
    let left = bounds.left + (bounds.width() - width).max(0.0) / 2.0;
    Rect { left, right: left + width, top: bounds.top - MARGIN_HEIGHT, bottom: bounds.top }
}

/// Never further left than the node, where its edges arrive.
pub(super) fn arrivals_room(bounds: Rect, pieces: &[(String, Option<FlowIx>)]) -> Rect {
    let width: f32 = pieces.iter().map(|(text, _)| text_width(text, SMALL_SIZE)).sum();
    let left = bounds.left + (bounds.width() - width).max(0.0) / 2.0;
    Rect { left, right: left + width, top: bounds.bottom, bottom: bounds.bottom + MARGIN_HEIGHT }
}

/// The arc that stands for some self-loops of a node, and the middle of each one's text.
pub(super) fn loop_places(figure: &Figure, node: NodeIx, loops: &[EdgeIx]) -> (Curve, Vec<Point>) {
    let room = loops_room(figure.nodes[node].bounds, loops_width(figure, loops));
    let foot = point(room.left + LOOP_WIDTH / 2.0, room.bottom);
    let controls = [(-3.5, 0.0), (-17.0, -20.0), (17.0, -20.0), (3.5, 0.0)];
    let mut left = room.left + arc_width(figure, loops);
    let place = |&edge: &EdgeIx| {
        left += bracket_width(figure, edge);
        point(left - bracket_width(figure, edge) / 2.0, room.centre().y - 0.5)
    };
    (Curve(controls.map(|(x, y)| foot + point(x, y)).to_vec()), loops.iter().map(place).collect())
}

/// The set of constructors known to reach a destructor by `step`, in pieces: `{`, `L1`, `, `, …
/// If they do not all fit, the latest is among those named.
pub(super) fn arrivals(
    figure: &Figure,
    node: NodeIx,
    step: usize,
) -> Vec<(String, Option<FlowIx>)> {
    let found =
        figure.flows.iter_enumerated().filter(|(_, flow)| flow.to == node && flow.step <= step);
    let found: Vec<FlowIx> = found.map(|(id, _)| id).collect();
    let name = |flow: FlowIx| &figure.nodes[figure.flows[flow].from].text;
    let mut length = 0;
    let fits = |flow: &&FlowIx| {
        let first = length == 0;
        length += name(**flow).chars().count() + 1;
        first || length <= MOST_ARRIVING
    };
    let named = &found[found.len() - found.iter().rev().take_while(fits).count()..];
    let mut pieces = Vec::new();
    for &flow in named {
        let before = match (pieces.is_empty(), found.len() - named.len()) {
            (false, _) => ",",
            (true, 0) => "{",
            (true, _) => "{…,",
        };
        pieces.extend([(before.to_owned(), None), (name(flow).clone(), Some(flow))]);
    }
    pieces.extend(named.first().map(|_| ("}".to_owned(), None)));
    pieces
}

/// The room above and below a node that some step writes in.
pub(super) fn margins_of(figure: &Figure, node: NodeIx) -> impl Iterator<Item = Rect> {
    let bounds = figure.nodes[node].bounds;
    let has_loops = figure.edges.iter().any(|edge| edge.is_loop() && edge.to == node);
    let above = figure.steps.iter().enumerate().filter(|_| has_loops).map(|(at, step)| {
        let used = [&step.premises[..], &step.conclusions].concat();
        loops_width(figure, &loops_at(figure, node, at + 1, &used))
    });
    let arriving = figure.flows.iter().filter(|flow| flow.to == node);
    let below = arriving.map(|flow| arrivals_room(bounds, &arrivals(figure, node, flow.step)));
    let above = above.reduce(f32::max).map(|width| loops_room(bounds, width));
    above.into_iter().chain(below.reduce(Rect::union))
}

/// A node with its margins.
pub(super) fn room_for(figure: &Figure, node: NodeIx) -> Rect {
    margins_of(figure, node).fold(figure.nodes[node].bounds, Rect::union)
}
