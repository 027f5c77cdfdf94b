//! Turns the lanes that the layout leaves for edges into smooth curves, and places their text.

use index_vec::{IndexVec, index_vec};

use super::geometry::{Curve, Point, Rect, point};
use super::margins::margins_of;
use super::metrics::{ARROWHEAD, BRACKET_SIZE, text_bounds};
use super::model::{Edge, EdgeIx, EdgeStyle, Figure, NodeIx};
use super::shortcuts::Crowding;
use crate::sorting::OrderBy;

/// Edges in a figure whose texts take the time to dodge other edges.
const WORTH_POLISHING: usize = 120;

/// The way that the layout keeps free for an edge, from left to right.
pub(super) struct Lane {
    pub points: Vec<Point>,
    pub text_at: Option<Point>,
}

impl Edge {
    /// A self-loop's text is in its node's margin instead.
    pub fn text_bounds(&self) -> Option<Rect> {
        let has_text = !self.text.is_empty() && !self.is_loop();
        has_text.then(|| text_bounds(&self.text, BRACKET_SIZE, self.text_at))
    }
}

pub(super) fn route_edges(figure: &mut Figure, lanes: &IndexVec<EdgeIx, Option<Lane>>) {
    let solids = solids(figure);
    for (edge, lane) in figure.edges.iter_mut().zip(lanes) {
        edge.text_at = lane.as_ref().and_then(|lane| lane.text_at).unwrap_or(point(-1e6, -1e6));
    }
    let ports = ports(figure, lanes);
    let mut detours = Vec::new();
    for (id, lane) in lanes.iter_enumerated() {
        let Some(lane) = lane else { continue };
        let edge = &figure.edges[id];
        let mut points = vec![ports[id][0]];
        points.extend(&lane.points);
        points.push(ports[id][1]);
        // Edges between the same two nodes would straighten into one line.
        let pair = (edge.from.min(edge.to), edge.from.max(edge.to));
        let is_twin = detours.contains(&pair);
        detours.push(pair);
        let obstacles = obstacles(figure, &solids, edge);
        let mut curve = straightened(&points, &obstacles, lane.text_at.filter(|_| is_twin));
        let mut text_at = best_text_place(figure, id, &curve, &solids, &[]);
        if text_at.is_none() {
            curve = straightened(&points, &obstacles, lane.text_at);
            text_at = lane.text_at;
        }
        let backwards = figure.nodes[edge.from].bounds.left > figure.nodes[edge.to].bounds.left;
        figure.edges[id].curve = if backwards { curve.reversed() } else { curve };
        figure.edges[id].text_at = text_at.unwrap_or_default();
    }

    route_without_lanes(figure, lanes, &solids);

    // Now that every curve is known, text can move away from the others.
    let avoided = figure.edges.iter().filter(|_| figure.edges.len() <= WORTH_POLISHING);
    let samples: Vec<Vec<Point>> = avoided.map(|edge| edge.curve.samples()).collect();
    for id in figure.edges.indices() {
        let curve = &figure.edges[id].curve;
        if let Some(place) = best_text_place(figure, id, curve, &solids, &samples) {
            figure.edges[id].text_at = place;
        }
    }
}

/// Short edges go first, so that long ones arch over them.
fn route_without_lanes(
    figure: &mut Figure,
    lanes: &IndexVec<EdgeIx, Option<Lane>>,
    solids: &[Rect],
) {
    let mut rest: Vec<EdgeIx> = figure.edges.indices().filter(|&id| lanes[id].is_none()).collect();
    rest.retain(|&id| !figure.edges[id].is_loop());
    rest.order_by_key(|&id| {
        let [from, to] =
            [figure.edges[id].from, figure.edges[id].to].map(|end| figure.nodes[end].bounds);
        (from.left - to.left).abs() as u32
    });
    let mut crowding = None;
    for id in rest {
        let &Edge { from, to, style, .. } = &figure.edges[id];
        let curve = match style {
            EdgeStyle::Unified => {
                let is_forth = |other: &&Edge| {
                    (other.from, other.to, other.style) == (to, from, EdgeStyle::Plain)
                };
                figure.edges.iter().find(is_forth).map(|forth| forth.curve.reversed())
            }
            EdgeStyle::Correlation => None,
            EdgeStyle::Plain
            | EdgeStyle::Bracket
            | EdgeStyle::Loop
            | EdgeStyle::Renaming
            | EdgeStyle::Summary
            | EdgeStyle::Copied
            | EdgeStyle::Closing => {
                crowding.get_or_insert_with(|| Crowding::new(figure, solids)).shortcut(figure, id)
            }
        };
        let curve = curve.unwrap_or_else(|| arc(figure, from, to));
        crowding.iter_mut().for_each(|crowding| crowding.add(&curve));
        figure.edges[id].text_at = curve.middle();
        figure.edges[id].curve = curve;
    }
}

/// The text and shapes that nothing may cover.
fn solids(figure: &Figure) -> Vec<Rect> {
    let nodes = figure.nodes.iter().map(|node| node.bounds);
    let margins = figure.nodes.indices().flat_map(|node| margins_of(figure, node));
    nodes.chain(margins).chain(figure.frames.iter().map(|frame| frame.caption_bounds())).collect()
}

/// What an edge should go round: the solids, and the boxes that it has no business in.
fn obstacles(figure: &Figure, solids: &[Rect], edge: &Edge) -> Vec<Rect> {
    let own: Vec<_> =
        figure.frames_around(edge.from).chain(figure.frames_around(edge.to)).collect();
    let ends = [edge.from, edge.to].map(|end| figure.nodes[end].bounds);
    let foreign = figure.frames.iter_enumerated().filter(|(frame, _)| !own.contains(frame));
    let solids =
        solids.iter().filter(|solid| !ends.contains(solid)).map(|solid| solid.grown(1.0, 3.0));
    let span = ends[0].union(ends[1]);
    (solids.chain(foreign.map(|(_, frame)| frame.bounds.grown(3.0, 4.0))))
        .filter(|obstacle| obstacle.left < span.right && span.left < obstacle.right)
        .collect()
}

/// The left and right end of each edge. Edges at one side of a node fan out in the order in which
/// they arrive.
fn ports(figure: &Figure, lanes: &IndexVec<EdgeIx, Option<Lane>>) -> IndexVec<EdgeIx, [Point; 2]> {
    let mut sides: IndexVec<NodeIx, [Vec<(f32, EdgeIx)>; 2]> =
        index_vec![Default::default(); figure.nodes.len()];
    for (id, lane) in lanes.iter_enumerated() {
        let Some(Lane { points, .. }) = lane else { continue };
        let mut ends = [figure.edges[id].from, figure.edges[id].to];
        ends.order_by(|&a, &b| figure.nodes[a].bounds.left.total_cmp(&figure.nodes[b].bounds.left));
        for (side, nearest) in [points.first(), points.last()].into_iter().enumerate() {
            sides[ends[side]][side].push((nearest.map_or(0.0, |at| at.y), id));
        }
    }
    let mut ports = index_vec![[Point::default(); 2]; figure.edges.len()];
    for (node, sides) in figure.nodes.iter().zip(&mut sides) {
        for (side, edges) in sides.iter_mut().enumerate() {
            edges.order_by(|a, b| a.0.total_cmp(&b.0));
            let gaps = edges.len().saturating_sub(1) as f32;
            let spacing = (16.0 / gaps.max(1.0)).min(8.0);
            for (at, &(_, edge)) in edges.iter().enumerate() {
                let x = [node.bounds.right + 1.0, node.bounds.left - 1.5][side];
                let y = node.bounds.centre().y + (at as f32 - gaps / 2.0) * spacing;
                ports[edge][side] = point(x, y);
            }
        }
    }
    ports
}

fn collisions(curve: &Curve, obstacles: &[Rect]) -> usize {
    let mut samples = curve.samples();
    samples.order_by(|a, b| a.x.total_cmp(&b.x));
    let hits = |obstacle: &Rect| {
        let beside = &samples[samples.partition_point(|at| at.x < obstacle.left)..];
        beside
            .iter()
            .take_while(|at| at.x < obstacle.right)
            .filter(|&&at| obstacle.contains(at))
            .count()
    };
    let extent = curve.0.iter().map(|&at| Rect::at(at)).reduce(Rect::union).unwrap_or_default();
    obstacles.iter().filter(|obstacle| obstacle.overlaps(extent)).map(hits).sum()
}

/// The curve through as few of the lane's points as it takes to miss the obstacles.
fn straightened(lane: &[Point], obstacles: &[Rect], fixed: Option<Point>) -> Curve {
    let is_fixed = |at: &Point| fixed.is_some_and(|fixed| (fixed - *at).length() < 0.5);
    let (first, last) = (lane[0], lane[lane.len() - 1]);
    let mut points = vec![first];
    points.extend(lane[1..lane.len() - 1].iter().copied().filter(is_fixed));
    points.push(last);
    let direct = Curve::through(&points);
    if collisions(&direct, obstacles) == 0 {
        return direct;
    }

    // A lane runs level across a column of nodes, but has only one point in it.
    points = vec![first];
    for &at in &lane[1..] {
        let column = obstacles.iter().filter(|other| other.left < at.x && at.x < other.right);
        let after = points[points.len() - 1].x + 6.0;
        let reach = column.map(|other| other.width() / 2.0).filter(|&half| at.x - half > after);
        let reach = reach.fold(0.0, f32::max);
        if at != last && reach > 0.0 && at.x + reach + 6.0 < last.x {
            points.extend([at - point(reach, 0.0), at, at + point(reach, 0.0)]);
        } else if at.x > after - 5.0 || at == last {
            points.push(at);
        }
    }
    let mut at = 1;
    while at + 1 < points.len() {
        let around = at.saturating_sub(3)..(at + 4).min(points.len());
        let mut without = points[around.clone()].to_vec();
        without.remove(at - around.start);
        let hits = |points: &[Point]| collisions(&Curve::through(points), obstacles);
        if !is_fixed(&points[at]) && hits(&without) <= hits(&points[around]) {
            points.remove(at);
        } else {
            at += 1;
        }
    }
    Curve::through(&points)
}

/// The place on the curve that covers nothing, is crossed least, and is nearest to the middle.
fn best_text_place(
    figure: &Figure,
    id: EdgeIx,
    curve: &Curve,
    solids: &[Rect],
    curves: &[Vec<Point>],
) -> Option<Point> {
    let edge = &figure.edges[id];
    if edge.text_bounds().is_none() {
        return Some(Point::default());
    }
    let samples = curve.samples();
    let room = |at: Point| text_bounds(&edge.text, BRACKET_SIZE, at).grown(1.0, 1.0);
    let extent = samples.iter().map(|&at| room(at)).reduce(Rect::union)?;
    let others = figure.edges.iter_enumerated().filter(|&(other, _)| other != id);
    let tips =
        [samples[0], samples[samples.len() - 1]].map(|end| Rect::around(end, 2.0 * ARROWHEAD, 2.0));
    let taken: Vec<Rect> = (others.filter_map(|(_, other)| other.text_bounds()))
        .chain(solids.iter().copied())
        .chain(tips)
        .filter(|taken| taken.overlaps(extent))
        .collect();
    let crossing = curves.iter().enumerate().filter(|&(other, _)| other != id.index());
    let crossing: Vec<Point> =
        crossing.flat_map(|(_, curve)| curve).copied().filter(|&at| extent.contains(at)).collect();
    let cost = |&(at, place): &(usize, &Point)| {
        let room = room(*place);
        let crossed = crossing.iter().filter(|&&other| room.contains(other)).count();
        let on_border = |bounds: Rect| bounds.overlaps(room) && bounds.union(room) != bounds;
        let borders = figure.frames.iter().filter(|frame| on_border(frame.bounds)).count();
        40 * crossed + 60 * borders + 40 * at.abs_diff(samples.len() / 2) / samples.len()
    };
    let free =
        |&(_, place): &(usize, &Point)| !taken.iter().any(|taken| taken.overlaps(room(*place)));
    let stride = samples.len() / 40 + 1;
    samples.iter().enumerate().step_by(stride).filter(free).min_by_key(cost).map(|(_, &at)| at)
}

/// A bow between any two nodes, as flat as the things in its way allow.
pub(super) fn arc(figure: &Figure, from: NodeIx, to: NodeIx) -> Curve {
    let [start, end] = [from, to].map(|node| figure.nodes[node].bounds);
    let mut obstacles = solids(figure);
    obstacles.retain(|solid| ![start, end].contains(solid));
    obstacles.extend(figure.edges.iter().filter_map(Edge::text_bounds));
    obstacles.iter_mut().for_each(|obstacle| *obstacle = obstacle.grown(5.0, 5.0));
    let line = end.centre() - start.centre();
    let bow = |depth: f32| {
        let lift = line.unit().across() * depth;
        let controls = [start.centre() + line * 0.15 + lift, end.centre() - line * 0.15 + lift];
        let ends =
            [start.grown(2.0, 2.0).border(controls[0]), end.grown(2.0, 2.0).border(controls[1])];
        Curve(vec![ends[0], controls[0], controls[1], ends[1]])
    };
    let depths = [0.0, 40.0, 55.0, 75.0, 100.0, 135.0, 180.0].into_iter();
    let bows = depths.filter(|&depth| depth > 0.0 || line.length() > 70.0);
    let bows = bows.flat_map(|depth: f32| [-depth, depth]);
    // Bows between the nodes of one column would otherwise lie on top of each other.
    let is_bow = |edge: &&Edge| edge.style == EdgeStyle::Correlation;
    let others = figure.edges.iter().filter(is_bow).flat_map(|edge| edge.curve.trace());
    let others: Vec<Rect> = others.map(|at| Rect::around(at, 8.0, 8.0)).collect();
    let cost = |depth: &f32| {
        let bow = bow(*depth);
        12 * collisions(&bow, &obstacles) + collisions(&bow, &others) + depth.abs() as usize / 4
    };
    bow(bows.min_by_key(cost).unwrap_or_default())
}
