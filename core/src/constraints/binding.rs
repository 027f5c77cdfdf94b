//! What an annotation makes of the constraints: which labels are bound, and which edges get
//! brackets.

use index_vec::IndexVec;

use super::{Constraint, Constraints, Owner, Quantifier};
use crate::graph::{Edge, EdgeKind, Graph, NodeId, Scope, SiteId};
use crate::shapes::{PackageId, Shapes};
use crate::syntax::ExprId;

/// For each class of packages, the offsets in its shape that it binds, in order.
pub type Annotation = IndexVec<PackageId, Vec<u32>>;

/// The part that a label plays in the escape check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeRole {
    /// Bound by a package that is closed at this point.
    Sealed,
    /// Bound by the package that this `unpack` opens.
    Opened(ExprId),
    /// Free in the package's type or the result type of this `unpack`.
    Boundary(ExprId),
    Free,
}

/// The constraints, read under an annotation.
#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub shapes: &'a Shapes,
    pub constraints: &'a Constraints,
    pub annotation: &'a Annotation,
}

impl<'a> Binding<'a> {
    /// The packages around a label, innermost first: each one's own label, its class, and the
    /// offset that the label has in it.
    pub fn packages_around(
        self,
        label: NodeId,
    ) -> impl Iterator<Item = (NodeId, PackageId, u32)> + 'a {
        let outer = move |label: NodeId| self.constraints.variable(label)?.package;
        std::iter::successors(outer(label), move |&package| outer(package)).filter_map(
            move |package| {
                let class = self.shapes.all[self.constraints.variable(package)?.shape].package?;
                Some((package, class, label.raw() - package.raw()))
            },
        )
    }

    /// The innermost package that binds a label.
    pub fn binder(self, label: NodeId) -> Option<(NodeId, PackageId, u32)> {
        self.packages_around(label)
            .find(|&(_, class, offset)| self.annotation[class].binary_search(&offset).is_ok())
    }

    /// Whether a site renames this label of its generic type. A `pack` renames what it binds, and
    /// a use of a definition renames all that no existential binds ([Inst-Index-2]).
    pub fn renames(self, site: SiteId, label: NodeId) -> bool {
        let site = &self.constraints.sites[site];
        let binder = self.binder(label).map(|(package, ..)| package);
        match site.quantifier {
            Quantifier::Universal(_) => binder.is_none(),
            Quantifier::Existential(_) => binder == Some(self.constraints.of_expr[site.expr].label),
        }
    }

    pub fn escape_role(self, label: NodeId) -> EscapeRole {
        let Some(variable) = self.constraints.variable(label) else { return EscapeRole::Free };
        let (whole, owner) = self.constraints.fresh[variable.within];
        match (self.binder(label), owner) {
            (Some((package, ..)), Owner::Opened(unpack)) if package == whole.label => {
                EscapeRole::Opened(unpack)
            }
            (Some(_), _) => EscapeRole::Sealed,
            (None, Owner::Opened(unpack) | Owner::UnpackResult(unpack)) => {
                EscapeRole::Boundary(unpack)
            }
            (None, _) => EscapeRole::Free,
        }
    }

    /// The expressions in whose environment a label is free.
    pub fn scope(self, label: NodeId) -> Scope {
        let scope =
            self.constraints.variable(label).map(|variable| variable.scope).unwrap_or_default();
        if scope == Scope::default() || self.escape_role(label) == EscapeRole::Sealed {
            Scope::default()
        } else {
            scope
        }
    }

    /// An instantiation constraint on a label that its site does not rename is a plain edge.
    pub fn edge(self, &Constraint { from, to, kind, .. }: &Constraint) -> Edge {
        let bracket = match kind {
            EdgeKind::Plain => false,
            EdgeKind::Open(site) => self.renames(site, to),
            EdgeKind::Close(site) => self.renames(site, from),
        };
        Edge { from, to, kind: if bracket { kind } else { EdgeKind::Plain } }
    }

    /// The flow graph, with one edge for each constraint.
    pub fn graph(self) -> Graph {
        let constraints = self.constraints;
        Graph {
            scopes: constraints.nodes().map(|node| self.scope(node)).collect(),
            homes: constraints.sites.indices().map(|site| constraints.home(site)).collect(),
            edges: constraints.all.iter().map(|constraint| self.edge(constraint)).collect(),
        }
    }

    pub fn escape_roles(self) -> IndexVec<NodeId, EscapeRole> {
        self.constraints.nodes().map(|node| self.escape_role(node)).collect()
    }
}
