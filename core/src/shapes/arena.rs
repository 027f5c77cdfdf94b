//! The shapes of a program once inference is over, and the positions in them.

use index_vec::IndexVec;

use super::head::{Head, Variance};
use crate::diagnostic::Fault;
use crate::ids::index_type;
use crate::limits;
use crate::source::Span;
use crate::stack;
use crate::syntax::{BinderId, ExprId};

/// Bytes of stack for visiting one level of a shape.
const STACK_PER_LEVEL: usize = 512;

index_type! {
    /// A shape. Two packages have the same one exactly when inference unified them.
    ShapeId
}
index_type! {
    /// A class of packages whose shapes unify, and which therefore share one annotation.
    PackageId
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub head: Head,
    /// Where its parts start in [`Shapes::parts`].
    pub(super) first_part: u32,
    /// The number of positions. They are counted in pre-order, the shape itself being 0.
    pub size: u32,
    pub(super) depth: u32,
    /// The number of packages around each position, summed.
    pub enclosures: u32,
    pub package: Option<PackageId>,
}

/// A place for a label in a shape.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub offset: u32,
    pub shape: ShapeId,
    pub variance: Variance,
    /// The offset of the innermost package around it.
    pub package: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Package {
    pub shape: ShapeId,
    pub packs: Vec<ExprId>,
    /// The offsets that the program says are bound, in order.
    pub written: Option<Vec<u32>>,
    /// Each `exists` that says so.
    pub spellings: Vec<Spelling>,
}

/// Where an annotation stands in the text.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// The outermost `exists` around it in the same piece of text, which may be an abbreviation.
    pub outermost: (Span, ShapeId),
    /// The whole type after `as` or `:` that led to it.
    pub whole: (Span, ShapeId),
}

#[derive(Clone, Debug, Default)]
pub struct Shapes {
    pub all: IndexVec<ShapeId, Shape>,
    /// The parts of each shape in turn, each with its offset in that shape.
    pub(super) parts: Vec<(ShapeId, u32)>,
    pub of_expr: IndexVec<ExprId, ShapeId>,
    pub of_binder: IndexVec<BinderId, ShapeId>,
    pub packages: IndexVec<PackageId, Package>,
    /// Whether definitions were copied for their several shapes.
    pub specialised: bool,
}

impl Shapes {
    /// Calls `visit` on each position of `shape`, in order.
    pub fn for_each_position(&self, shape: ShapeId, mut visit: impl FnMut(Position)) {
        let whole = Position { offset: 0, shape, variance: Variance::Covariant, package: None };
        let bytes = self.all[shape].depth as usize * STACK_PER_LEVEL;
        stack::with_room(bytes, || self.visit_positions(whole, &mut visit));
    }

    fn visit_positions(&self, here: Position, visit: &mut impl FnMut(Position)) {
        visit(here);
        let shape = &self.all[here.shape];
        let package = shape.package.map(|_| here.offset).or(here.package);
        for (index, &(part, within)) in self.parts(here.shape).iter().enumerate() {
            let variance = here.variance.then(shape.head.variance_of_part(index));
            let offset = here.offset + within;
            self.visit_positions(Position { offset, shape: part, variance, package }, visit);
        }
    }

    /// The shape and offset of each part.
    pub fn parts(&self, shape: ShapeId) -> &[(ShapeId, u32)] {
        let Shape { head, first_part, .. } = self.all[shape];
        &self.parts[first_part as usize..][..head.arity()]
    }

    pub fn part(&self, shape: ShapeId, index: usize) -> (ShapeId, u32) {
        self.parts(shape)[index]
    }
}

pub fn too_large(span: Span) -> Fault {
    limits::exceeded(span, limits::SHAPE_SIZE, "positions in one shape")
}

pub fn too_deep(span: Span) -> Fault {
    limits::exceeded(span, limits::SHAPE_DEPTH, "levels in one shape")
}
