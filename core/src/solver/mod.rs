//! CFL reachability: the closure of the report's figure 14, kept as summary edges.
//!
//! ```text
//! [Level]  a → b                         gives  a ~ b
//! [Trans]  a ~ b,  b ~ c                 gives  a ~ c
//! [Match]  a -(i→ b,  b ~ c,  c -)i→ d   gives  a ~ d
//! ```
//!
//! Only the conclusions of Match are stored, as *summaries*. Level and Trans are left to whoever
//! walks the graph: `a ~ b` exactly when plain edges and summaries lead from `a` to `b`.
//!
//! - `searches` says where to look for uses of Match, `worklist` looks, and `frontier` keeps its place.
//! - `junctions` keeps the summaries of many self-loops few.
//! - `flows` joins constructors to destructors, by plain reachability in the closed graph.

mod flows;
mod frontier;
mod junctions;
mod searches;
#[cfg(test)]
mod tests;
mod worklist;

pub use flows::{count_flows, flows};

use crate::diagnostic::Fault;
use crate::graph::{Adjacency, EdgeKind, Graph, NodeId, SiteId};
use crate::limits::Budget;
use crate::reach::Reach;

/// An edge derived by Match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Summary {
    pub from: NodeId,
    pub to: NodeId,
}

/// The premises of a summary: `from -(site→ entry ~ exit -)site→ to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason {
    pub site: SiteId,
    /// The summary's `from`, where the open bracket is a self-loop.
    pub entry: NodeId,
    /// The summary's `to`, where the close bracket is a self-loop.
    pub exit: NodeId,
}

/// What to keep beside the summaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    Nothing,
    Reasons,
}

/// A closed graph: its matched paths are the paths along plain edges and summaries.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// Distinct, and none from a node to itself. With [`Record::Reasons`], each follows by Match
    /// from the ones before it. Without, some may end at [`junctions`].
    pub summaries: Vec<Summary>,
    /// One for each summary, or none with [`Record::Nothing`].
    pub reasons: Vec<Reason>,
}

/// Closes the graph under Match.
pub fn solve(graph: &Graph, record: Record, budget: &mut Budget) -> Result<Solution, Fault> {
    budget.spend(size(graph))?;
    worklist::close(graph, record, budget)
}

/// What each node of a closed graph without self-loops reaches by matched paths.
pub fn matched_reach(
    graph: &Graph,
    summaries: &[Summary],
    budget: &mut Budget,
) -> Result<Reach, Fault> {
    let next = matched_successors(graph, summaries);
    // Starting where no edge enters leaves the most to the ranges of `Reach`, and least to its sets.
    let nodes = graph.scopes.indices();
    let mut is_entered = vec![false; graph.node_count()];
    next.all().iter().for_each(|to| is_entered[to.index()] = true);
    let roots = nodes.clone().filter(|node| !is_entered[node.index()]).chain(nodes);
    Reach::new(&next, roots, |_| true, budget)
}

/// Where one plain edge or one summary leads from each node.
fn matched_successors(graph: &Graph, summaries: &[Summary]) -> Adjacency<NodeId> {
    let derived = summaries.iter().map(|summary| (summary.from, summary.to));
    Adjacency::new(node_count(graph, summaries), plain_edges(graph).chain(derived))
}

/// The graph's nodes and the junctions.
pub fn node_count(graph: &Graph, summaries: &[Summary]) -> usize {
    let ends = summaries.iter().map(|summary| summary.from.max(summary.to).index() + 1);
    ends.fold(graph.node_count(), usize::max)
}

fn plain_edges(graph: &Graph) -> impl Iterator<Item = (NodeId, NodeId)> + Clone {
    let plain = graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Plain);
    plain.map(|edge| (edge.from, edge.to))
}

/// The work of setting up to walk the graph.
fn size(graph: &Graph) -> usize {
    2 * (graph.node_count() + graph.edges.len())
}
