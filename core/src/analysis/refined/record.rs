//! What these analyses write down: each node, the reason for each edge, and what happened on the way.

use super::contexts::ContextId;
use crate::derivation::ClosingRule;
use crate::graph::{EdgeId, NodeId};
use crate::ids::index_type;
use crate::shapes::Head;
use crate::syntax::{ExprId, LabelId};

index_type! {
    /// An intersection type: a set of alternatives. The default is empty.
    Type
}

/// A class goes by one of its points.
pub type ClassId = NodeId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version {
    pub point: NodeId,
    pub context: ContextId,
    pub share: Share,
}

impl Version {
    pub fn whole(point: NodeId, context: ContextId) -> Version {
        Version { point, context, share: Share::All }
    }

    /// The one constructor whose values it is for, if there is one.
    pub fn value(self) -> Option<LabelId> {
        if let Share::Value(value) = self.share { Some(value) } else { None }
    }
}

/// Which of the values at its point a version is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Share {
    All,
    /// Those of one constructor.
    Value(LabelId),
    /// Those inside the others, at the position with this number in the point's shape.
    Position(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// This expression's own rule.
    Given(ExprId),
    /// The constructor got to a destructor, by the edge `used`.
    Fired { rule: ClosingRule, constructor: LabelId, used: EdgeId },
    /// A type describes this constructor's value together with others.
    Gathered(LabelId),
}

pub enum Event {
    /// A function got to a call by the edge `used`, and its body is new in this context. Where the
    /// store is passed, `store` has a few of its variables and their values.
    Enter {
        function: LabelId,
        used: EdgeId,
        context: ContextId,
        store: Vec<(NodeId, Vec<LabelId>)>,
    },
    /// A value that selects the arm got to its test by the edge `used`.
    Open {
        arm: ExprId,
        value: LabelId,
        used: EdgeId,
    },
    Conjunct(Conjunct),
    /// This class of shapes is none that a simple typing has.
    Shape(ClassId, Oddity),
}

/// What a function gives for one argument.
#[derive(Clone)]
pub struct Conjunct {
    pub function: ExprId,
    pub argument: Type,
    pub result: Type,
    /// Whether it was known before, with a smaller result.
    pub grows: bool,
    /// The flows that it is the first to show.
    pub flows: Vec<(LabelId, LabelId)>,
}

/// Why a class is none that a simple typing has.
#[derive(Clone, Copy)]
pub enum Oddity {
    Folded,
    DynamicOnCycle,
    /// Each expression asks for another head.
    DynamicWithHeads([(Head, ExprId); 2]),
    DynamicInside(ClassId),
}
