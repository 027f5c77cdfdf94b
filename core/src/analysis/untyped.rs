//! Closure analysis (Mossin, section 4.1): a graph with one node for each expression and variable,
//! closed by a rule for each way a constructor can meet a destructor.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::closed::{Cause, Closed, Constants};
use crate::constraints::constant;
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, Graph, NodeId, Scope};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::solver::{self, Record};
use crate::syntax::{
    BinderId, ExprId, ExprKind, LabelId, Order, PairPattern, Pattern, Program, Side,
};

/// What a node of the untyped graph stands for.
#[derive(Clone, Copy)]
pub enum Point {
    Constant(LabelId),
    Value(ExprId),
    Variable(BinderId),
    /// What is inside the reference that this expression makes, or the package that it opens.
    Contents(ExprId),
}

/// What a constant does, and the nodes that a closing rule will connect.
#[derive(Clone)]
enum Action {
    /// It has no parts, or takes none out.
    Inert,
    Function {
        param: NodeId,
        body: NodeId,
    },
    Call {
        argument: NodeId,
        result: NodeId,
    },
    Tuple(Box<[NodeId]>),
    Project(Box<[Option<NodeId>]>),
    Inject(Side, NodeId),
    CaseSum(Box<[NodeId]>),
    Cons([NodeId; 2]),
    CaseList([NodeId; 2]),
    Pack(NodeId),
    Unpack(NodeId),
    Ref(NodeId),
    Read(NodeId),
    Write(NodeId),
}

pub struct Untyped {
    pub points: IndexVec<NodeId, Point>,
    /// The expression that each given edge comes from.
    pub origins: IndexVec<EdgeId, ExprId>,
    first_value: usize,
    first_variable: usize,
    actions: Vec<Action>,
}

/// A rule, and the edges that it adds.
type Firing = (ClosingRule, Few<(NodeId, NodeId)>);

/// The closing rules. A value of the wrong kind fires none.
fn fire(constructor: &Action, destructor: &Action) -> Option<Firing> {
    use Action::*;
    Some(match (constructor, destructor) {
        (&Function { param, body }, &Call { argument, result }) => {
            (ClosingRule::Call, smallvec![(argument, param), (body, result)])
        }
        (Tuple(parts), Project(targets)) if parts.len() == targets.len() => {
            let wanted = parts.iter().zip(targets).filter_map(|(&part, &to)| Some((part, to?)));
            (ClosingRule::Pair, wanted.collect())
        }
        (&Inject(side, value), CaseSum(arms)) => {
            (ClosingRule::Sum, smallvec![(value, arms[side as usize])])
        }
        (&Cons(parts), &CaseList(targets)) => {
            (ClosingRule::List, parts.into_iter().zip(targets).collect())
        }
        (&Pack(value), &Unpack(target)) => (ClosingRule::Package, smallvec![(value, target)]),
        (&Ref(contents), &Read(result)) => (ClosingRule::Read, smallvec![(contents, result)]),
        (&Ref(contents), &Write(value)) => (ClosingRule::Write, smallvec![(value, contents)]),
        (Function { .. } | Tuple(_) | Inject(..) | Cons(_) | Pack(_) | Ref(_) | Inert, _)
        | (
            Call { .. } | Project(_) | CaseSum(_) | CaseList(_) | Unpack(_) | Read(_) | Write(_),
            _,
        ) => {
            return None;
        }
    })
}

/// The graph before any closing rule, under construction.
struct PreFlow {
    model: Untyped,
    graph: Graph,
    origin: ExprId,
}

impl Untyped {
    pub fn new(program: &Program) -> Result<(Untyped, Graph), Fault> {
        let points = (program.labels.indices().map(Point::Constant))
            .chain(program.exprs.indices().map(Point::Value))
            .chain(program.binders.indices().map(Point::Variable));
        let model = Untyped {
            points: points.collect(),
            origins: IndexVec::new(),
            first_value: program.labels.len(),
            first_variable: program.labels.len() + program.exprs.len(),
            actions: vec![Action::Inert; program.labels.len()],
        };
        if model.points.len() > limits::LABELS {
            return Err(limits::exceeded(Default::default(), limits::LABELS, "labels"));
        }
        let mut pre = PreFlow { model, graph: Graph::default(), origin: program.root() };
        for (id, expr) in program.exprs.iter_enumerated() {
            pre.origin = id;
            pre.rule(&expr.kind);
        }
        pre.graph.scopes = index_vec![Scope::default(); pre.model.points.len()];
        Ok((pre.model, pre.graph))
    }

    pub fn value(&self, expr: ExprId) -> NodeId {
        NodeId::new(self.first_value + expr.index())
    }

    pub fn variable(&self, binder: BinderId) -> NodeId {
        NodeId::new(self.first_variable + binder.index())
    }

    /// Carries each constructor that has parts along the edges, firing a rule wherever one meets a
    /// destructor. The flows are then plain paths.
    pub fn close(
        &self,
        graph: &Graph,
        constants: &Constants,
        record: Record,
        budget: &mut Budget,
    ) -> Result<Closed, Fault> {
        let mut closed = Closed::default();
        let mut successors: IndexVec<NodeId, Vec<NodeId>> =
            index_vec![Vec::new(); graph.node_count()];
        let mut values = successors.clone();
        let mut edges = FxHashSet::default();
        let mut arrived = FxHashSet::default();
        let mut pending = std::collections::VecDeque::new();
        for &Edge { from, to, .. } in &graph.edges {
            successors[from].push(to);
            edges.insert((from, to));
            if self.actions.get(from.index()).is_some_and(|action| !matches!(action, Action::Inert))
            {
                pending.push_back((from, to));
            }
        }
        while let Some((constructor, node)) = pending.pop_front() {
            if !arrived.insert((constructor, node)) {
                continue;
            }
            // Each arrival is a hash lookup, worth many plain steps.
            budget.spend(16 * successors[node].len().max(1))?;
            values[node].push(constructor);
            pending.extend(successors[node].iter().map(|&next| (constructor, next)));
            let Some(action) = self.actions.get(node.index()) else { continue };
            let Some((rule, added)) = fire(&self.actions[constructor.index()], action) else {
                continue;
            };
            for (from, to) in
                added.into_iter().filter(|&edge| edge.0 != edge.1 && edges.insert(edge))
            {
                budget.spend(16 * (1 + values[from].len()))?;
                closed.derive(
                    from,
                    to,
                    Cause::Closing { rule, constructor, destructor: node },
                    record,
                )?;
                successors[from].push(to);
                pending.extend(values[from].iter().map(|&value| (value, to)));
            }
        }
        let Constants { constructors, destructors } = constants;
        closed.flows = solver::flows(graph, &closed.derived, constructors, destructors, budget)?;
        Ok(closed)
    }
}

impl PreFlow {
    fn rule(&mut self, kind: &ExprKind) {
        use ExprKind as E;
        let (first_value, first_variable) = (self.model.first_value, self.model.first_variable);
        let value = |expr: ExprId| NodeId::new(first_value + expr.index());
        let variable = |binder: BinderId| NodeId::new(first_variable + binder.index());
        let project = |pattern: PairPattern| {
            Action::Project([pattern.left, pattern.right].map(variable).map(Some).into())
        };
        let here = value(self.origin);
        match *kind {
            E::Literal { label, .. } | E::Nil { label } | E::NewLock { label } => {
                self.construct(label, Action::Inert)
            }
            E::Var { binder, .. } => self.edge(variable(binder), here),
            E::Lam { label, param, body } => {
                self.construct(
                    label,
                    Action::Function { param: variable(param), body: value(body) },
                );
            }
            E::App { label, function, argument } => {
                self.destruct(
                    value(function),
                    label,
                    Action::Call { argument: value(argument), result: here },
                );
            }
            E::Arith { label, result, left, right, .. } => {
                self.destruct(value(left), label, Action::Inert);
                self.destruct(value(right), label, Action::Inert);
                self.construct(result, Action::Inert);
            }
            E::If { label, condition, .. } => self.destruct(value(condition), label, Action::Inert),
            E::Tuple { label, ref parts } => {
                self.construct(label, Action::Tuple(parts.iter().copied().map(value).collect()))
            }
            E::Proj { label, side, pair } => {
                let targets = [Side::Left, Side::Right].map(|each| (each == side).then_some(here));
                self.destruct(value(pair), label, Action::Project(targets.into()));
            }
            E::Let { binder, value: source, .. } | E::Fix { binder, body: source, .. } => {
                self.edge(value(source), variable(binder));
            }
            E::LetPair { pattern, value: pair, .. } => {
                self.destruct(value(pair), pattern.label, project(pattern))
            }
            E::Pack { label, value: contents, .. } => {
                self.construct(label, Action::Pack(value(contents)))
            }
            E::Unpack { label, pattern: Pattern::Whole(binder), package, .. } => {
                self.destruct(value(package), label, Action::Unpack(variable(binder)));
            }
            E::Unpack { label, pattern: Pattern::Pair(pattern), package, .. } => {
                let contents = self.model.points.push(Point::Contents(self.origin));
                self.destruct(value(package), label, Action::Unpack(contents));
                self.destruct(contents, pattern.label, project(pattern));
            }
            E::Inject { label, side, value: contents } => {
                self.construct(label, Action::Inject(side, value(contents)))
            }
            E::CaseSum { label, subject, left, right } => {
                self.destruct(
                    value(subject),
                    label,
                    Action::CaseSum([left.binder, right.binder].map(variable).into()),
                );
            }
            E::Cons { label, head, tail } => {
                self.construct(label, Action::Cons([head, tail].map(value)))
            }
            E::CaseList { label, subject, head, tail, .. } => {
                self.destruct(value(subject), label, Action::CaseList([head, tail].map(variable)));
            }
            E::Ref { label, value: initial } => {
                let contents = self.model.points.push(Point::Contents(self.origin));
                self.edge(value(initial), contents);
                self.construct(label, Action::Ref(contents));
            }
            E::Deref { label, cell, .. } => self.destruct(value(cell), label, Action::Read(here)),
            E::Assign { label, cell, value: new, .. } => {
                self.destruct(value(cell), label, Action::Write(value(new)))
            }
            E::Acquire { label, lock } | E::Release { label, lock } => {
                self.destruct(value(lock), label, Action::Inert)
            }
            E::TypeDef { .. } | E::Fork { .. } | E::Seq { .. } => {}
        }
        if let E::Deref { guard: Some(guard), .. } | E::Assign { guard: Some(guard), .. } = *kind {
            self.destruct(value(guard.lock), guard.label, Action::Inert);
        }

        // The children whose value is the value of the whole.
        let first_result = match kind.order() {
            Order::Transparent => 0,
            Order::Branching | Order::Sequential => 1,
            Order::Strict | Order::Delayed => return,
        };
        kind.children()
            .into_iter()
            .skip(first_result)
            .for_each(|result| self.edge(value(result), here));
    }

    fn construct(&mut self, label: LabelId, action: Action) {
        self.model.actions[label.index()] = action;
        self.edge(constant(label), self.model.value(self.origin));
    }

    fn destruct(&mut self, subject: NodeId, label: LabelId, action: Action) {
        self.model.actions[label.index()] = action;
        self.edge(subject, constant(label));
    }

    fn edge(&mut self, from: NodeId, to: NodeId) {
        self.graph.edges.push(Edge { from, to, kind: EdgeKind::Plain });
        self.model.origins.push(self.origin);
    }
}
