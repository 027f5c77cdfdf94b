//! The one type error of `recursive`: a class with two heads, and the path that made it one class.

use crate::analysis::refined::template::Template;
use crate::analysis::untyped::Point;
use crate::diagnostic::{Code, Fault, Trail};
use crate::graph::NodeId;
use crate::joins::Joins;
use crate::limits;
use crate::shapes::{Head, places_between};
use crate::syntax::ExprId;

/// An expression asks that the shape at a point have a head.
#[derive(Clone, Copy)]
pub struct Ask {
    pub head: Head,
    pub expr: ExprId,
    pub point: NodeId,
}

#[derive(Clone, Copy)]
pub struct Equation {
    pub sides: [NodeId; 2],
    /// If the sides are equal as parts of two equal shapes, the points that have those.
    pub wholes: Option<[NodeId; 2]>,
}

impl Equation {
    pub fn given(one: NodeId, other: NodeId) -> Self {
        Equation { sides: [one, other], wholes: None }
    }
}

/// `joins` are the equations that each joined two classes.
pub fn of_two_heads(template: &Template, joins: &[Equation], asks: [Ask; 2]) -> Fault {
    let program = template.program;
    let ends = asks.map(|ask| program.exprs[ask.expr].span);
    let [first, second] = asks.map(|ask| ask.head.in_words(&program.declarations));
    let points = path(template.untyped.points.len(), joins, asks.map(|ask| ask.point));
    let mut stops = points.into_iter().filter_map(|point| match template.untyped.points[point] {
        Point::Value(expr) => Some(program.exprs[expr].span),
        Point::Variable(binder) => {
            Some(&program.binders[binder]).filter(|it| !it.is_implied).map(|it| it.span)
        }
        Point::Constant(_) | Point::Contents(_) => None,
    });
    let message = format!("a shape here must be {second}, but elsewhere it must be {first}");
    Fault::new(Code::Shape, ends[1], message)
        .related(ends[0], format!("this makes it {first}"))
        .along(Trail::Places(places_between(ends, &mut stops)))
        .help("A recursive shape still has one head. The `dynamic` analysis takes any program.")
}

/// The points on the way between two of one class, or none if they are too many.
fn path(points: usize, equations: &[Equation], ends: [NodeId; 2]) -> Vec<NodeId> {
    let mut joins = Joins::new(points, equations.iter().map(|it| it.sides).collect());
    let (mut path, mut pending) = (Vec::new(), vec![ends]);
    while let Some([from, to]) = pending.pop() {
        if path.len() + pending.len() > limits::CLASH_HOPS {
            return Vec::new();
        } else if from == to {
            path.push(from);
            continue;
        }
        let (join, [near, far]) = joins.between(from, to);
        let Equation { sides, wholes } = equations[join];
        let wholes =
            wholes.map(|[one, other]| if sides[0] == near { [one, other] } else { [other, one] });
        pending.extend([Some([far, to]), wholes, Some([from, near])].into_iter().flatten());
    }
    path
}
