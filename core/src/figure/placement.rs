//! Places nodes from left to right, with the dagre algorithm of the `dugong` crate.

use dugong::graphlib::{Graph, GraphOptions};
use dugong::{EdgeLabel, GraphLabel, LabelPos, NodeLabel, RankDir, WorkControl, WorkError};
use index_vec::{IndexVec, index_vec};

use super::geometry::{Point, Rect, point};
use super::margins::room_for;
use super::metrics::*;
use super::model::*;
use super::options::View;
use super::route::Lane;
use crate::derivation::NodeKind;
use crate::limits::LAYOUT_WORK;
use crate::sorting::OrderBy;

const COLUMN_GAP: f32 = 16.0;

/// A figure with a wider path, or more uses, is set closer, to be whole on a laptop's screen.
const WIDEST_AIRY: f32 = 760.0;
const MOST_AIRY_USES: usize = 7;

type Dagre = Graph<NodeLabel, EdgeLabel, GraphLabel>;

/// One way of putting a figure to the library.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// Constructors form the first column, and destructors the last.
    pub in_columns: bool,
    /// Edges are given last to first, which starts the search for an order elsewhere.
    pub reversed: bool,
}

pub(super) struct Placement {
    pub centres: IndexVec<NodeIx, Point>,
    pub lanes: IndexVec<EdgeIx, Option<Lane>>,
    /// Pairs of edges that cross.
    pub crossings: usize,
    /// Constants that are out of line.
    pub strays: usize,
    /// Those two flaws, size and disorder, in pixels.
    pub cost: f32,
}

struct Allowance(usize);

impl WorkControl for Allowance {
    fn charge(&mut self, units: usize) -> Result<(), WorkError> {
        self.0 = self.0.checked_sub(units).ok_or(WorkError::Interrupted)?;
        Ok(())
    }
}

pub(super) struct Placer<'a> {
    figure: &'a Figure,
    /// Each node with its margins, around the origin.
    rooms: IndexVec<NodeIx, Rect>,
    /// The left and right end that an edge asks for, if it has a say.
    ends: IndexVec<EdgeIx, Option<(NodeIx, NodeIx)>>,
}

/// The width that an edge needs for its text and its head.
fn gap_for(edge: &Edge) -> f32 {
    if edge.text.is_empty() {
        16.0
    } else {
        (text_width(&edge.text, BRACKET_SIZE) + 17.0).max(40.0)
    }
}

/// How far to pull the columns of a tall, narrow layout apart, so that its edges are not steep.
fn spread(width: f32, height: f32) -> f32 {
    let wanted = (2.4 * height).min(560.0).max(1.1 * height);
    (wanted / width).clamp(1.0, 2.5)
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

impl<'a> Placer<'a> {
    pub fn new(figure: &'a Figure) -> Self {
        use EdgeStyle::*;
        let ends = |edge: &Edge| match edge.style {
            _ if edge.is_loop() => None,
            Summary | Copied | Unified | Correlation => None,
            // An instance's input stands to the left of the scheme, where a bracket would put it.
            Renaming => {
                let copy = |other: &Edge| {
                    (other.style, other.from, other.hue) == (Copied, edge.to, edge.hue)
                };
                Some(if figure.edges.iter().any(copy) {
                    (edge.to, edge.from)
                } else {
                    (edge.from, edge.to)
                })
            }
            Plain | Bracket | Loop | Closing => Some((edge.from, edge.to)),
        };
        Placer {
            figure,
            rooms: figure.nodes.indices().map(|node| room_for(figure, node)).collect(),
            ends: figure.edges.iter().map(ends).collect(),
        }
    }

    pub fn place(&self, attempt: Attempt) -> Option<Placement> {
        let mut dagre = self.describe(attempt);
        dugong::layout_controlled(&mut dagre, &mut Allowance(LAYOUT_WORK)).ok()?;
        let slot = |node: NodeIx| {
            let placed = dagre.node(&node_key(node))?;
            Some(point(placed.x? as f32, placed.y? as f32))
        };
        let mut slots: IndexVec<NodeIx, Point> =
            self.figure.nodes.indices().map(slot).collect::<Option<_>>()?;

        // Mirroring a layout that reads upwards also keeps an edit from turning the picture over.
        let (downwards, upwards) = self.source_order(&slots);
        let flip = if upwards > downwards { -1.0 } else { 1.0 };
        let (width, height) = (dagre.graph().width as f32, dagre.graph().height as f32);
        let spread = spread(width, height);
        slots.iter_mut().for_each(|slot| *slot = point(slot.x * spread, slot.y * flip));
        let lane = |(edge, ends): (EdgeIx, &Option<(NodeIx, NodeIx)>)| {
            let (from, to) = (*ends)?;
            let placed = dagre.edge(&node_key(from), &node_key(to), Some(&edge_key(edge)))?;
            let place = |x: f64, y: f64| point(x as f32 * spread, y as f32 * flip);
            let inner = placed.points.get(1..placed.points.len().saturating_sub(1))?;
            let mut points: Vec<Point> = inner.iter().map(|at| place(at.x, at.y)).collect();
            points.order_by(|a, b| a.x.total_cmp(&b.x));
            Some(Lane { points, text_at: placed.x.zip(placed.y).map(|(x, y)| place(x, y)) })
        };
        let lanes = self.ends.iter_enumerated().map(lane).collect();

        let (crossings, strays) = (self.crossings(&slots, &lanes), self.strays(&slots));
        let cost = width
            + height / 2.0
            + (45 * crossings + 15 * strays + 2 * downwards.min(upwards)) as f32;
        let centres = slots.indices().map(|node| self.centre(node, &slots)).collect();
        Some(Placement { centres, lanes, crossings, strays, cost })
    }

    fn describe(&self, attempt: Attempt) -> Dagre {
        let figure = self.figure;
        let mut dagre =
            Dagre::new(GraphOptions { directed: true, multigraph: true, compound: true });
        let uses = figure.nodes.iter().filter(|node| node.kind == NodeKind::Destructor).count();
        let is_wide = figure.view == View::Focus && self.least_width() > WIDEST_AIRY;
        dagre.set_graph(GraphLabel {
            rankdir: RankDir::LR,
            nodesep: match figure.view {
                View::Focus if uses > MOST_AIRY_USES => 7.0,
                View::Focus => 24.0,
                View::All | View::Cables => 12.0,
            },
            edgesep: 15.0,
            ranksep: if is_wide { 4.0 } else { COLUMN_GAP.into() },
            ..GraphLabel::default()
        });
        for (id, node) in figure.nodes.iter_enumerated() {
            // A margin is kept on both sides, so that edges stay in line with the node's centre.
            let room = self.rooms[id];
            let mut height = 2.0 * room.bottom.max(-room.top);
            if attempt.in_columns && is_constant(node.kind) {
                // Like stands above like, so one's empty side serves the other's full one.
                height = room.height() + 2.0;
            }
            let captions = figure.frames_around(id).map(|frame| &figure.frames[frame].caption);
            let width =
                captions.map(|text| text_width(text, SMALL_SIZE)).fold(room.width(), f32::max);
            let size =
                NodeLabel { width: width.into(), height: height.into(), ..NodeLabel::default() };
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

        let depths = attempt.in_columns.then(|| self.depths());
        let mut edges: Vec<EdgeIx> = figure.edges.indices().collect();
        if attempt.reversed {
            edges.reverse();
        }
        for id in edges {
            let Some((from, to)) = self.ends[id] else { continue };
            let text = &figure.edges[id].text;
            let stretch = depths.as_ref().map(|depths| depths[to].abs_diff(depths[from]));
            let label = EdgeLabel {
                width: gap_for(&figure.edges[id]).into(),
                height: if text.is_empty() { 1.0 } else { 8.0 },
                labelpos: LabelPos::C,
                weight: 1.0,
                minlen: stretch.unwrap_or(1).max(1),
                ..EdgeLabel::default()
            };
            dagre.set_edge_named(node_key(from), node_key(to), Some(edge_key(id)), Some(label));
        }
        dagre
    }

    /// The longest way to each node, not going round cycles.
    fn longest_ways(&self, length: impl Fn(EdgeIx, NodeIx) -> usize) -> IndexVec<NodeIx, usize> {
        type Next = IndexVec<NodeIx, Vec<(EdgeIx, NodeIx)>>;
        fn visit(node: NodeIx, next: &Next, seen: &mut [bool], order: &mut Vec<NodeIx>) {
            if !std::mem::replace(&mut seen[node.index()], true) {
                next[node].iter().for_each(|&(_, to)| visit(to, next, seen, order));
                order.push(node);
            }
        }
        let count = self.figure.nodes.len();
        let mut next: Next = index_vec![Vec::new(); count];
        for (edge, &ends) in self.ends.iter_enumerated() {
            ends.into_iter().for_each(|(from, to)| next[from].push((edge, to)));
        }
        let (mut seen, mut order) = (vec![false; count], Vec::new());
        next.indices().for_each(|node| visit(node, &next, &mut seen, &mut order));

        let mut ways: IndexVec<NodeIx, usize> = index_vec![0; count];
        for (at, &node) in order.iter().enumerate().rev() {
            for &(edge, to) in next[node].iter().filter(|(_, to)| order[..at].contains(to)) {
                ways[to] = ways[to].max(ways[node] + length(edge, to));
            }
        }
        ways
    }

    /// The column of each node, with every destructor in the last.
    fn depths(&self) -> IndexVec<NodeIx, usize> {
        let depths = self.longest_ways(|_, _| 1);
        let deepest = depths.iter().copied().max().unwrap_or(0);
        let nodes = self.figure.nodes.iter().zip(depths);
        nodes
            .map(|(node, depth)| if node.kind == NodeKind::Destructor { deepest } else { depth })
            .collect()
    }

    /// About how wide the longest path will be drawn.
    pub fn least_width(&self) -> f32 {
        let ways = self.longest_ways(|edge, to| {
            let node = &self.figure.nodes[to];
            (gap_for(&self.figure.edges[edge]) + COLUMN_GAP + node_width(&node.text, node.kind))
                as usize
        });
        ways.into_iter().max().unwrap_or(0) as f32
    }

    /// Constructors that are not leftmost, and destructors that are not rightmost.
    fn strays(&self, slots: &IndexVec<NodeIx, Point>) -> usize {
        let extent =
            slots.iter().map(|&slot| Rect::at(slot)).reduce(Rect::union).unwrap_or_default();
        let is_stray = |(node, slot): &(&Node, &Point)| match node.kind {
            NodeKind::Constructor => slot.x > extent.left,
            NodeKind::Destructor => slot.x < extent.right,
            NodeKind::Bound | NodeKind::Variable | NodeKind::Definition => false,
        };
        self.figure.nodes.iter().zip(slots).filter(is_stray).count()
    }

    /// Where a node stands in its slot. Constants line up on the side that their edges touch.
    fn centre(&self, node: NodeIx, slots: &IndexVec<NodeIx, Point>) -> Point {
        let (nodes, room) = (&self.figure.nodes, self.rooms[node]);
        let alike = |other: &NodeIx| {
            nodes[*other].kind == nodes[node].kind && slots[*other].x == slots[node].x
        };
        let column = nodes.indices().filter(alike).map(|other| self.rooms[other].width());
        let reach = column.fold(0.0, f32::max) / 2.0;
        let shift = match nodes[node].kind {
            NodeKind::Constructor => reach - room.right,
            NodeKind::Destructor => -reach - room.left,
            NodeKind::Bound | NodeKind::Variable | NodeKind::Definition => -room.centre().x,
        };
        slots[node] + point(shift, 0.0)
    }

    /// How many pairs of constants read downwards in the order of the source, and how many upwards.
    fn source_order(&self, slots: &IndexVec<NodeIx, Point>) -> (usize, usize) {
        let (mut downwards, mut upwards) = (0, 0);
        for (kind, weight) in [(NodeKind::Constructor, 3), (NodeKind::Destructor, 2)] {
            let nodes = self.figure.nodes.iter().zip(slots).filter(|(node, _)| node.kind == kind);
            let mut heights: Vec<(u32, f32)> =
                nodes.map(|(node, slot)| (node.spans[0].start, slot.y)).collect();
            heights.order_by_key(|&(start, _)| start);
            for (at, earlier) in heights.iter().enumerate() {
                downwards +=
                    weight * heights[at..].iter().filter(|later| later.1 > earlier.1).count();
                upwards +=
                    weight * heights[at..].iter().filter(|later| later.1 < earlier.1).count();
            }
        }
        (downwards, upwards)
    }

    /// Pairs of lanes that cross, and pairs of straight lines that would for edges without one.
    fn crossings(
        &self,
        slots: &IndexVec<NodeIx, Point>,
        lanes: &IndexVec<EdgeIx, Option<Lane>>,
    ) -> usize {
        let mut pieces: Vec<(bool, Point, Point)> = Vec::new();
        for (edge, lane) in self.figure.edges.iter().zip(lanes) {
            let mut points = vec![slots[edge.from], slots[edge.to]];
            points.extend(lane.iter().flat_map(|lane| &lane.points));
            points.order_by(|a, b| a.x.total_cmp(&b.x));
            pieces.extend(points.windows(2).map(|pair| (lane.is_some(), pair[0], pair[1])));
        }
        // Lanes bend at the same few places, so pieces that cross start together.
        pieces.order_by(|a, b| a.1.x.total_cmp(&b.1.x));
        let count = |column: &[(bool, Point, Point)]| {
            let pairs = column
                .iter()
                .enumerate()
                .flat_map(|(at, a)| column[..at].iter().map(move |b| (a, b)));
            pairs.filter(|(a, b)| a.0 == b.0 && (a.1.y - b.1.y) * (a.2.y - b.2.y) < 0.0).count()
        };
        pieces.chunk_by(|a, b| a.1.x == b.1.x).map(count).sum()
    }
}
