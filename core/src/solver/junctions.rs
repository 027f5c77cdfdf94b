//! Junctions: extra nodes that stand for many nodes with self-loops.
//!
//! If each definition of a chain uses the last one and one more variable of the environment, Match
//! joins every variable to every later use, and the summaries are quadratic. So once a search has
//! stopped at a few nodes, its summaries with any more go through one junction. A later search, for
//! which those nodes all have self-loops too, stops at the junction and never sees them.
//!
//! Junctions are numbered after the graph's nodes, and change no path between those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::searches::{Batch, BatchId, Bracket, Mask, Waiting};
use crate::graph::{Graph, NodeId, Scope};

/// The stops of one search that get summaries of their own.
const DIRECT_STOPS: u8 = 4;

/// How a search's brackets are to be joined to the node that it stopped at. A junction stands as the
/// outer end of one of those brackets.
pub enum Route {
    Direct,
    /// By a junction that the brackets have yet to be joined to.
    New(Bracket),
    Known(Bracket),
}

#[derive(Clone, Copy)]
enum Stops {
    Few(u8),
    Many(Bracket),
}

/// The self-loops of the graph's nodes, and of the junctions.
pub struct Junctions<'a> {
    graph: &'a Graph,
    scopes: Vec<Scope>,
    stops: FxHashMap<(BatchId, Mask), Stops>,
    /// Empty until the first junction.
    shared_scopes: FxHashMap<u32, Scope>,
}

impl<'a> Junctions<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let (scopes, stops, shared_scopes) = Default::default();
        Junctions { graph, scopes, stops, shared_scopes }
    }

    /// Whether the node has self-loops for this batch's sites.
    #[inline]
    pub fn stops(&self, batch: &Batch, node: NodeId) -> bool {
        batch.home.is_some_and(|home| match self.graph.scopes.get(node) {
            Some(scope) => scope.contains(home),
            None => self.scopes[node.index() - self.graph.node_count()].contains(home),
        })
    }

    /// Counts one more stop of one search.
    pub fn route(&mut self, batch: &Batch, search: Mask, waiting: &[Waiting]) -> Route {
        let Some(home) = batch.home else { return Route::Direct };
        match self.stops.entry((batch.id, search)).or_insert(Stops::Few(0)) {
            Stops::Many(junction) => Route::Known(*junction),
            stops @ Stops::Few(DIRECT_STOPS) => {
                if self.shared_scopes.is_empty() {
                    self.shared_scopes = shared_scopes(self.graph);
                }
                let junction = NodeId::new(self.graph.node_count() + self.scopes.len());
                self.scopes.push(self.shared_scopes[&home]);
                let own = waiting.iter().find(|waiting| waiting.search == search);
                let own = own.expect("a search starts at a bracket").bracket;
                let junction = Bracket { outer: junction, ..own };
                *stops = Stops::Many(junction);
                Route::New(junction)
            }
            Stops::Few(count) => {
                *count += 1;
                Route::Direct
            }
        }
    }
}

/// For each home that lies in some scope, the places that all such scopes share.
fn shared_scopes(graph: &Graph) -> FxHashMap<u32, Scope> {
    let mut homes: Vec<u32> = graph.homes.iter().flatten().copied().collect();
    homes.sort_unstable();
    let scopes = graph.scopes.iter().filter(|scope| scope.start < scope.end);
    let mut scopes: Vec<(u32, u32)> = scopes.map(|scope| (scope.start, scope.end)).collect();
    scopes.sort_unstable();

    let mut scopes = scopes.into_iter().peekable();
    let (mut by_start, mut ends) = (Vec::new(), BinaryHeap::new());
    let shared = homes.into_iter().filter_map(|home| {
        while let Some((start, end)) = scopes.next_if(|&(start, _)| start <= home) {
            by_start.push((start, end));
            ends.push(Reverse(end));
        }
        while by_start.pop_if(|(_, end)| *end <= home).is_some() {}
        while ends.peek()?.0 <= home {
            ends.pop();
        }
        Some((home, Scope { start: by_start.last()?.0, end: ends.peek()?.0 }))
    });
    shared.collect()
}
