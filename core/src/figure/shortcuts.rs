//! Routes summaries and copies once the given edges are in place.
//!
//! Such an edge only repeats a path that is drawn already, so it has no say in the layout. It rises
//! to some level, runs along it and comes down again, wherever that disturbs the picture least.

use super::geometry::{Curve, Point, Rect, point};
use super::model::{Edge, EdgeIx, Figure};

const CELL: f32 = 4.0;
/// How far above or below its ends a shortcut may run.
const FURTHEST: f32 = 240.0;
/// The levels tried on each side.
const LEVELS: u8 = 34;

/// What it costs a curve to spend a few pixels on something.
const ON_TEXT: u8 = 120;
const ON_LINE: u8 = 9;
const IN_FOREIGN_FRAME: f32 = 2.5;

/// How crowded each part of the picture is.
pub(super) struct Crowding {
    area: Rect,
    columns: usize,
    cells: Vec<u8>,
}

impl Crowding {
    pub fn new(figure: &Figure, solids: &[Rect]) -> Crowding {
        let area = solids.iter().copied().reduce(Rect::union).unwrap_or_default();
        let area = area.grown(FURTHEST / 2.0, FURTHEST / 2.0);
        let [columns, rows] = [area.width(), area.height()].map(|size| (size / CELL) as usize + 1);
        let mut this = Crowding { area, columns, cells: vec![0; columns * rows] };
        for solid in solids.iter().copied().chain(figure.edges.iter().filter_map(Edge::text_bounds))
        {
            this.mark(solid.grown(0.0, 1.5), ON_TEXT);
        }
        for bounds in figure.frames.iter().map(|frame| frame.bounds) {
            this.mark(Rect { bottom: bounds.top, ..bounds }.grown(0.0, 5.0), ON_LINE);
            this.mark(Rect { top: bounds.bottom, ..bounds }.grown(0.0, 5.0), ON_LINE);
        }
        figure.edges.iter().for_each(|edge| this.add(&edge.curve));
        this
    }

    pub fn add(&mut self, curve: &Curve) {
        curve.samples().into_iter().for_each(|at| self.mark(Rect::around(at, 5.0, 7.0), ON_LINE));
    }

    fn cell(&self, at: Point) -> (usize, usize) {
        let column = ((at.x - self.area.left) / CELL) as usize;
        let row = ((at.y - self.area.top) / CELL) as usize;
        (column.min(self.columns - 1), row.min(self.cells.len() / self.columns - 1))
    }

    fn mark(&mut self, part: Rect, cost: u8) {
        let (left, top) = self.cell(point(part.left, part.top));
        let (right, bottom) = self.cell(point(part.right, part.bottom));
        for row in top..=bottom {
            let cells = &mut self.cells[row * self.columns..][left..=right];
            cells.iter_mut().for_each(|cell| *cell = cost.max(*cell));
        }
    }

    fn at(&self, place: Point) -> f32 {
        let (column, row) = self.cell(place);
        self.cells[row * self.columns + column].into()
    }

    /// The least disturbing curve for an edge whose ends are in different columns.
    pub fn shortcut(&self, figure: &Figure, id: EdgeIx) -> Option<Curve> {
        let edge = &figure.edges[id];
        let [from, to] = [edge.from, edge.to].map(|end| figure.nodes[end].bounds);
        let (left, right) = if from.left < to.left { (from, to) } else { (to, from) };
        let length = right.left - left.right;
        if length < 20.0 {
            return None;
        }
        let holds = |frame, node| figure.frames_around(node).any(|around| around == frame);
        let foreign: Vec<Rect> = (figure.frames.iter_enumerated())
            .filter(|&(frame, _)| !holds(frame, edge.from) && !holds(frame, edge.to))
            .map(|(_, frame)| frame.bounds)
            .filter(|bounds| bounds.overlaps(left.union(right).grown(0.0, FURTHEST)))
            .collect();

        let middle = (left.centre().y + right.centre().y) / 2.0;
        let spacing = (FURTHEST + (left.top - right.top).abs() / 2.0) / f32::from(LEVELS);
        let levels = (0..LEVELS)
            .flat_map(|at| [-spacing, spacing].map(|side| middle + side * f32::from(at)));
        let ramps = [length / 2.0, length / 4.0, 45.0_f32.min(length / 6.0)];
        let mut best: Option<(f32, Curve)> = None;
        for level in levels {
            let climbs = [left, right].map(|end| (level - end.centre().y).abs());
            for (rise, fall) in ramps.into_iter().flat_map(|rise| ramps.map(|fall| (rise, fall))) {
                let steepness = climbs[0] / rise + climbs[1] / fall;
                let mut cost = 0.4 * (climbs[0] + climbs[1]) + 14.0 * steepness;
                let bound = best.as_ref().map_or(f32::MAX, |best| best.0);
                if cost >= bound {
                    continue;
                }
                let curve = bridge([left, right], level, [rise, fall]);
                let clear_of_ends =
                    |at: &Point| left.right + CELL < at.x && at.x < right.left - CELL;
                let cheaper = curve.trace().filter(clear_of_ends).all(|at| {
                    let trespass = foreign.iter().any(|frame| frame.contains(at));
                    cost += self.at(at) + if trespass { IN_FOREIGN_FRAME } else { 0.0 };
                    cost < bound
                });
                if cheaper {
                    best = Some((cost, curve));
                }
            }
        }
        best.map(|(_, curve)| if left == from { curve } else { curve.reversed() })
    }
}

/// From the right of one node to the left of the other by way of `level`.
fn bridge([left, right]: [Rect; 2], level: f32, [rise, fall]: [f32; 2]) -> Curve {
    let half = |x: f32, y: f32, ramp: f32| {
        let offset = ((level - y) * 0.45).clamp(-11.0, 11.0);
        let end = point(x, y + offset);
        let lifted = end + point(0.2 * ramp, 0.62 * (level - end.y));
        [end, lifted, point(x + 0.48 * ramp, level), point(x + ramp, level)]
    };
    let up = half(left.right + 1.0, left.centre().y, rise);
    let down = half(right.left - 1.5, right.centre().y, -fall);
    let mut points = up.to_vec();
    let run = down[3] - up[3];
    if run.x > 3.0 {
        points.extend([up[3] + run * 0.33, up[3] + run * 0.67, down[3]]);
    }
    points.extend([down[2], down[1], down[0]]);
    Curve(points)
}
