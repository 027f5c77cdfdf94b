//! CFL reachability: the closure of the paper's figure 14, kept as summary edges.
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
mod solution;
#[cfg(test)]
pub mod tests;
mod worklist;

pub use flows::{count_flows, flows};
pub use solution::{Reason, Record, Solution, Summary, node_count};

use crate::diagnostic::Fault;
use crate::graph::Graph;
use crate::limits::Budget;
use crate::reach::Reach;
use solution::{matched_successors, size};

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
