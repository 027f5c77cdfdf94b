//! Labelled types, and the constraints between their labels.
//!
//! The constraints do not depend on the annotations. Those only decide, in [`binding`], which
//! instantiation constraints become bracket edges, so the search need not generate them twice.

mod binding;
mod nesting;
mod place;
mod rules;
mod store;

use index_vec::IndexVec;

use crate::graph::{EdgeId, EdgeKind, NodeId, Scope, SiteId};
use crate::ids::index_type;
use crate::shapes::{Bound, PackageId, ShapeId, Shapes};
use crate::syntax::{BinderId, ExprId, LabelId, SiteNameId};
pub use binding::{Annotation, Binding, EscapeRole};
pub use nesting::Nesting;
pub use rules::generate;

index_type! {
    /// A `let` or a `fix`, numbered in the order in which their right sides end.
    DefinitionId
}
index_type! {
    /// A labelled type that was made with fresh labels.
    FreshId
}

/// A shape with a label at each position. The labels are consecutive nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub shape: ShapeId,
    /// The label of the outermost position.
    pub label: NodeId,
}

impl Type {
    /// The labels that a written constraint relates, in a package of this type.
    pub fn ends_of(self, promise: &[Bound; 2]) -> [NodeId; 2] {
        promise.map(|bound| match bound {
            Bound::Position(offset) => self.at(offset),
            Bound::Constant(label) => constant(label),
        })
    }

    pub fn part(self, index: usize, shapes: &Shapes) -> Type {
        let (shape, offset) = shapes.part(self.shape, index);
        Type { shape, label: self.at(offset) }
    }

    pub fn at(self, offset: u32) -> NodeId {
        self.label + offset as usize
    }

    pub fn labels(self, shapes: &Shapes) -> impl Iterator<Item = NodeId> + use<> {
        (0..shapes.all[self.shape].size).map(move |offset| self.at(offset))
    }
}

/// What a fresh type was made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Expr(ExprId),
    Variable(BinderId),
    /// The package as this `unpack` sees it.
    Opened(ExprId),
    /// The value of this `unpack`.
    UnpackResult(ExprId),
}

/// A label variable: one position of a fresh type.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub within: FreshId,
    pub shape: ShapeId,
    /// The label of the innermost package around it in that type.
    pub package: Option<NodeId>,
    /// The expressions that have it in their environment, unless an existential binds it.
    pub scope: Scope,
}

/// `from ≤ to`, or an instantiation constraint written as the edge it stands for: `a ⪯ᵢ₊ b` is
/// `a )i b`, and `a ⪯ᵢ₋ b` is `b (i a`.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    /// The expression whose rule made it.
    pub origin: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Universal(BinderId),
    Existential(PackageId),
}

/// A use of a polymorphic definition, or a `pack`: `generic` is instantiated to `instance`.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub name: SiteNameId,
    pub expr: ExprId,
    pub quantifier: Quantifier,
    pub generic: Type,
    pub instance: Type,
}

#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub binder: BinderId,
    /// The right side of the `let`, or the whole `fix`. Its environment is the definition's.
    pub home: ExprId,
    /// The expression that the variable stands for: the right side, or the body of the `fix`.
    pub body: ExprId,
    pub generalised: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Constraints {
    /// The number of constants. They are the first nodes, and the variables follow.
    pub constants: usize,
    variables: Vec<Variable>,
    pub fresh: IndexVec<FreshId, (Type, Owner)>,
    pub all: IndexVec<EdgeId, Constraint>,
    /// How many of the last constraints are [mirrors](Self::mirror) of earlier ones.
    pub mirrors: usize,
    pub sites: IndexVec<SiteId, Site>,
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub definition_of: IndexVec<BinderId, Option<DefinitionId>>,
    pub of_expr: IndexVec<ExprId, Type>,
    pub of_binder: IndexVec<BinderId, Type>,
}

/// The node of a constant label, in every analysis.
pub fn constant(label: LabelId) -> NodeId {
    NodeId::new(label.index())
}

/// The label of a node that is a [`constant`].
pub fn label_of(constant: NodeId) -> LabelId {
    LabelId::new(constant.index())
}

impl Constraints {
    pub fn node_count(&self) -> usize {
        self.constants + self.variables.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.node_count()).map(NodeId::new)
    }

    /// `None` for a constant.
    pub fn variable(&self, node: NodeId) -> Option<&Variable> {
        self.variables.get(node.index().checked_sub(self.constants)?)
    }

    pub fn joins_variables(&self, edge: EdgeId) -> bool {
        self.all[edge].from.min(self.all[edge].to).index() >= self.constants
    }

    /// Adds the reverse of each constraint between two variables (Mossin, section 8.4).
    pub fn mirror(&mut self) {
        let given = self.all.len();
        for edge in (0..given).map(EdgeId::new) {
            let Constraint { from, to, kind, origin } = self.all[edge];
            let kind = match kind {
                EdgeKind::Plain => EdgeKind::Plain,
                EdgeKind::Open(site) => EdgeKind::Close(site),
                EdgeKind::Close(site) => EdgeKind::Open(site),
            };
            if self.joins_variables(edge) {
                self.all.push(Constraint { from: to, to: from, kind, origin });
            }
        }
        self.mirrors = self.all.len() - given;
    }

    pub fn is_mirror(&self, edge: EdgeId) -> bool {
        (self.all.len() - self.mirrors..self.all.len()).contains(&edge.index())
    }

    /// The definition that a site instantiates. A `pack` has none.
    pub fn instantiated(&self, site: SiteId) -> Option<DefinitionId> {
        match self.sites[site].quantifier {
            Quantifier::Universal(binder) => self.definition_of[binder],
            Quantifier::Existential(_) => None,
        }
    }

    /// The place whose environment gets self-loops at a site. A `pack` gives none.
    pub fn home(&self, site: SiteId) -> Option<u32> {
        self.instantiated(site).map(|definition| self.definitions[definition].home.raw())
    }
}
