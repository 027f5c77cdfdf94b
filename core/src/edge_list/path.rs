//! Turns "`u` reaches `v`" into a path along the edges of the file.

use serde::{Deserialize, Serialize};

use super::read::EdgeList;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, Graph, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Network, Search, is_matched};
use crate::solver::{self, Reason, Record, Solution};

/// Summaries are unfolded only while the path is shorter than this: in full it can be exponential.
const HOPS: usize = 10_000;

/// Nor are they unfolded once the searches have followed this many edges.
const WORK: usize = 20_000_000;

/// One hop of a path through a graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphHop {
    /// The node that it leaves.
    pub from: u64,
    /// The node that it enters.
    pub to: u64,
    /// Its kind.
    pub kind: GraphHopKind,
    /// The site of its brackets, unless it is plain.
    pub site: Option<u64>,
}

/// The kind of a [`GraphHop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum GraphHopKind {
    /// An `a` edge.
    Plain,
    /// A `call_i` edge.
    Open,
    /// A `ret_i` edge.
    Close,
    /// An open edge, a matched path and a close edge. The path between its ends unfolds it.
    Summary,
}

impl std::fmt::Display for GraphHop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let GraphHop { from, to, kind, site } = *self;
        match (kind, site) {
            (GraphHopKind::Open, Some(site)) => write!(f, "{from} -({site}-> {to}"),
            (GraphHopKind::Close, Some(site)) => write!(f, "{from} -){site}-> {to}"),
            (GraphHopKind::Summary, Some(site)) => write!(f, "{from} -({site} ... ){site}-> {to}"),
            _ => write!(f, "{from} -> {to}"),
        }
    }
}

/// A graph solved again, this time with the reason for each summary.
pub struct Explainer {
    /// The file's edges, then the summaries in the order they were derived.
    network: Network,
    given: usize,
    reasons: Vec<Reason>,
}

/// An edge of the file, or a summary with what unfolds it.
#[derive(Clone, Copy)]
struct Hop {
    edge: Edge,
    folded: Option<(EdgeId, Reason)>,
}

impl Explainer {
    pub fn new(graph: &Graph, work: u64) -> Result<Self, Fault> {
        let budget = &mut Budget::new(work);
        let Solution { summaries, reasons } = solver::solve(graph, Record::Reasons, budget)?;
        let network = Network::new(graph, &summaries);
        Ok(Explainer { network, given: graph.edges.len(), reasons })
    }

    /// A path between two nodes that are known to have one, unfolded level by level.
    pub fn path(&self, list: &EdgeList, from: NodeId, to: NodeId) -> Vec<GraphHop> {
        let search = &mut Search::new(&self.network);
        let mut path = self.shortest(search, from, to, self.network.edges.next_idx());
        let mut work = 0;
        loop {
            let mut length = path.len();
            let mut deeper = Vec::with_capacity(length);
            for &hop in &path {
                let Some((id, reason)) = hop.folded.filter(|_| length < HOPS && work < WORK) else {
                    deeper.push(hop);
                    continue;
                };
                let (Edge { from, to, .. }, Reason { site, entry, exit }) = (hop.edge, reason);
                let inside = self.shortest(search, entry, exit, id);
                length += inside.len() + 1;
                work += search.take_work();
                let given = |from, to, kind| Hop { edge: Edge { from, to, kind }, folded: None };
                deeper.push(given(from, entry, EdgeKind::Open(site)));
                deeper.extend(inside);
                deeper.push(given(exit, to, EdgeKind::Close(site)));
            }
            if deeper.len() == path.len() {
                return path.into_iter().map(|hop| describe(list, hop)).collect();
            }
            path = deeper;
        }
    }

    /// The fewest plain edges and summaries that join two nodes, of those before `end`.
    fn shortest(&self, search: &mut Search, from: NodeId, to: NodeId, end: EdgeId) -> Vec<Hop> {
        if from == to {
            return Vec::new();
        }
        search.restart([from], Direction::Forward);
        search.seek(|id, edge| id < end && is_matched(edge), |node| node == to);
        let hop = |id: EdgeId| {
            let summary = id.index().checked_sub(self.given);
            Hop { edge: self.network.edges[id], folded: summary.map(|at| (id, self.reasons[at])) }
        };
        search.path(to).into_iter().map(hop).collect()
    }
}

fn describe(list: &EdgeList, Hop { edge, folded }: Hop) -> GraphHop {
    let (kind, site) = match (folded, edge.kind) {
        (Some((_, reason)), _) => (GraphHopKind::Summary, Some(reason.site)),
        (None, EdgeKind::Plain) => (GraphHopKind::Plain, None),
        (None, EdgeKind::Open(site)) => (GraphHopKind::Open, Some(site)),
        (None, EdgeKind::Close(site)) => (GraphHopKind::Close, Some(site)),
    };
    let site = site.map(|site| list.sites.number(site));
    GraphHop { from: list.nodes.number(edge.from), to: list.nodes.number(edge.to), kind, site }
}
