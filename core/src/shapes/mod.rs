//! Shapes: the program's types without their labels.
//!
//! The papers assume a simply typed program. [`infer`] returns one, copying definitions where the
//! program as written needs ML polymorphism.

mod rules;
mod specialise;
mod terms;
mod values;
mod written;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::{Code, Fault};
use crate::ids::index_type;
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, ExprKind, Program};
use rules::{Polymorphism, Typing};
use terms::TermId;
pub use values::generalisable;

index_type! {
    /// A shape. Two packages have the same one exactly when inference unified them.
    ShapeId
}
index_type! {
    /// A class of packages whose shapes unify, and which therefore share one annotation.
    PackageId
}

/// The outermost form of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Nothing in the program decides it. It has one label, like `int`.
    Unknown,
    Int,
    Bool,
    Unit,
    Lock,
    List,
    Ref,
    Package,
    Pair,
    Sum,
    Function,
}

/// Which way values flow at a position, relative to the whole type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

impl Head {
    /// One entry for each part.
    pub fn variances(self) -> &'static [Variance] {
        use Variance::*;
        match self {
            Head::Unknown | Head::Int | Head::Bool | Head::Unit | Head::Lock => &[],
            Head::List | Head::Package => &[Covariant],
            Head::Ref => &[Invariant],
            Head::Pair | Head::Sum => &[Covariant, Covariant],
            Head::Function => &[Contravariant, Covariant],
        }
    }

    pub fn arity(self) -> usize {
        self.variances().len()
    }

    /// The keyword or operator in a written type.
    pub fn spelling(self) -> &'static str {
        match self {
            Head::Unknown => "_",
            Head::Int => "int",
            Head::Bool => "bool",
            Head::Unit => "unit",
            Head::Lock => "lock",
            Head::List => "list",
            Head::Ref => "ref",
            Head::Package => "exists",
            Head::Pair => "*",
            Head::Sum => "+",
            Head::Function => "->",
        }
    }

    /// How tightly it binds in a written type.
    pub fn precedence(self) -> u8 {
        match self {
            Head::Package => 0,
            Head::Function => 1,
            Head::Sum => 2,
            Head::Pair => 3,
            _ => 4,
        }
    }
}

impl Variance {
    /// The variance of a position that is `inner` within a part that is `self`.
    pub fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }

    /// Whether values come out here.
    pub fn is_output(self) -> bool {
        self != Variance::Contravariant
    }

    /// Whether values go in here.
    pub fn is_input(self) -> bool {
        self != Variance::Covariant
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub head: Head,
    parts: [ShapeId; 2],
    /// The number of positions. They are counted in pre-order, the shape itself being 0.
    pub size: u32,
    depth: u32,
    /// The number of packages around each position, summed.
    pub enclosures: u32,
    pub package: Option<PackageId>,
}

impl Shape {
    pub fn parts(&self) -> &[ShapeId] {
        &self.parts[..self.head.arity()]
    }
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
    pub of_expr: IndexVec<ExprId, ShapeId>,
    pub of_binder: IndexVec<BinderId, ShapeId>,
    pub packages: IndexVec<PackageId, Package>,
    /// Whether definitions were copied for their several shapes.
    pub specialised: bool,
}

/// Gives `program` a simple typing, first replacing it by a specialised one if it has none.
pub fn infer(program: &mut Program, budget: &mut Budget) -> Result<Shapes, Fault> {
    match rules::infer(program, Polymorphism::None, budget) {
        Err(fault) if fault.code == Code::Shape => {
            let ml = rules::infer(program, Polymorphism::Ml, budget)?;
            specialise::specialise(program, &ml, budget)?;
            let simple = rules::infer(program, Polymorphism::None, budget)?;
            Ok(Shapes { specialised: true, ..Shapes::resolve(program, &simple)? })
        }
        simple => Shapes::resolve(program, &simple?),
    }
}

fn too_large(span: Span) -> Fault {
    limits::exceeded(span, limits::SHAPE_SIZE, "positions in one shape")
}

fn too_deep(span: Span) -> Fault {
    limits::exceeded(span, limits::SHAPE_DEPTH, "levels in one shape")
}

impl Shapes {
    /// Calls `visit` on each position of `shape`, in order.
    pub fn for_each_position(&self, shape: ShapeId, mut visit: impl FnMut(Position)) {
        let whole = Position { offset: 0, shape, variance: Variance::Covariant, package: None };
        self.visit_positions(whole, &mut visit);
    }

    fn visit_positions(&self, here: Position, visit: &mut impl FnMut(Position)) {
        visit(here);
        let shape = &self.all[here.shape];
        let package = shape.package.map(|_| here.offset).or(here.package);
        let mut offset = here.offset + 1;
        for (&part, &variance) in shape.parts().iter().zip(shape.head.variances()) {
            let variance = here.variance.then(variance);
            self.visit_positions(Position { offset, shape: part, variance, package }, visit);
            offset += self.all[part].size;
        }
    }

    /// The shape and offset of part number `index`.
    pub fn part(&self, shape: ShapeId, index: usize) -> (ShapeId, u32) {
        let parts = self.all[shape].parts();
        (parts[index], 1 + parts[..index].iter().map(|&part| self.all[part].size).sum::<u32>())
    }

    /// Reads the shapes off a finished unification.
    fn resolve(program: &Program, typing: &Typing) -> Result<Shapes, Fault> {
        let mut shapes = Shapes::default();
        let mut of_term: IndexVec<TermId, _> = index_vec![ShapeId::new(0); typing.terms.len()];
        for &term in &typing.order {
            let (head, terms) = typing.terms.view(term);
            let mut shape = Shape {
                head,
                parts: [ShapeId::new(0); 2],
                size: 1,
                depth: 1,
                enclosures: 0,
                package: None,
            };
            for (index, &part) in terms[..head.arity()].iter().enumerate() {
                shape.parts[index] = of_term[typing.terms.find(part)];
                let part = &shapes.all[shape.parts[index]];
                shape.size = shape.size.saturating_add(part.size);
                shape.depth = shape.depth.max(part.depth + 1);
                shape.enclosures = shape.enclosures.saturating_add(part.enclosures);
            }
            if head == Head::Package {
                shape.enclosures = shape.enclosures.saturating_add(shape.size - 1);
                let shape_id = shapes.all.next_idx();
                let package =
                    Package { shape: shape_id, packs: vec![], written: None, spellings: vec![] };
                shape.package = Some(shapes.packages.push(package));
            }
            of_term[term] = shapes.all.push(shape);
        }
        let shape_of = |term: TermId| of_term[typing.terms.find(term)];
        shapes.of_expr = typing.of_expr.iter().copied().map(shape_of).collect();
        shapes.of_binder = typing.of_binder.iter().copied().map(shape_of).collect();

        // A variable's shape is always part of some expression's.
        for (id, expr) in program.exprs.iter_enumerated() {
            let shape = &shapes.all[shapes.of_expr[id]];
            if shape.size > limits::SHAPE_SIZE {
                return Err(too_large(expr.span));
            }
            if shape.depth > limits::SHAPE_DEPTH {
                return Err(too_deep(expr.span));
            }
            if let (ExprKind::Pack { .. }, Some(package)) = (expr.kind, shape.package) {
                shapes.packages[package].packs.push(id);
            }
        }
        written::attach(&mut shapes, &typing.existentials, shape_of)?;
        Ok(shapes)
    }
}
