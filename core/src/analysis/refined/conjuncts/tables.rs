//! A recursion can wrap a closure in another without end. So a closure that would hold a function of its
//! own `\` becomes a *table*: what it gives, and the flows that it has, for each argument that any table
//! of that `\` is asked. Tables are finite, and equal if their functions cannot be told apart.
//!
//! A table's rows are worked out before anyone calls it, so their flows count only when someone does.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::types::{Alternative, Flow, FlowSet, Type};
use crate::analysis::refined::draft::Draft;
use crate::analysis::refined::memo::EntryId;
use crate::constraints::label_of;
use crate::graph::EdgeId;
use crate::interner::Interner;
use crate::syntax::ExprId;

/// A row of a table.
type Row = (Alternative, Type);

pub struct Tables {
    /// The columns of each function's tables.
    pub asked: FxHashMap<ExprId, IndexSet<Type, FxBuildHasher>>,
    /// The first closure of each function. Nothing older can hold one.
    pub firsts: FxHashMap<ExprId, Alternative>,
    /// The functions whose closures were found holding a table, inside an argument of a table.
    pub in_arguments: FxHashSet<ExprId>,
    pub becomes_table: FxHashMap<Alternative, bool>,
    pub is_outdated: bool,
    pub flow_sets: Interner<FlowSet, Arc<[Flow]>>,
    /// What each evaluation did, from which the graph of those that count is put together.
    edges: FxHashMap<EntryId, Vec<EdgeId>>,
    calls: FxHashMap<EntryId, Vec<EntryId>>,
    pub rows_used: FxHashMap<EntryId, Vec<Row>>,
    pub entries_of_row: FxHashMap<Row, Vec<EntryId>>,
}

impl Tables {
    pub fn new() -> Tables {
        let (asked, firsts, in_arguments, becomes_table) = Default::default();
        let (edges, calls, rows_used, entries_of_row) = Default::default();
        Tables {
            asked,
            firsts,
            in_arguments,
            becomes_table,
            is_outdated: false,
            flow_sets: Interner::starting_with(Arc::new([]) as Arc<[Flow]>),
            edges,
            calls,
            rows_used,
            entries_of_row,
        }
    }

    /// Whether the evaluation that has just ended must be done again. If so, forgets it.
    pub fn start_again(&mut self) -> bool {
        if self.is_outdated {
            (self.edges, self.calls, self.rows_used, self.entries_of_row) = Default::default();
            self.becomes_table.clear();
        }
        std::mem::take(&mut self.is_outdated)
    }

    pub fn note_call(&mut self, caller: EntryId, callee: EntryId) {
        if !self.asked.is_empty() {
            self.calls.entry(caller).or_default().push(callee);
        }
    }

    pub fn note_evaluation(
        &mut self,
        entry: EntryId,
        edges: Vec<EdgeId>,
        flows: FxHashSet<Flow>,
    ) -> FlowSet {
        self.edges.entry(entry).or_default().extend(edges);
        let mut flows = Vec::from_iter(flows);
        flows.sort_unstable();
        self.flow_sets.intern(flows.into())
    }

    /// The edges of the evaluations that the program's own leads to. Its flows are `flows`.
    pub fn real_edges(&self, draft: &Draft, flows: FlowSet) -> Vec<EdgeId> {
        let (mut pending, mut edges) = (vec![EntryId::new(0)], Vec::new());
        let (mut seen, mut seen_rows) = (FxHashSet::default(), FxHashSet::default());
        while let Some(entry) = pending.pop() {
            if seen.insert(entry) {
                edges.extend(self.edges.get(&entry).into_iter().flatten());
                pending.extend(self.calls.get(&entry).into_iter().flatten());
                let rows = self.rows_used.get(&entry).into_iter().flatten();
                pending.extend(
                    rows.filter(|&&row| seen_rows.insert(row))
                        .flat_map(|row| &self.entries_of_row[row]),
                );
            }
        }
        // A row may have been worked out for a closure that later turned out to do more.
        edges.retain(|&edge: &EdgeId| {
            let [from, to] =
                [draft.edges[edge].from, draft.edges[edge].to].map(|it| draft.versions[it]);
            let flow =
                from.value().filter(|_| to.value().is_none()).map(|it| (it, label_of(to.point)));
            flow.is_none_or(|flow| self.flow_sets[flows].binary_search(&flow).is_ok())
        });
        edges
    }
}
