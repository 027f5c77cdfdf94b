//! The graph of versions, while it grows.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::contexts::ContextId;
use super::record::{Event, Ground, Share, Version};
use crate::constraints::constant;
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, NodeId};
use crate::limits::{self, Budget};
use crate::syntax::{ExprId, LabelId, Program};

/// Units of work for one look into a hash table.
pub const LOOKUP: usize = 16;

/// A point in a context.
pub type Spot = (NodeId, ContextId);

pub struct Draft {
    pub versions: IndexVec<NodeId, Version>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub grounds: IndexVec<EdgeId, Ground>,
    pub events: Vec<(usize, Event)>,
    pub is_reached: IndexVec<ExprId, bool>,
    /// If it is there, each edge that is asked for is noted in it, new or not.
    pub log: Option<Vec<EdgeId>>,
    known_versions: FxHashMap<Version, NodeId>,
    known_edges: FxHashMap<(NodeId, NodeId), EdgeId>,
    /// Work that the budget has not been told of.
    pub work: usize,
}

impl Draft {
    pub fn new(program: &Program) -> Draft {
        let version = |label| Version::whole(constant(label), ContextId::TOP);
        Draft {
            versions: program.labels.indices().map(version).collect(),
            edges: IndexVec::new(),
            grounds: IndexVec::new(),
            events: Vec::new(),
            is_reached: index_vec![false; program.exprs.len()],
            log: None,
            known_versions: FxHashMap::default(),
            known_edges: FxHashMap::default(),
            work: 0,
        }
    }

    /// Spends the work done since the last call.
    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        if self.versions.len().max(self.edges.len()) > limits::LABELS {
            let what = "labels or constraints";
            return Err(limits::exceeded(Default::default(), limits::LABELS, what));
        }
        budget.spend(std::mem::take(&mut self.work))
    }

    pub fn note(&mut self, event: Event) {
        self.events.push((self.edges.len(), event));
    }

    /// The edge, and whether it is new.
    pub fn edge(&mut self, from: NodeId, to: NodeId, ground: Ground) -> (EdgeId, bool) {
        self.work += LOOKUP;
        let next = self.edges.next_idx();
        let edge = *self.known_edges.entry((from, to)).or_insert(next);
        if edge == next {
            self.work += LOOKUP;
            self.edges.push(Edge { from, to, kind: EdgeKind::Plain });
            self.grounds.push(ground);
        }
        if let Some(log) = &mut self.log {
            log.push(edge);
        }
        (edge, edge == next)
    }
}

/// For the analyses that work the values out first, and then record where each one went. A value has
/// versions of its own, so no path is there that it did not take.
impl Draft {
    fn version(&mut self, (point, context): Spot, value: LabelId) -> (NodeId, bool) {
        self.work += LOOKUP;
        let version = Version { point, context, share: Share::Value(value) };
        let next = self.versions.next_idx();
        let node = *self.known_versions.entry(version).or_insert(next);
        if node == next {
            self.versions.push(version);
        }
        (node, node == next)
    }

    /// The version that a value is read from. If no edge brought it there, a type gathered it.
    fn source(&mut self, spot: Spot, value: LabelId) -> NodeId {
        let (node, is_new) = self.version(spot, value);
        if is_new {
            self.edge(constant(value), node, Ground::Gathered(value));
        }
        node
    }

    pub fn make(&mut self, value: LabelId, to: Spot, origin: ExprId) {
        let to = self.version(to, value).0;
        self.edge(constant(value), to, Ground::Given(origin));
    }

    pub fn pass(&mut self, values: &[LabelId], from: Spot, to: Spot, ground: Ground) {
        for &value in values.iter().filter(|_| from != to) {
            let (from, to) = (self.source(from, value), self.version(to, value).0);
            self.edge(from, to, ground);
        }
    }

    pub fn consume(&mut self, value: LabelId, from: Spot, by: LabelId, origin: ExprId) -> EdgeId {
        let from = self.source(from, value);
        self.edge(from, constant(by), Ground::Given(origin)).0
    }

    /// The ground of the edges that `rule` adds, since `value` gets to the destructor `by`.
    pub fn firing(
        &mut self,
        rule: ClosingRule,
        (value, from): (LabelId, Spot),
        (by, origin): (LabelId, ExprId),
    ) -> Ground {
        Ground::Fired { rule, constructor: value, used: self.consume(value, from, by, origin) }
    }

    /// The same with only the `wanted` edges, and those that first brought their values.
    pub fn cut_to(self, program: &Program, mut wanted: Vec<EdgeId>) -> Draft {
        let mut first_in: IndexVec<NodeId, Option<EdgeId>> = index_vec![None; self.versions.len()];
        for (id, edge) in self.edges.iter_enumerated().rev() {
            first_in[edge.to] = Some(id);
        }
        let mut is_kept: IndexVec<EdgeId, bool> = index_vec![false; self.edges.len()];
        while let Some(edge) = wanted.pop() {
            if !std::mem::replace(&mut is_kept[edge], true) {
                wanted.extend(first_in[self.edges[edge].from]);
            }
        }
        let mut cut = Draft { is_reached: self.is_reached, ..Draft::new(program) };
        let mut moved: IndexVec<EdgeId, Option<EdgeId>> = index_vec![None; self.edges.len()];
        let mut events = self.events.into_iter().peekable();
        for (id, edge) in self.edges.iter_enumerated().filter(|(id, _)| is_kept[*id]) {
            while let Some((_, event)) = events.next_if(|(after, _)| *after <= id.index()) {
                cut.note(event);
            }
            let [from, to] = [edge.from, edge.to].map(|end| match self.versions[end] {
                Version { point, context, share: Share::Value(value) } => {
                    cut.version((point, context), value).0
                }
                Version { share: Share::All | Share::Position(_), .. } => end,
            });
            let ground = match self.grounds[id] {
                Ground::Fired { rule, constructor, used } => match moved[used] {
                    Some(used) => Ground::Fired { rule, constructor, used },
                    None => Ground::Gathered(self.versions[edge.to].value().unwrap_or(constructor)),
                },
                ground @ (Ground::Given(_) | Ground::Gathered(_)) => ground,
            };
            moved[id] = Some(cut.edge(from, to, ground).0);
        }
        events.for_each(|(_, event)| cut.note(event));
        cut
    }
}
