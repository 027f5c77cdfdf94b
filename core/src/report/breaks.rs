//! Why a refined graph lacks a path that the graph of `closure` has.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::trace::Trace;
use crate::analysis::Cause;
use crate::analysis::refined::{ContextId, Refined};
use crate::analysis::untyped::Point;
use crate::derivation::{CallStrings, Intersections, Refinement};
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Search};
use crate::syntax::ExprId;
use crate::words::{in_backquotes, quote};

pub struct Break {
    /// The first hop of the path that gets the value to where it never is.
    pub hop: usize,
    /// A sentence or two.
    pub reason: String,
}

/// `path` is one of the `coarser` graph. `None` if the finer one gets to its end too.
#[inline(never)]
pub fn find_break(
    finer: Names,
    (coarser, trace): (Names, &Trace),
    path: &[EdgeId],
    budget: &mut Budget,
) -> Result<Option<Break>, Fault> {
    let (Some(refined), Some(&first)) = (finer.solved.refined(), path.first()) else {
        return Ok(None);
    };
    let (edges, network) = (&trace.network.edges, finer.solved.network());
    let mut search = Search::new(network);
    search.restart(refined.versions_of(edges[first].from).iter().copied(), Direction::Forward);
    search.spread(|_| true);
    budget.spend(search.take_work() + network.nodes / 4)?;
    let reached: FxHashSet<NodeId> =
        search.visited().iter().map(|&it| refined.versions[it].point).collect();
    // The parts on the way through a pattern are not kept at the same points.
    let is_inner = |point: NodeId| matches!(refined.untyped.points[point], Point::Contents(_));
    let is_lost = |edge: &EdgeId| !is_inner(edges[*edge].to) && !reached.contains(&edges[*edge].to);
    let Some(hop) = path.iter().position(is_lost) else { return Ok(None) };

    let text = |point: NodeId| quote(&coarser.node(point).text);
    let (edge, value) = (edges[path[hop]], text(edges[first].from));
    let (from, to) = (text(edge.from), text(edge.to));
    let mut origins = Vec::new();
    for end in [edge.from, edge.to] {
        if let Point::Value(expr) | Point::Contents(expr) = refined.untyped.points[end] {
            origins.push(expr);
        }
    }
    let dead = origins.into_iter().find_map(|expr| dead_around(finer, refined, expr));
    let reason = if let Some(dead) = dead {
        format!(
            "The path goes from {from} to {to}, but {} is never evaluated.",
            quote(&finer.excerpts().of(dead))
        )
    } else if let Some(Cause::Closing { constructor, destructor, .. }) = trace.cause(path[hop])
        && finer.solved.closed.flows.binary_search(&(constructor, destructor)).is_err()
    {
        let (made, user) = (text(constructor), text(destructor));
        format!(
            "The path goes from {from} to {to} only if {made} reaches {user}, and here it does not."
        )
    } else {
        let versions = || refined.versions_of(edge.from).iter().copied();
        let leads_on = |&node: &NodeId| {
            let onward = network.leaving(node, Direction::Forward).iter();
            onward
                .map(|&it| refined.versions[network.edges[it].to].point)
                .any(|point| point == edge.to)
        };
        let context = |node: NodeId| refined.versions[node].context;
        let holding = versions().find(|&node| search.has_visited(node)).map(context);
        let apart = holding.zip(versions().find(leads_on).map(context)).filter(|it| it.0 != it.1);
        let shown = |context: ContextId| in_backquotes(&finer.context(refined, context));
        match (apart, refined.refinement) {
            (Some((holding, leaving)), _) => format!(
                "{value} is at {from} in the context {}, but it is from {} that the path goes on to {to}.",
                shown(holding),
                shown(leaving)
            ),
            (None, Refinement::Calls(CallStrings::PassedStore(_))) => format!(
                "{value} gets to {from}, but the store that {to} is evaluated with does not hold it: the order of evaluation keeps them apart."
            ),
            (None, Refinement::Conjuncts(Intersections::Unions)) => format!(
                "{value} gets to {from}, but never together with the values that lead on to {to}: each choice of values is followed on its own."
            ),
            (None, Refinement::Conjuncts(_)) => format!(
                "{value} gets to {from}, but not for the argument or the alternative that leads on to {to}: each has a conjunct of its own."
            ),
            (None, Refinement::Calls(_) | Refinement::Positions(_)) => format!(
                "{value} gets to {from}, but not in the closure from which the path goes on to {to}."
            ),
        }
    };
    Ok(Some(Break { hop, reason }))
}

/// The outermost expression around `expr` that is never evaluated, if `expr` never is.
fn dead_around(names: Names, refined: &Refined, expr: ExprId) -> Option<ExprId> {
    let exprs = &names.solved.program.exprs;
    let around = (expr.index()..exprs.len()).map(ExprId::new).filter(|&it| exprs[it].first <= expr);
    around.take_while(|&it| !refined.is_reached[it]).last()
}
