//! Places nodes and boxes, left to right, with the dagre algorithm of the `dugong` crate.

use dugong::graphlib::{Graph, GraphOptions};
use dugong::{EdgeLabel, GraphLabel, LabelPos, NodeLabel, RankDir, WorkControl, WorkError};
use index_vec::{IndexVec, index_vec};

use super::geometry::{Point, Rect, point};
use super::margins::room_for;
use super::metrics::*;
use super::model::*;
use super::route::{Lane, route_edges};
use crate::derivation::NodeKind;
use crate::limits::LAYOUT_WORK;

/// Between a box and what is in it: left and right, above, and below.
const FRAME_PADDING: (f32, f32, f32) = (8.0, 11.0, 7.0);
const FIGURE_MARGIN: f32 = 8.0;

type Dagre = Graph<NodeLabel, EdgeLabel, GraphLabel>;

/// The layout failed or needed too much work.
pub(super) struct TooTangled;

struct Allowance(usize);

impl WorkControl for Allowance {
    fn charge(&mut self, units: usize) -> Result<(), WorkError> {
        self.0 = self.0.checked_sub(units).ok_or(WorkError::Interrupted)?;
        Ok(())
    }
}

pub(super) fn lay_out(figure: &mut Figure) -> Result<(), TooTangled> {
    if figure.nodes.is_empty() {
        return Ok(());
    }
    for node in &mut figure.nodes {
        node.bounds =
            Rect::around(Point::default(), node_width(&node.text, node.kind), NODE_HEIGHT);
    }
    let ends: IndexVec<EdgeIx, _> = figure.edges.iter().map(|edge| ends(figure, edge)).collect();
    let mut dagre = describe(figure, &ends);
    dugong::layout_controlled(&mut dagre, &mut Allowance(LAYOUT_WORK)).map_err(|_| TooTangled)?;

    let centre = |node: NodeIx| {
        let placed = dagre.node(&node_key(node))?;
        Some(point(placed.x? as f32, placed.y? as f32))
    };
    let centres: Option<IndexVec<NodeIx, Point>> = figure.nodes.indices().map(centre).collect();
    let centres = centres.ok_or(TooTangled)?;
    let flip = if is_upside_down(figure, &centres) { -1.0 } else { 1.0 };
    for (node, centre) in figure.nodes.iter_mut().zip(centres) {
        node.bounds =
            Rect::around(point(centre.x, centre.y * flip), node.bounds.width(), NODE_HEIGHT);
    }
    let lane = |(edge, ends): (EdgeIx, &Option<(NodeIx, NodeIx)>)| {
        let (from, to) = (*ends)?;
        let placed = dagre.edge(&node_key(from), &node_key(to), Some(&edge_key(edge)))?;
        let place = |x: f64, y: f64| point(x as f32, y as f32 * flip);
        let inner = placed.points.get(1..placed.points.len().saturating_sub(1))?;
        let mut points: Vec<Point> = inner.iter().map(|at| place(at.x, at.y)).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        Some(Lane { points, text_at: placed.x.zip(placed.y).map(|(x, y)| place(x, y)) })
    };
    let lanes: IndexVec<EdgeIx, Option<Lane>> = ends.iter_enumerated().map(lane).collect();

    fit_frames(figure, &lanes);
    route_edges(figure, &lanes);
    figure.bounds = extent(figure).grown(FIGURE_MARGIN, FIGURE_MARGIN);
    Ok(())
}

fn node_key(node: NodeIx) -> String {
    format!("n{}", node.index())
}

fn frame_key(frame: FrameIx) -> String {
    format!("f{}", frame.index())
}

fn edge_key(edge: EdgeIx) -> String {
    format!("e{}", edge.index())
}

/// The left and right end that an edge asks for, if it has a say in the layout.
fn ends(figure: &Figure, edge: &Edge) -> Option<(NodeIx, NodeIx)> {
    match edge.style {
        _ if edge.is_loop() => None,
        EdgeStyle::Unified | EdgeStyle::Correlation => None,
        // An instance's input stands to the left of the scheme, where a bracket would put it.
        EdgeStyle::Renaming => {
            let copied = |other: &Edge| other.style == EdgeStyle::Copied && other.from == edge.to;
            let is_input = figure.edges.iter().any(copied);
            Some(if is_input { (edge.to, edge.from) } else { (edge.from, edge.to) })
        }
        _ => Some((edge.from, edge.to)),
    }
}

fn describe(figure: &Figure, ends: &IndexVec<EdgeIx, Option<(NodeIx, NodeIx)>>) -> Dagre {
    let mut dagre = Dagre::new(GraphOptions { directed: true, multigraph: true, compound: true });
    dagre.set_graph(GraphLabel {
        rankdir: RankDir::LR,
        nodesep: 14.0,
        edgesep: 14.0,
        ranksep: 16.0,
        ..GraphLabel::default()
    });
    for (id, node) in figure.nodes.iter_enumerated() {
        // The room is kept on both sides, so that edges stay in line with the node's centre.
        let room = room_for(figure, id);
        let (width, height) = (2.0 * room.right, 2.0 * room.bottom.max(-room.top));
        let captions = figure.frames_around(id).map(|frame| &figure.frames[frame].caption);
        let width = captions.map(|text| text_width(text, SMALL_SIZE)).fold(width, f32::max);
        let size = NodeLabel { width: width.into(), height: height.into(), ..NodeLabel::default() };
        dagre.set_node(node_key(id), size);
        if let Some(frame) = node.frame {
            dagre.set_parent(node_key(id), frame_key(frame));
        }
    }
    for (id, frame) in figure.frames.iter_enumerated() {
        dagre.set_node(frame_key(id), NodeLabel::default());
        if let Some(parent) = frame.parent {
            dagre.set_parent(frame_key(id), frame_key(parent));
        }
    }
    for (id, edge) in figure.edges.iter_enumerated() {
        let Some((from, to)) = ends[id] else { continue };
        let text = text_bounds(&edge.text, BRACKET_SIZE, Point::default());
        let (width, height) = match edge.text.is_empty() {
            true => (16.0, 1.0),
            false => (text.width() + 2.0 * ARROWHEAD + 4.0, text.height() - 8.0),
        };
        let shortcut = matches!(edge.style, EdgeStyle::Summary | EdgeStyle::Copied);
        let label = EdgeLabel {
            width: width.into(),
            height: height.into(),
            labelpos: LabelPos::C,
            weight: if shortcut { 1.0 } else { 4.0 },
            ..EdgeLabel::default()
        };
        dagre.set_edge_named(node_key(from), node_key(to), Some(edge_key(id)), Some(label));
    }
    dagre
}

/// Whether constants read in the order of the source more often from the bottom up. Mirroring such
/// a layout also keeps an edit from turning the picture over.
fn is_upside_down(figure: &Figure, centres: &IndexVec<NodeIx, Point>) -> bool {
    let mut votes = 0;
    for (kind, weight) in [(NodeKind::Constructor, 3), (NodeKind::Destructor, 2)] {
        let nodes = figure.nodes.iter().zip(centres).filter(|(node, _)| node.kind == kind);
        let mut heights: Vec<(u32, f32)> =
            nodes.map(|(node, centre)| (node.spans[0].start, centre.y)).collect();
        heights.sort_by_key(|&(start, _)| start);
        for (at, earlier) in heights.iter().enumerate() {
            let later = heights[at + 1..].iter();
            votes += weight * later.map(|later| later.1.total_cmp(&earlier.1) as i32).sum::<i32>();
        }
    }
    votes < 0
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
    /// The caption interrupts the top line, at the left.
    pub fn caption_bounds(&self) -> Rect {
        let x = self.bounds.left + 8.0 + text_width(&self.caption, SMALL_SIZE) / 2.0;
        text_bounds(&self.caption, SMALL_SIZE, point(x, self.bounds.top))
    }
}

fn extent(figure: &Figure) -> Rect {
    let nodes = figure.nodes.indices().map(|node| room_for(figure, node));
    let frames = figure.frames.iter().map(|frame| frame.bounds.union(frame.caption_bounds()));
    let curves = figure.edges.iter().flat_map(|edge| edge.curve.samples()).map(Rect::at);
    let texts = figure.edges.iter().filter_map(Edge::text_bounds);
    nodes.chain(frames).chain(curves).chain(texts).reduce(Rect::union).unwrap_or_default()
}
