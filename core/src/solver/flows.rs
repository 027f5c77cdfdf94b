//! Which constructors reach which destructors.
//!
//! Constants have every self-loop. So a path between two of them may leave closes unmatched, which
//! the first one's loops open, and then opens, which the last one's loops close.

use index_vec::{IndexVec, index_vec};

use super::solution::{Summary, node_count, size};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Edge, EdgeKind, Graph, NodeId};
use crate::limits::Budget;
use crate::reach::Reach;

/// The sorted pairs (source, sink) joined by unmatched closes and then unmatched opens, with
/// matched paths between them. Sources are distinct and have no edges in; sinks have none out.
pub fn flows(
    graph: &Graph,
    summaries: &[Summary],
    sources: &[NodeId],
    sinks: &[NodeId],
    budget: &mut Budget,
) -> Result<Vec<(NodeId, NodeId)>, Fault> {
    sinks_reached(graph, summaries, sources, sinks, budget)?.pairs(sources, budget)
}

/// How many [`flows`] there are, unless it is more than `at_most`. Lists none of them.
pub fn count_flows(
    graph: &Graph,
    summaries: &[Summary],
    sources: &[NodeId],
    sinks: &[NodeId],
    at_most: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Fault> {
    let reach = sinks_reached(graph, summaries, sources, sinks, budget)?;
    Ok(reach.count_pairs(sources, at_most))
}

fn sinks_reached(
    graph: &Graph,
    summaries: &[Summary],
    sources: &[NodeId],
    sinks: &[NodeId],
    budget: &mut Budget,
) -> Result<Reach, Fault> {
    let nodes = node_count(graph, summaries);
    budget.spend(size(graph) + 2 * summaries.len())?;
    let mut is_sink: IndexVec<NodeId, bool> = index_vec![false; nodes];
    sinks.iter().for_each(|&sink| is_sink[sink] = true);

    // Walk two copies of the graph. An open leads to the second, which has no closes.
    let opened = |node: NodeId| if is_sink[node] { node } else { node + nodes };
    let derived = summaries.iter().map(|&Summary { from, to }| (from, to, EdgeKind::Plain));
    let given = graph.edges.iter().map(|&Edge { from, to, kind }| (from, to, kind));
    let steps = given.chain(derived).flat_map(|(from, to, kind)| match kind {
        EdgeKind::Plain => [Some((from, to)), Some((opened(from), opened(to)))],
        EdgeKind::Open(_) => [Some((from, opened(to))), Some((opened(from), opened(to)))],
        EdgeKind::Close(_) => [Some((from, to)), None],
    });
    let next = Adjacency::new(2 * nodes, steps.flatten());
    let is_target = |node| is_sink.get(node) == Some(&true);
    Reach::new(&next, sources.iter().copied(), is_target, budget)
}
