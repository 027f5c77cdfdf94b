//! The graph of `closure` before any rule has fired, read expression by expression.

use index_vec::{IndexVec, index_vec};

use crate::analysis::untyped::{Point, Untyped};
use crate::constraints::label_of;
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Edge, EdgeId, Graph, NodeId};
use crate::syntax::{ExprId, ExprKind, LabelId, MatchArm, Program};

pub struct Template<'a> {
    pub program: &'a Program,
    pub untyped: Untyped,
    pub edges: IndexVec<EdgeId, Edge>,
    edges_of: Adjacency<EdgeId, ExprId>,
}

/// What an edge of the template is for.
pub enum Purpose {
    /// It leaves this constructor.
    Makes(LabelId),
    /// It enters this destructor.
    Consumes(LabelId),
    Passes,
}

impl<'a> Template<'a> {
    pub fn new(program: &'a Program) -> Result<Self, Fault> {
        let (untyped, Graph { edges, .. }) = Untyped::new(program)?;
        let origins = untyped.origins.iter_enumerated().map(|(edge, &expr)| (expr, edge));
        let edges_of = Adjacency::new(program.exprs.len(), origins);
        Ok(Template { program, untyped, edges, edges_of })
    }

    /// The edges that an expression's own rule gives.
    pub fn edges_of(&self, expr: ExprId) -> &[EdgeId] {
        self.edges_of.of(expr)
    }

    pub fn origin(&self, edge: EdgeId) -> ExprId {
        self.untyped.origins[edge]
    }

    pub fn purpose(&self, edge: EdgeId) -> Purpose {
        let (Edge { from, to, .. }, constants) = (self.edges[edge], self.program.labels.len());
        if from.index() < constants {
            Purpose::Makes(label_of(from))
        } else if to.index() < constants {
            Purpose::Consumes(label_of(to))
        } else {
            Purpose::Passes
        }
    }

    /// The expression whose value is at a point, if that is what the point is.
    pub fn expr_at(&self, point: NodeId) -> Option<ExprId> {
        if let Point::Value(expr) = self.untyped.points[point] { Some(expr) } else { None }
    }

    pub fn is_variable(&self, point: NodeId) -> bool {
        matches!(self.untyped.points[point], Point::Variable(_))
    }

    /// For each piece of each arm's pattern, the edge by which it looks at a value, if it does.
    pub fn looks(&self, expr: ExprId, arms: &[MatchArm]) -> Vec<Vec<Option<EdgeId>>> {
        let consumes = |&edge: &EdgeId| matches!(self.purpose(edge), Purpose::Consumes(_));
        let mut edges = self.edges_of(expr).iter().copied().filter(consumes);
        let of_arm = |arm: &MatchArm| {
            // A pattern gets its edges from the top down, which is from its last piece.
            let pieces = arm.pattern.iter().rev();
            let mut looks: Vec<_> =
                pieces.map(|piece| piece.kind.inspects().then(|| edges.next())?).collect();
            looks.reverse();
            looks
        };
        arms.iter().map(of_arm).collect()
    }

    /// For each expression, the number of functions around it.
    pub fn depths(&self) -> IndexVec<ExprId, u32> {
        let mut depths = index_vec![0; self.program.exprs.len()];
        for (id, expr) in self.program.exprs.iter_enumerated().rev() {
            let inside = depths[id] + u32::from(matches!(expr.kind, ExprKind::Lam { .. }));
            expr.kind.children().into_iter().for_each(|child| depths[child] = inside);
        }
        depths
    }
}
