//! What the solver derives, and the closed graph as plain successors.

use crate::graph::{Adjacency, EdgeKind, Graph, NodeId, SiteId};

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
    /// Each is a use of Match on the graph's own nodes, so there are no junctions.
    Reasons,
    /// Far fewer, where there are many self-loops. An edge between a junction and one of its stops
    /// has the reason of the search that made the junction.
    ReasonsWithJunctions,
}

/// A closed graph: its matched paths are the paths along plain edges and summaries.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// Distinct, and none from a node to itself. With [`Record::Reasons`], each follows by Match
    /// from the ones before it. Without, some may end at [`junctions`](super::junctions).
    pub summaries: Vec<Summary>,
    /// One for each summary, or none with [`Record::Nothing`].
    pub reasons: Vec<Reason>,
}

/// Where one plain edge or one summary leads from each node.
pub fn matched_successors(graph: &Graph, summaries: &[Summary]) -> Adjacency<NodeId> {
    let derived = summaries.iter().map(|summary| (summary.from, summary.to));
    Adjacency::new(node_count(graph, summaries), plain_edges(graph).chain(derived))
}

/// The graph's nodes and the junctions.
pub fn node_count(graph: &Graph, summaries: &[Summary]) -> usize {
    let ends = summaries.iter().map(|summary| summary.from.max(summary.to).index() + 1);
    ends.fold(graph.node_count(), usize::max)
}

pub fn plain_edges(graph: &Graph) -> impl Iterator<Item = (NodeId, NodeId)> + Clone {
    let plain = graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Plain);
    plain.map(|edge| (edge.from, edge.to))
}

/// The work of setting up to walk the graph.
pub fn size(graph: &Graph) -> usize {
    2 * (graph.node_count() + graph.edges.len())
}
