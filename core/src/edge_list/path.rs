//! Turns "`u` reaches `v`" into a path along the edges of the file.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::read::EdgeList;
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Edge, EdgeKind, Graph, NodeId};
use crate::limits::{self, Budget};
use crate::solver::{self, Reason, Record};

/// Summaries are unfolded only while the path is shorter than this: in full it can be exponential.
const HOPS: usize = 10_000;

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

#[derive(Clone, Copy)]
enum Hop {
    Given(Edge),
    Summary { from: NodeId, to: NodeId, index: u32 },
}

impl Hop {
    fn ends(self) -> (NodeId, NodeId) {
        let (Hop::Given(Edge { from, to, .. }) | Hop::Summary { from, to, .. }) = self;
        (from, to)
    }
}

/// A graph solved again, this time with the reason for each summary.
pub struct Explainer {
    /// The plain edges that leave each node, then its summaries in the order they were derived.
    hops: Adjacency<Hop>,
    reasons: Vec<Reason>,
}

impl Explainer {
    pub fn new(graph: &Graph) -> Result<Self, Fault> {
        let budget = &mut Budget::new(limits::GRAPH_FILE_WORK);
        let solution = solver::solve(graph, Record::Reasons, budget)?;
        let plain = graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Plain);
        let summaries = solution.summaries.iter().zip(0..);
        let summaries = summaries.map(|(s, index)| Hop::Summary { from: s.from, to: s.to, index });
        let hops = plain.map(|&edge| Hop::Given(edge)).chain(summaries);
        let hops = Adjacency::new(graph.node_count(), hops.map(|hop| (hop.ends().0, hop)));
        Ok(Explainer { hops, reasons: solution.reasons })
    }

    /// A path between two nodes that are known to have one, unfolded level by level.
    pub fn path(&self, list: &EdgeList, from: NodeId, to: NodeId) -> Vec<GraphHop> {
        let mut path = self.search(from, to, u32::MAX, &mut 0);
        let mut work = 0;
        loop {
            let mut length = path.len();
            let mut deeper = Vec::with_capacity(length);
            for &hop in &path {
                match hop {
                    Hop::Summary { from, to, index }
                        if length < HOPS && work < limits::WORK / 8 =>
                    {
                        let Reason { site, entry, exit } = self.reasons[index as usize];
                        let inside = self.search(entry, exit, index, &mut work);
                        length += inside.len() + 1;
                        deeper.push(Hop::Given(Edge {
                            from,
                            to: entry,
                            kind: EdgeKind::Open(site),
                        }));
                        deeper.extend(inside);
                        deeper.push(Hop::Given(Edge {
                            from: exit,
                            to,
                            kind: EdgeKind::Close(site),
                        }));
                    }
                    _ => deeper.push(hop),
                }
            }
            if deeper.len() == path.len() {
                return path.into_iter().map(|hop| self.describe(list, hop)).collect();
            }
            path = deeper;
        }
    }

    /// The fewest hops from one node to another, using only the first `summaries` summaries.
    fn search(&self, from: NodeId, to: NodeId, summaries: u32, work: &mut u64) -> Vec<Hop> {
        let is_usable =
            |hop: &&Hop| !matches!(hop, Hop::Summary { index, .. } if *index >= summaries);
        let mut arrived_by = FxHashMap::from_iter([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front().filter(|_| !arrived_by.contains_key(&to)) {
            for hop in self.hops.of(node).iter().take_while(is_usable) {
                *work += 1;
                arrived_by.entry(hop.ends().1).or_insert_with(|| {
                    queue.push_back(hop.ends().1);
                    Some(hop)
                });
            }
        }
        let back = std::iter::successors(arrived_by[&to], |hop| arrived_by[&hop.ends().0]);
        let mut path: Vec<_> = back.copied().collect();
        path.reverse();
        path
    }

    fn describe(&self, list: &EdgeList, hop: Hop) -> GraphHop {
        let (kind, site) = match hop {
            Hop::Given(edge) => match edge.kind {
                EdgeKind::Plain => (GraphHopKind::Plain, None),
                EdgeKind::Open(site) => (GraphHopKind::Open, Some(site)),
                EdgeKind::Close(site) => (GraphHopKind::Close, Some(site)),
            },
            Hop::Summary { index, .. } => {
                (GraphHopKind::Summary, Some(self.reasons[index as usize].site))
            }
        };
        let (from, to) = hop.ends();
        let site = site.map(|site| list.sites.number(site));
        GraphHop { from: list.nodes.number(from), to: list.nodes.number(to), kind, site }
    }
}
