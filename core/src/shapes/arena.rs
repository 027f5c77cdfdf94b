//! The shapes of a program once inference is over, and the positions in them.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::fields::FieldSets;
use super::head::{Head, Variance};
use crate::diagnostic::Fault;
use crate::ids::index_type;
use crate::limits;
use crate::source::Span;
use crate::stack;
use crate::syntax::{BinderId, DataId, Declarations, ExprId, LabelId};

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
    pub(super) parts: u32,
    /// How many more follow them, for the types that it [holds again](super::declared).
    pub(super) companions: u32,
    /// A recursive type that holds itself in a location, or in an argument, is invariant.
    pub(super) variance: Variance,
    /// The declared type that it is, or that it is the contents of.
    pub data: Option<DataId>,
    /// Whether its positions stand for those of its own parts too.
    pub is_recursive: bool,
    /// Whether it has an [`Again`](Head::Again) that means some shape around it.
    pub(super) is_dangling: bool,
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
    /// The constraints that the program lists for it, and the offsets of the names in that list.
    pub promises: Option<Vec<Promise>>,
    pub names: Vec<(String, u32)>,
    /// The offsets inside declared types, which an `exists` has no way to name.
    pub(super) unnamed: Vec<Range<u32>>,
}

/// One side of a written constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// An offset in the package's shape.
    Position(u32),
    Constant(LabelId),
}

/// `lower ≤ upper`, which every `pack` of a class must honour.
pub type Promise = [Bound; 2];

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
    pub declarations: Declarations,
    pub sets: FieldSets,
    /// For a recursive type, the shape of each field as a value of its own.
    pub(super) unfolded: FxHashMap<ShapeId, Box<[ShapeId]>>,
    /// For an existential type, the shape of the package that an `unpack` sees.
    pub(super) unsealed: FxHashMap<ShapeId, ShapeId>,
}

impl Shapes {
    /// The last `companions` of `parts` are those.
    pub(super) fn add(&mut self, head: Head, parts: &[ShapeId], companions: usize) -> ShapeId {
        let is_again = matches!(head, Head::Again(_));
        let mut shape = Shape {
            head,
            first_part: self.parts.len() as u32,
            parts: (parts.len() - companions) as u32,
            companions: companions as u32,
            variance: Variance::Covariant,
            data: None,
            is_recursive: false,
            is_dangling: is_again,
            size: u32::from(!is_again),
            depth: 1,
            enclosures: 0,
            package: None,
        };
        for &part in parts {
            self.parts.push((part, shape.size));
            let part = &self.all[part];
            shape.size = shape.size.saturating_add(part.size);
            shape.depth = shape.depth.max(part.depth + 1);
            shape.enclosures = shape.enclosures.saturating_add(part.enclosures);
            shape.is_dangling |= part.is_dangling;
        }
        if head == Head::Package {
            shape.enclosures = shape.enclosures.saturating_add(shape.size - 1);
        }
        self.all.push(shape)
    }

    /// Makes a class of the packages that have this shape.
    pub(super) fn add_class(&mut self, shape: ShapeId) -> PackageId {
        let (packs, written, spellings, promises, names, unnamed) = Default::default();
        let package = Package { shape, packs, written, spellings, promises, names, unnamed };
        *self.all[shape].package.insert(self.packages.push(package))
    }

    /// Whether an annotation of `class` can bind the position at `offset`.
    pub fn may_bind(&self, class: PackageId, offset: u32) -> bool {
        let Package { shape, unnamed, .. } = &self.packages[class];
        let before = unnamed.partition_point(|range| range.start <= offset);
        offset < self.all[*shape].size
            && unnamed[..before].last().is_none_or(|range| range.end <= offset)
    }

    /// The shape of the package that an `unpack` of `package` sees.
    pub fn unsealed(&self, package: ShapeId) -> ShapeId {
        self.unsealed.get(&package).copied().unwrap_or(package)
    }

    /// The offset and the head of each position that a comparison may look at.
    pub fn compared(&self, shape: ShapeId) -> Vec<(u32, ShapeId)> {
        let (mut found, mut next) = (Vec::new(), 0);
        self.for_each_position(shape, |Position { offset, shape, .. }| {
            if offset >= next {
                found.push((offset, shape));
                next = offset
                    + if self.all[shape].head == Head::Function { self.all[shape].size } else { 1 };
            }
        });
        found
    }

    /// Calls `visit` on each position of `shape`, in order.
    pub fn for_each_position(&self, shape: ShapeId, mut visit: impl FnMut(Position)) {
        let whole = Position { offset: 0, shape, variance: Variance::Covariant, package: None };
        let bytes = self.all[shape].depth as usize * STACK_PER_LEVEL;
        stack::with_room(bytes, || self.visit_positions(whole, &mut visit));
    }

    fn visit_positions(&self, mut here: Position, visit: &mut impl FnMut(Position)) {
        let (shape, outside) = (&self.all[here.shape], here.variance);
        if shape.size == 0 {
            return;
        }
        here.variance = outside.then(shape.variance);
        visit(here);
        let package = shape.package.map(|_| here.offset).or(here.package);
        for (index, &(part, within)) in self.all_parts(here.shape).iter().enumerate() {
            let is_own = index < shape.parts as usize;
            let variance = if is_own {
                here.variance.then(shape.head.variance_of_part(index))
            } else {
                outside
            };
            let offset = here.offset + within;
            self.visit_positions(Position { offset, shape: part, variance, package }, visit);
        }
    }

    /// The shape and offset of each part.
    pub fn parts(&self, shape: ShapeId) -> &[(ShapeId, u32)] {
        &self.all_parts(shape)[..self.all[shape].parts as usize]
    }

    /// The same for each companion.
    pub fn companions(&self, shape: ShapeId) -> &[(ShapeId, u32)] {
        &self.all_parts(shape)[self.all[shape].parts as usize..]
    }

    /// The parts and then the companions.
    pub fn all_parts(&self, shape: ShapeId) -> &[(ShapeId, u32)] {
        let Shape { first_part, parts, companions, .. } = self.all[shape];
        &self.parts[first_part as usize..][..(parts + companions) as usize]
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
