//! CFL reachability: the closure of figure 14, kept as summary edges.

use rustc_hash::FxHashSet;

use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Edge, EdgeKind, Graph, NodeId, SiteId};
use crate::limits::{self, Budget};
use crate::source::Span;

/// An edge derived by Match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Summary {
    pub from: NodeId,
    pub to: NodeId,
}

/// The premises of a summary: `from -(site-> entry ~matched~> exit -)site-> to`.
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
    pub summaries: Vec<Summary>,
    /// One for each summary, or none with [`Record::Nothing`].
    pub reasons: Vec<Reason>,
}

/// Closes the graph under Match.
pub fn solve(graph: &Graph, record: Record, budget: &mut Budget) -> Result<Solution, Fault> {
    let nodes = graph.node_count();
    let mut next = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
    let mut closes = vec![Vec::new(); nodes];
    let mut searches = Vec::new();
    for &Edge { from, to, kind } in &graph.edges {
        match kind {
            EdgeKind::Plain => {
                next[0][from.index()].push(to);
                next[1][to.index()].push(from);
            }
            EdgeKind::Open(site) => searches.push((0, site, from, to)),
            EdgeKind::Close(site) => {
                closes[from.index()].push((site, to));
                if graph.homes[site].is_some() {
                    searches.push((1, site, to, from));
                }
            }
        }
    }
    let mut work: Vec<_> = searches.iter().map(|search| search.3).enumerate().rev().collect();
    let mut visitors = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
    let (mut seen, mut known) = (FxHashSet::default(), FxHashSet::default());
    let mut solution = Solution::default();
    let mut found = Vec::new();
    while let Some((search, node)) = work.pop() {
        budget.spend(4)?;
        if !seen.insert((search, node)) {
            continue;
        }
        let (way, site, outer, inner) = searches[search];
        if way == 0 {
            let matching = closes[node.index()].iter().filter(|close| close.0 == site);
            found.extend(matching.map(|close| (outer, inner, node, close.1)));
            budget.spend(closes[node.index()].len())?;
        }
        if graph.has_loops(node, site) {
            found.push(if way == 0 {
                (outer, inner, node, node)
            } else {
                (node, node, inner, outer)
            });
        } else {
            visitors[way][node.index()].push(search);
            work.extend(next[way][node.index()].iter().map(|&next| (search, next)));
        }
        for (from, entry, exit, to) in found.drain(..) {
            if from == to || !known.insert((from, to)) {
                continue;
            }
            if known.len() > limits::GRAPH_SIZE {
                return Err(limits::exceeded(Span::default(), limits::GRAPH_SIZE, "derived edges"));
            }
            solution.summaries.push(Summary { from, to });
            if record == Record::Reasons {
                solution.reasons.push(Reason { site, entry, exit });
            }
            for (way, near, far) in [(0, from, to), (1, to, from)] {
                next[way][near.index()].push(far);
                work.extend(visitors[way][near.index()].iter().map(|&search| (search, far)));
            }
        }
    }
    Ok(solution)
}

/// The sorted pairs (source, sink) joined by unmatched closes and then unmatched opens, with
/// matched paths between them. Sources have no edges in, and sinks have none out.
pub fn flows(
    graph: &Graph,
    summaries: &[Summary],
    sources: &[NodeId],
    sinks: &[NodeId],
    budget: &mut Budget,
) -> Result<Vec<(NodeId, NodeId)>, Fault> {
    let given = graph.edges.iter().map(|edge| (edge.from, (edge.to, edge.kind)));
    let derived = summaries.iter().map(|edge| (edge.from, (edge.to, EdgeKind::Plain)));
    let next = Adjacency::new(graph.node_count(), given.chain(derived));
    let sinks: FxHashSet<_> = sinks.iter().collect();
    let mut seen = vec![[None; 2]; graph.node_count()];
    let mut flows = Vec::new();
    for &source in sources {
        let mut work = vec![(source, false)];
        while let Some((node, opened)) = work.pop() {
            budget.spend(1)?;
            if seen[node.index()][usize::from(opened)].replace(source) == Some(source) {
                continue;
            }
            if sinks.contains(&node) && seen[node.index()][usize::from(!opened)] != Some(source) {
                flows.push((source, node));
            }
            work.extend(next.of(node).iter().filter_map(|&(to, kind)| match kind {
                EdgeKind::Plain => Some((to, opened)),
                EdgeKind::Open(_) => Some((to, true)),
                EdgeKind::Close(_) => (!opened).then_some((to, false)),
            }));
        }
        if flows.len() > limits::FLOWS {
            return Err(limits::exceeded(Span::default(), limits::FLOWS, "flows"));
        }
    }
    flows.sort_unstable();
    Ok(flows)
}
