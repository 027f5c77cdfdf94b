//! The abstract control-flow graph (section 6.2.2): the order in which each frame calls, forks,
//! accesses locations and handles locks.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::instances::FrameId;
use super::objects::ObjectId;
use crate::graph::NodeId;
use crate::ids::index_type;
use crate::syntax::{ExprId, LabelId};

index_type! {
    /// The moment just after an operation. A frame's points are consecutive, earlier ones first.
    PointId
}

index_type! {
    /// One branch of a test, in one frame.
    BranchId
}

#[derive(Clone, Copy)]
pub struct Branch {
    /// The point just before it, which it shares with the test's other branches.
    pub start: PointId,
    /// The first point at which it has met another.
    pub join: PointId,
}

pub struct Point {
    pub frame: FrameId,
    pub expr: ExprId,
    /// The point just before. An entry is its own.
    pub previous: PointId,
    /// The innermost branch of its frame that it lies in.
    pub branch: Option<BranchId>,
    pub operation: Operation,
}

pub enum Operation {
    Entry,
    /// Two branches meet: this point is the end of the other one.
    Join(PointId),
    /// A call, or a use of a polymorphic definition, which evaluates its copy. With no frames it ends
    /// the run.
    Call(Vec<FrameId>),
    Fork(FrameId),
    Acquire(Operand),
    Release(Operand),
    Access {
        cell: Operand,
        guard: Option<Operand>,
        writes: bool,
    },
}

/// What a destructor consumes.
pub struct Operand {
    pub destructor: LabelId,
    /// The operand's label in the flow graph.
    pub label: NodeId,
    pub objects: Vec<ObjectId>,
    /// Whether it is one witness, named by the `unpack` that this very call has run. It is then that
    /// opening's lock or location, wherever else the witness may travel.
    pub is_just_opened: bool,
}

/// The points of a frame that can be entered.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub entry: PointId,
    pub exit: PointId,
}

/// An expression in one frame. Its points are those from `first` to `after`.
#[derive(Clone, Copy)]
pub struct Evaluation {
    pub expr: ExprId,
    pub before: PointId,
    pub first: PointId,
    pub after: PointId,
}

pub struct Control {
    pub points: IndexVec<PointId, Point>,
    pub branches: IndexVec<BranchId, Branch>,
    pub stretches: IndexVec<FrameId, Option<Stretch>>,
    /// The calls and forks that enter each frame.
    pub callers: IndexVec<FrameId, Vec<PointId>>,
    /// The frames that can be entered, callees before callers as far as recursion allows.
    pub order: Vec<FrameId>,
    pub evaluations: Vec<Evaluation>,
    /// For a fork whose thread is certain to have ended after some point of its frame, that point.
    pub joined: FxHashMap<PointId, PointId>,
    /// The `Thread.join`s of which that is not known.
    pub idle_joins: Vec<ExprId>,
}

impl Operation {
    pub fn entered(&self) -> &[FrameId] {
        match self {
            Operation::Call(callees) => callees,
            Operation::Fork(child) => std::slice::from_ref(child),
            Operation::Entry
            | Operation::Join(_)
            | Operation::Acquire(_)
            | Operation::Release(_)
            | Operation::Access { .. } => &[],
        }
    }
}

impl Stretch {
    pub fn points(self) -> impl Iterator<Item = PointId> {
        (self.entry.index()..=self.exit.index()).map(PointId::new)
    }
}

impl Control {
    pub fn stretch(&self, frame: FrameId) -> Stretch {
        self.stretches[frame].expect("only frames that can be entered are asked about")
    }
}
