//! The program and its flow graph, cut into the pieces that [`instances`](super::instances) copies.

use index_vec::{IndexVec, index_vec};

use super::subject::Subject;
use crate::constraints::{Owner, Quantifier};
use crate::graph::{EdgeId, EdgeKind, NodeId, SiteId};
use crate::ids::index_type;
use crate::syntax::{BinderId, ExprId, Order};

index_type! {
    /// Code that runs apart from the code around it: the whole program, or the body of a function,
    /// a `fork`, a polymorphic definition or a loop, or an arm that another may give way to. Outer bodies have smaller indices.
    BodyId
}

pub struct Body {
    pub root: ExprId,
    pub parent: Option<BodyId>,
    /// The innermost polymorphic definition, itself included, or else the program.
    pub unit: BodyId,
    /// Its position among that unit's bodies.
    pub slot: usize,
    /// The `for` whose body it is.
    pub repeated_by: Option<ExprId>,
    /// Empty unless it is a unit.
    pub contents: Unit,
}

/// What is copied together: a polymorphic definition without the definitions inside it.
#[derive(Default)]
pub struct Unit {
    pub bodies: Vec<BodyId>,
    pub exprs: Vec<ExprId>,
    pub nodes: Vec<NodeId>,
    /// The constraints between label variables. Those of a use belong to the user.
    pub edges: Vec<EdgeId>,
    pub uses: Vec<SiteId>,
}

impl Unit {
    pub fn size(&self) -> usize {
        self.exprs.len() + self.nodes.len()
    }
}

/// Where a label variable belongs.
#[derive(Clone, Copy)]
pub struct Home {
    pub body: BodyId,
    /// Its position among the unit's nodes.
    pub slot: usize,
    /// Whether it is part of the type that the uses of a definition instantiate.
    pub in_scheme: bool,
}

pub struct Bodies {
    pub all: IndexVec<BodyId, Body>,
    pub of_expr: IndexVec<ExprId, BodyId>,
    /// The entries for constants mean nothing.
    pub of_node: IndexVec<NodeId, Home>,
}

impl Bodies {
    pub fn new(subject: Subject) -> Bodies {
        let mut bodies = Bodies {
            all: IndexVec::new(),
            of_expr: index_vec![BodyId::new(0); subject.program.exprs.len()],
            of_node: IndexVec::new(),
        };
        bodies.sort_expressions(subject);
        bodies.sort_nodes(subject);
        bodies.sort_edges(subject);
        bodies
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.all.iter().map(|body| &body.contents)
    }

    /// The definition that a use instantiates.
    pub fn used_at(&self, subject: Subject, site: SiteId) -> BodyId {
        let definition = subject.constraints.instantiated(site).expect("a use has a definition");
        self.of_expr[subject.constraints.definitions[definition].body]
    }

    fn unit_around(&mut self, body: BodyId) -> &mut Unit {
        let unit = self.all[body].unit;
        &mut self.all[unit].contents
    }

    fn open(&mut self, root: ExprId, parent: Option<BodyId>, is_unit: bool) -> BodyId {
        let id = self.all.next_idx();
        let unit = parent.filter(|_| !is_unit).map_or(id, |parent| self.all[parent].unit);
        self.all.push(Body {
            root,
            parent,
            unit,
            slot: 0,
            repeated_by: None,
            contents: Unit::default(),
        });
        self.all[id].slot = self.unit_around(id).bodies.len();
        self.unit_around(id).bodies.push(id);
        id
    }

    fn sort_expressions(&mut self, Subject { program, constraints, .. }: Subject) {
        let mut is_unit: IndexVec<ExprId, bool> = index_vec![false; program.exprs.len()];
        constraints.definitions.iter().for_each(|it| is_unit[it.body] = it.generalised);
        self.open(program.root(), None, true);
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            let here = self.of_expr[id];
            self.unit_around(here).exprs.push(id);
            let delays = expr.kind.order() == Order::Delayed;
            let children = expr.kind.children();
            let first_reentered = children.len() - expr.kind.reentered().len();
            for (index, child) in children.into_iter().enumerate() {
                let apart = delays || is_unit[child] || index >= first_reentered;
                self.of_expr[child] =
                    if apart { self.open(child, Some(here), is_unit[child]) } else { here };
                if apart && expr.kind.order() == Order::Repeating {
                    self.all[self.of_expr[child]].repeated_by = Some(id);
                }
            }
        }
        self.all.iter_mut().for_each(|body| body.contents.exprs.reverse());
    }

    fn sort_nodes(&mut self, Subject { program, constraints, .. }: Subject) {
        let outside = Home { body: BodyId::new(0), slot: 0, in_scheme: false };
        let mut of_binder: IndexVec<BinderId, Home> = index_vec![outside; program.binders.len()];
        for (binder, scope) in program.exprs.iter().flat_map(|expr| expr.kind.bindings()) {
            of_binder[binder].body = self.of_expr[scope];
        }
        for definition in constraints.definitions.iter().filter(|it| it.generalised) {
            let body = self.of_expr[definition.body];
            of_binder[definition.binder] = Home { body, slot: 0, in_scheme: true };
        }
        self.of_node = index_vec![outside; constraints.node_count()];
        for node in constraints.nodes() {
            let Some(variable) = constraints.variable(node) else { continue };
            let home = match constraints.fresh[variable.within].1 {
                Owner::Variable(binder) => of_binder[binder],
                Owner::Expr(expr) | Owner::Opened(expr) | Owner::UnpackResult(expr) => {
                    Home { body: self.of_expr[expr], ..outside }
                }
            };
            self.of_node[node] = Home { slot: self.unit_around(home.body).nodes.len(), ..home };
            self.unit_around(home.body).nodes.push(node);
        }
    }

    fn sort_edges(&mut self, Subject { constraints, .. }: Subject) {
        for (id, site) in constraints.sites.iter_enumerated() {
            if let Quantifier::Universal(_) = site.quantifier {
                self.unit_around(self.of_expr[site.expr]).uses.push(id);
            }
        }
        for (id, edge) in constraints.all.iter_enumerated() {
            if constraints.variable(edge.from).and(constraints.variable(edge.to)).is_none() {
                continue;
            }
            let body = match edge.kind {
                EdgeKind::Open(_) | EdgeKind::Close(_) => self.of_expr[edge.origin],
                // One end's unit is inside the other's.
                EdgeKind::Plain => {
                    let unit = |node: NodeId| self.all[self.of_node[node].body].unit;
                    unit(edge.from).max(unit(edge.to))
                }
            };
            self.unit_around(body).edges.push(id);
        }
    }
}
