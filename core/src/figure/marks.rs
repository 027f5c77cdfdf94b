//! The marks that a figure is drawn with, and their form in SVG, for the page and the export alike.

use std::fmt::Write;

use super::geometry::{Curve, Point, Rect, point};
use super::inks::{Hue, Ink};
use super::metrics::ARROWHEAD;
use super::model::{Edge, EdgeStyle};
use crate::derivation::NodeKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f32,
    /// The length of a dash and of a gap.
    pub dashes: Option<(f32, f32)>,
}

impl Pen {
    /// For what only the baseline follows.
    pub const PALE: Pen = Pen { ink: Ink::Frame, width: 1.2, dashes: Some((2.0, 3.5)) };

    pub const fn solid(ink: Ink, width: f32) -> Pen {
        Pen { ink, width, dashes: None }
    }

    pub fn of(edge: &Edge) -> Pen {
        if edge.is_pale { Pen::PALE } else { Pen::for_edge(edge.style, edge.hue) }
    }

    /// Given edges are solid, and the others are not.
    pub fn for_edge(style: EdgeStyle, hue: Option<Hue>) -> Pen {
        let (ink, width, dashes) = match style {
            EdgeStyle::Plain => (Ink::Line, 1.3, None),
            EdgeStyle::Bracket => (Ink::Line, 1.5, None),
            EdgeStyle::Loop => (Ink::Line, 1.2, None),
            EdgeStyle::Renaming => (Ink::Soft, 1.5, Some((0.1, 4.0))),
            EdgeStyle::Summary | EdgeStyle::Copied => (Ink::Derived, 1.3, Some((5.0, 4.5))),
            EdgeStyle::Closing | EdgeStyle::Unified => (Ink::Derived, 1.3, Some((5.0, 4.5))),
            EdgeStyle::Correlation => (Ink::Bound, 2.2, Some((0.1, 4.5))),
        };
        Pen { ink: hue.map_or(ink, Ink::Site), width, dashes }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Path {
        data: String,
        pen: Option<Pen>,
        fill: Option<Ink>,
    },
    /// `at` is the middle of the text.
    Text {
        at: Point,
        text: String,
        size: f32,
        ink: Ink,
    },
}

/// A number with at most one decimal.
pub(super) fn number(value: f32) -> String {
    let tenths = f64::from((value * 10.0).round());
    // Adding zero turns -0 into 0.
    (tenths / 10.0 + 0.0).to_string()
}

fn path_data(commands: impl IntoIterator<Item = (&'static str, Point)>) -> String {
    let mut data = String::new();
    for (command, at) in commands {
        let _ = write!(data, "{command}{} {}", number(at.x), number(at.y));
    }
    data
}

impl Mark {
    pub fn curve(curve: &Curve, pen: Pen) -> Mark {
        let commands = ["M", "C"].into_iter().chain(std::iter::repeat(" "));
        Mark::Path {
            data: path_data(commands.zip(curve.0.iter().copied())),
            pen: Some(pen),
            fill: None,
        }
    }

    pub fn polygon(corners: &[Point], pen: Option<Pen>, fill: Option<Ink>) -> Mark {
        let commands = std::iter::once("M").chain(std::iter::repeat("L"));
        Mark::Path { data: path_data(commands.zip(corners.iter().copied())) + "Z", pen, fill }
    }

    pub fn rounded(bounds: Rect, radius: f32, pen: Option<Pen>, fill: Option<Ink>) -> Mark {
        let [r, wide, tall] =
            [radius, bounds.width() - 2.0 * radius, bounds.height() - 2.0 * radius].map(number);
        let (start, turn) = (
            path_data([("M", point(bounds.left + radius, bounds.top))]),
            format!("a{r} {r} 0 0 1"),
        );
        let data = format!(
            "{start}h{wide}{turn} {r} {r}v{tall}{turn} -{r} {r}h-{wide}{turn} -{r} -{r}v-{tall}{turn} {r} -{r}Z"
        );
        Mark::Path { data, pen, fill }
    }

    /// An edge's line and its head. A renaming carries no value, so it has no head.
    pub fn arrow(curve: &Curve, style: EdgeStyle, pen: Pen) -> Vec<Mark> {
        let (line, head) = match style {
            EdgeStyle::Renaming => return vec![Mark::curve(curve, pen)],
            // Its head is the `▷` of the notation.
            EdgeStyle::Correlation => {
                let (line, [tip, left, _, right]) = curve.with_arrowhead(ARROWHEAD * 1.3);
                let head = Mark::polygon(
                    &[tip, left, right],
                    Some(Pen::solid(pen.ink, 1.2)),
                    Some(Ink::Paper),
                );
                return vec![Mark::curve(&line, pen), head];
            }
            EdgeStyle::Loop => curve.with_arrowhead(ARROWHEAD * 0.7),
            EdgeStyle::Plain
            | EdgeStyle::Bracket
            | EdgeStyle::Summary
            | EdgeStyle::Copied
            | EdgeStyle::Closing
            | EdgeStyle::Unified => curve.with_arrowhead(ARROWHEAD),
        };
        let head = Mark::polygon(&head, None, Some(pen.ink));
        // A unified edge is the edge that it reverses, with a second head.
        if style == EdgeStyle::Unified {
            return vec![Mark::curve(&line, Pen::solid(pen.ink, pen.width + 0.4)), head];
        }
        vec![Mark::curve(&line, pen), head]
    }

    /// The outline of a node: round for a constructor, square for a destructor, and pointed for a
    /// bound label.
    pub fn outline(kind: NodeKind, bounds: Rect, pen: Option<Pen>, fill: Option<Ink>) -> Mark {
        let Rect { left, top, right, bottom } = bounds;
        let (middle, tip) = (bounds.centre().y, bounds.height() / 3.0);
        match kind {
            NodeKind::Constructor => {
                Mark::rounded(bounds, (bounds.height() / 2.0).min(14.0), pen, fill)
            }
            NodeKind::Variable | NodeKind::Definition => Mark::rounded(bounds, 5.0, pen, fill),
            NodeKind::Destructor => {
                let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
                Mark::polygon(&corners.map(|(x, y)| point(x, y)), pen, fill)
            }
            NodeKind::Bound => {
                let upper = [(left, middle), (left + tip, top), (right - tip, top)];
                let lower = [(right, middle), (right - tip, bottom), (left + tip, bottom)];
                let corners: Vec<Point> =
                    upper.iter().chain(&lower).map(|&(x, y)| point(x, y)).collect();
                Mark::polygon(&corners, pen, fill)
            }
        }
    }

    /// The SVG element's name, attributes and text, none of them escaped.
    pub fn svg(
        &self,
        colour: impl Fn(Ink) -> String,
    ) -> (&'static str, Vec<(&'static str, String)>, &str) {
        match self {
            Mark::Path { data, pen, fill } => {
                let fill = fill.map_or("none".to_owned(), &colour);
                let mut attributes = vec![("d", data.clone()), ("fill", fill)];
                if let Some(pen) = pen {
                    attributes.push(("stroke", colour(pen.ink)));
                    attributes.push(("stroke-width", number(pen.width)));
                    let dashes =
                        pen.dashes.map(|(on, off)| format!("{} {}", number(on), number(off)));
                    attributes.extend(dashes.map(|dashes| ("stroke-dasharray", dashes)));
                }
                ("path", attributes, "")
            }
            Mark::Text { at, text, size, ink } => {
                let attributes = vec![
                    ("x", number(at.x)),
                    ("y", number(at.y + size * 0.35)),
                    ("font-size", number(*size)),
                    ("fill", colour(*ink)),
                ];
                ("text", attributes, text)
            }
        }
    }
}

/// The colour of a node's name and outline, and of its inside.
pub fn node_inks(kind: NodeKind) -> (Ink, Option<Ink>) {
    match kind {
        NodeKind::Constructor => (Ink::Constructor, Some(Ink::ConstructorWash)),
        NodeKind::Destructor => (Ink::Destructor, Some(Ink::DestructorWash)),
        NodeKind::Bound => (Ink::Bound, Some(Ink::BoundWash)),
        NodeKind::Variable => (Ink::Text, None),
        NodeKind::Definition => (Ink::Text, Some(Ink::FrameWash)),
    }
}
