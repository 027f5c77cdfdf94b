//! Closure analysis (Mossin, section 4.1): a graph with one node for each expression and variable,
//! closed by a rule for each way a constructor can meet a destructor.

mod given;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::closed::{Cause, Closed, Constants};
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, Graph, NodeId};
use crate::ids::Few;
use crate::limits::Budget;
use crate::solver::{self, Record};
use crate::syntax::{BinderId, ExprId, LabelId, MakerId, Side};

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
pub enum Action {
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
    CaseSum([Option<NodeId>; 2]),
    Cons([NodeId; 2]),
    CaseList([NodeId; 2]),
    Pack(NodeId),
    Unpack(NodeId),
    Ref(NodeId),
    Read(NodeId),
    Write(NodeId),
    /// The fields of a constructor, or without one those of a record that is not declared. They go
    /// by their numbers, or by numbers for their names, and are in that order.
    Make(Option<MakerId>, Box<[(u32, NodeId)]>),
    Take(Option<MakerId>, Box<[(u32, NodeId)]>),
    /// A comparison, which looks at the parts too.
    Inspect(NodeId),
}

impl Action {
    /// The nodes of a value's parts.
    pub fn parts(&self) -> Few<NodeId> {
        use Action::*;
        match self {
            Tuple(parts) => Few::from_slice(parts),
            Cons(parts) => Few::from_slice(parts),
            Inject(_, part) | Pack(part) | Ref(part) => smallvec![*part],
            Make(_, parts) => parts.iter().map(|part| part.1).collect(),
            Inert
            | Function { .. }
            | Call { .. }
            | Project(_)
            | CaseSum(_)
            | CaseList(_)
            | Unpack(_)
            | Read(_)
            | Write(_)
            | Take(..)
            | Inspect(_) => smallvec![],
        }
    }
}

pub struct Untyped {
    pub points: IndexVec<NodeId, Point>,
    /// The expression that each given edge comes from.
    pub origins: IndexVec<EdgeId, ExprId>,
    first_value: usize,
    first_variable: usize,
    /// What the given edges that leave a constructor or enter a destructor do. One label may stand on
    /// several forms, so they are told apart by their edges.
    actions: FxHashMap<EdgeId, Action>,
}

/// Where an edge leads, and if a destructor there takes values apart, the edge.
type EdgeEnd = (NodeId, Option<EdgeId>);

/// A rule, and the edges that it adds.
pub type Firing = (ClosingRule, Few<(NodeId, NodeId)>);

/// The closing rules. A value of the wrong kind fires none.
pub fn fire(constructor: &Action, destructor: &Action) -> Option<Firing> {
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
            (ClosingRule::Sum, smallvec![(value, arms[side as usize]?)])
        }
        (&Cons(parts), &CaseList(targets)) => {
            (ClosingRule::List, parts.into_iter().zip(targets).collect())
        }
        (&Pack(value), &Unpack(target)) => (ClosingRule::Package, smallvec![(value, target)]),
        (&Ref(contents), &Read(result)) => (ClosingRule::Read, smallvec![(contents, result)]),
        (&Ref(contents), &Write(value)) => (ClosingRule::Write, smallvec![(value, contents)]),
        (Make(made, parts), Take(wanted, targets)) if made == wanted => {
            let part = |key: u32| parts.binary_search_by_key(&key, |part| part.0).ok();
            let taken = targets.iter().filter_map(|&(key, to)| Some((parts[part(key)?].1, to)));
            (ClosingRule::Parts, taken.collect())
        }
        (value, &Inspect(inside)) => {
            (ClosingRule::Parts, value.parts().into_iter().map(|part| (part, inside)).collect())
        }
        (
            Function { .. } | Tuple(_) | Inject(..) | Cons(_) | Pack(_) | Ref(_) | Make(..) | Inert,
            _,
        )
        | (
            Call { .. } | Project(_) | CaseSum(_) | CaseList(_) | Unpack(_) | Read(_) | Write(_),
            _,
        )
        | (Take(..) | Inspect(_), _) => return None,
    })
}

impl Untyped {
    pub fn value(&self, expr: ExprId) -> NodeId {
        NodeId::new(self.first_value + expr.index())
    }

    pub fn variable(&self, binder: BinderId) -> NodeId {
        NodeId::new(self.first_variable + binder.index())
    }

    /// What a given edge does, if it leaves a constructor or enters a destructor.
    pub fn action(&self, edge: EdgeId) -> &Action {
        self.actions.get(&edge).unwrap_or(&Action::Inert)
    }

    /// Carries each constructor that has parts along the edges, firing a rule wherever one meets a
    /// destructor. The flows are then plain paths.
    #[inline(never)]
    pub fn close(
        &self,
        graph: &Graph,
        constants: &Constants,
        record: Record,
        budget: &mut Budget,
    ) -> Result<Closed, Fault> {
        let mut closed = Closed::default();
        let mut successors: IndexVec<NodeId, Vec<EdgeEnd>> =
            index_vec![Vec::new(); graph.node_count()];
        let mut values: IndexVec<NodeId, Vec<EdgeId>> = index_vec![Vec::new(); graph.node_count()];
        let mut edges = FxHashSet::default();
        let mut arrived = FxHashSet::default();
        // A value goes by the edge that leaves its constructor.
        let mut pending = std::collections::VecDeque::new();
        for (id, &Edge { from, to, .. }) in graph.edges.iter_enumerated() {
            let (acts, is_made) = (self.actions.contains_key(&id), from.index() < self.first_value);
            successors[from].push((to, (acts && !is_made).then_some(id)));
            edges.insert((from, to));
            pending.extend((acts && is_made).then_some((id, (to, None))));
        }
        while let Some((value, (node, used))) = pending.pop_front() {
            if !arrived.insert((value, node, used)) {
                continue;
            }
            // Each arrival is a hash lookup, worth many plain steps.
            budget.spend(16 * successors[node].len().max(1))?;
            values[node].push(value);
            pending.extend(successors[node].iter().map(|&next| (value, next)));
            let Some((rule, added)) =
                used.and_then(|used| fire(&self.actions[&value], &self.actions[&used]))
            else {
                continue;
            };
            let constructor = graph.edges[value].from;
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
                successors[from].push((to, None));
                pending.extend(values[from].iter().map(|&value| (value, (to, None))));
            }
        }
        let Constants { constructors, destructors } = constants;
        closed.flows = solver::flows(graph, &closed.derived, constructors, destructors, budget)?;
        Ok(closed)
    }
}
