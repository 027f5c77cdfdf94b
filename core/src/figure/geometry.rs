//! Points, rectangles and curves, in pixels at the figure's natural size. `y` grows downwards.

use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

pub const fn point(x: f32, y: f32) -> Point {
    Point { x, y }
}

impl Point {
    pub fn length(self) -> f32 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn unit(self) -> Point {
        self * (1.0 / self.length().max(1e-3))
    }

    /// Turned by a right angle.
    pub fn across(self) -> Point {
        point(-self.y, self.x)
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f32> for Point {
    type Output = Point;
    fn mul(self, factor: f32) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Rect {
    pub fn around(centre: Point, width: f32, height: f32) -> Rect {
        Rect { left: centre.x, top: centre.y, right: centre.x, bottom: centre.y }
            .grown(width / 2.0, height / 2.0)
    }

    pub fn at(place: Point) -> Rect {
        Rect::around(place, 0.0, 0.0)
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        point((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    pub fn grown(self, x: f32, y: f32) -> Rect {
        let Rect { left, top, right, bottom } = self;
        Rect { left: left - x, top: top - y, right: right + x, bottom: bottom + y }
    }

    pub fn shifted(self, Point { x, y }: Point) -> Rect {
        let Rect { left, top, right, bottom } = self;
        Rect { left: left + x, top: top + y, right: right + x, bottom: bottom + y }
    }

    pub fn union(self, other: Rect) -> Rect {
        Rect {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub fn overlaps(self, other: Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn contains(self, place: Point) -> bool {
        self.overlaps(Rect::at(place))
    }

    /// Where the ray from the centre to `toward` crosses the border.
    pub fn border(self, toward: Point) -> Point {
        let way = toward - self.centre();
        let reach = (2.0 * way.x.abs() / self.width()).max(2.0 * way.y.abs() / self.height());
        self.centre() + way * (1.0 / reach.max(1e-3))
    }
}

/// Cubic Bézier segments: a start, then two control points and an end for each.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve(pub Vec<Point>);

impl Curve {
    /// A smooth curve through points of rising `x` that never overshoots one of them.
    pub fn through(points: &[Point]) -> Curve {
        /// How much of the straight line's slope the two ends take.
        const END_SLOPE: f32 = 0.3;
        let secant = |at: usize| {
            let step = points[at + 1] - points[at];
            step.y / step.x.max(1.0)
        };
        let slope = |at: usize| match at {
            0 => (secant(0) * END_SLOPE).clamp(-0.5, 0.5),
            _ if at + 1 == points.len() => (secant(at - 1) * END_SLOPE).clamp(-0.5, 0.5),
            _ => match (secant(at - 1), secant(at)) {
                (before, after) if before * after > 0.0 => 2.0 * before * after / (before + after),
                _ => 0.0,
            },
        };
        let mut curve = vec![points[0]];
        for (at, pair) in points.windows(2).enumerate() {
            let reach = (pair[1].x - pair[0].x) * 0.42;
            curve.push(pair[0] + point(1.0, slope(at)) * reach);
            curve.push(pair[1] - point(1.0, slope(at + 1)) * reach);
            curve.push(pair[1]);
        }
        Curve(curve)
    }

    pub fn segments(&self) -> impl Iterator<Item = &[Point]> {
        self.0.windows(4).step_by(3)
    }

    pub fn shifted(&self, by: Point) -> Curve {
        Curve(self.0.iter().map(|&at| at + by).collect())
    }

    pub fn reversed(&self) -> Curve {
        Curve(self.0.iter().rev().copied().collect())
    }

    /// Points along the curve, a few pixels apart.
    pub fn trace(&self) -> impl Iterator<Item = Point> {
        let along = self.segments().flat_map(|controls| {
            let count = ((controls[3] - controls[0]).length() / 5.0).clamp(6.0, 120.0) as u16;
            (1..=count).map(move |at| {
                let t = f32::from(at) / f32::from(count);
                let s = 1.0 - t;
                controls[0] * (s * s * s)
                    + controls[1] * (3.0 * s * s * t)
                    + controls[2] * (3.0 * s * t * t)
                    + controls[3] * (t * t * t)
            })
        });
        self.0.first().copied().into_iter().chain(along)
    }

    pub fn samples(&self) -> Vec<Point> {
        self.trace().collect()
    }

    pub fn middle(&self) -> Point {
        self.trace().nth(self.trace().count() / 2).unwrap_or_default()
    }

    /// The curve stopped short of its end, and the arrowhead that fills the gap.
    pub fn with_arrowhead(&self, length: f32) -> (Curve, [Point; 4]) {
        let mut points = self.0.clone();
        let last = points.len() - 1;
        let tip = points[last];
        let behind = self.samples().into_iter().rev().find(|&at| (tip - at).length() >= length);
        let way = (tip - behind.unwrap_or(points[last - 1])).unit();
        let (base, notch) = (tip - way * length, tip - way * (length * 0.75));
        points[last] = notch;
        let wing = way.across() * (length * 0.4);
        (Curve(points), [tip, base + wing, notch, base - wing])
    }
}
