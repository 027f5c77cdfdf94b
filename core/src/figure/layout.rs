//! Lays a figure out: tries a few placements, keeps the clearest, and draws boxes and edges to it.

use index_vec::{IndexVec, index_vec};

use super::geometry::{Point, Rect, point};
use super::margins::room_for;
use super::metrics::*;
use super::model::*;
use super::options::{Arrangement, View};
use super::placement::{Attempt, Placement, Placer};
use super::route::{Lane, route_edges};

/// Between a box and what is in it: left and right, above, and below.
const FRAME_PADDING: (f32, f32, f32) = (8.0, 12.0, 7.0);
const FIGURE_MARGIN: f32 = 8.0;

/// Nodes in a figure that is small enough to place more than once.
const WORTH_RETRYING: usize = 40;

/// Nodes that an edit may add or remove and still count as small.
const SMALL_EDIT: usize = 4;

/// The layout failed or needed too much work.
pub(super) struct TooTangled;

pub(super) fn lay_out(figure: &mut Figure, earlier: Option<Arrangement>) -> Result<(), TooTangled> {
    if figure.nodes.is_empty() {
        return Ok(());
    }
    for node in &mut figure.nodes {
        node.bounds =
            Rect::around(Point::default(), node_width(&node.text, node.kind), NODE_HEIGHT);
    }
    let (arrangement, Placement { centres, lanes, .. }) =
        best_placement(figure, earlier).ok_or(TooTangled)?;
    figure.arrangement = Some(arrangement);
    for (node, centre) in figure.nodes.iter_mut().zip(centres) {
        node.bounds = Rect::around(centre, node.bounds.width(), NODE_HEIGHT);
    }
    fit_frames(figure, &lanes);
    route_edges(figure, &lanes);
    figure.bounds = extent(figure).grown(FIGURE_MARGIN, FIGURE_MARGIN);
    figure.centre();
    Ok(())
}

/// The first placement without a flaw, or else the one with the fewest. After a small edit, the
/// `earlier` way is kept unless it now gives more crossings, so that typing seldom rearranges.
fn best_placement(
    figure: &Figure,
    earlier: Option<Arrangement>,
) -> Option<(Arrangement, Placement)> {
    let (placer, nodes) = (Placer::new(figure), figure.nodes.len());
    let in_columns = figure.view == View::Focus;
    let attempts = [(in_columns, false), (false, false), (in_columns, true)];
    let count = if in_columns && nodes <= WORTH_RETRYING { attempts.len() } else { 1 };
    let earlier = earlier.filter(|it| it.attempt < count && it.nodes.abs_diff(nodes) <= SMALL_EDIT);
    let first = earlier.map_or(0, |earlier| earlier.attempt);

    let mut best: Option<(Arrangement, Placement)> = None;
    for attempt in std::iter::once(first).chain((0..count).filter(|&other| other != first)) {
        let (in_columns, reversed) = attempts[attempt];
        let Some(placement) = placer.place(Attempt { in_columns, reversed }) else { continue };
        let crossings = placement.crossings;
        if best.as_ref().is_none_or(|(_, best)| placement.cost < best.cost) {
            best = Some((Arrangement { attempt, nodes, crossings }, placement));
        }
        let is_kept = earlier.is_some_and(|it| it.attempt == attempt && crossings <= it.crossings);
        if is_kept || best.as_ref().is_some_and(|(_, best)| best.crossings + best.strays == 0) {
            break;
        }
    }
    best
}

/// Draws each box tightly around its nodes, its inner boxes and the edges that stay inside.
fn fit_frames(figure: &mut Figure, lanes: &IndexVec<EdgeIx, Option<Lane>>) {
    let mut contents: IndexVec<FrameIx, Option<Rect>> = index_vec![None; figure.frames.len()];
    let include = |slot: &mut Option<Rect>, part: Rect| {
        *slot = Some(slot.map_or(part, |so_far| so_far.union(part)));
    };
    for (id, node) in figure.nodes.iter_enumerated() {
        if let Some(frame) = node.frame {
            include(&mut contents[frame], room_for(figure, id));
        }
    }
    for (edge, lane) in figure.edges.iter().zip(lanes) {
        let shared = |frame: &FrameIx| figure.frames_around(edge.to).any(|other| other == *frame);
        if let (Some(frame), Some(lane)) = (figure.frames_around(edge.from).find(shared), lane) {
            lane.points.iter().for_each(|&at| include(&mut contents[frame], Rect::at(at)));
        }
    }
    let (beside, above, below) = FRAME_PADDING;
    for id in figure.frames.indices().rev() {
        let frame = &mut figure.frames[id];
        let inside = contents[id].unwrap_or_default();
        let lacking = (text_width(&frame.caption, SMALL_SIZE) - inside.width()).max(0.0);
        let padded = Rect { top: inside.top - above, bottom: inside.bottom + below, ..inside };
        frame.bounds = padded.grown(beside + lacking / 2.0, 0.0);
        if let Some(parent) = frame.parent {
            include(&mut contents[parent], Rect { top: frame.bounds.top - 3.0, ..frame.bounds });
        }
    }
}

impl Frame {
    /// The caption interrupts a line of the box, at the left.
    pub fn caption_bounds(&self) -> Rect {
        let x = self.bounds.left + 8.0 + text_width(&self.caption, SMALL_SIZE) / 2.0;
        text_bounds(
            &self.caption,
            SMALL_SIZE,
            point(x, if self.is_captioned_below { self.bounds.bottom } else { self.bounds.top }),
        )
    }
}

fn extent(figure: &Figure) -> Rect {
    let nodes = figure.nodes.indices().map(|node| room_for(figure, node));
    let frames = figure.frames.iter().map(|frame| frame.bounds.union(frame.caption_bounds()));
    let curves = figure.edges.iter().flat_map(|edge| edge.curve.samples()).map(Rect::at);
    let texts = figure.edges.iter().filter_map(Edge::text_bounds);
    nodes.chain(frames).chain(curves).chain(texts).reduce(Rect::union).unwrap_or_default()
}
