//! The use that has the most to show.

use index_vec::{IndexVec, index_vec};

use super::obvious::{Use, uses};
use crate::analysis::SolvedProgram;
use crate::constraints::label_of;
use crate::graph::{EdgeKind, Graph};
use crate::limits::{self, Budget};
use crate::solver;
use crate::syntax::LabelId;

/// The use at which the analysis rules out the most flows of its baseline, or else the one with the
/// most flows that are not obvious. The user's own code comes before the library's. Says too whether
/// any flow was ruled out.
pub fn best_use(
    solved: &SolvedProgram,
    coarser: Option<&SolvedProgram>,
) -> Option<(LabelId, bool)> {
    let mut blurred = flows_without_brackets(solved);
    coarser.into_iter().flat_map(SolvedProgram::flows).for_each(|(_, to)| blurred[to] += 1);
    let gain = |each: &Use| blurred[each.label].saturating_sub(each.values.len());
    let news = |each: &Use| each.values.iter().filter(|(_, is_obvious)| !is_obvious).count();
    let is_own = |each: &Use| !solved.program.labels[each.label].is_library;
    let rank = |each: &Use| (news(each) > 0, is_own(each), gain(each), news(each));
    let best = uses(solved).into_iter().max_by_key(rank)?;
    Some((LabelId::new(best.label), gain(&best) > 0))
}

/// How many constructors reach each destructor if brackets are ignored. Past a limit, none.
fn flows_without_brackets(solved: &SolvedProgram) -> IndexVec<LabelId, usize> {
    let mut counts = index_vec![0; solved.program.labels.len()];
    if solved.graph.edges.iter().all(|edge| edge.kind == EdgeKind::Plain) {
        return counts;
    }
    let mut graph: Graph = solved.graph.clone();
    graph.edges.iter_mut().for_each(|edge| edge.kind = EdgeKind::Plain);
    let (sources, sinks) = (&solved.constants.constructors, &solved.constants.destructors);
    let flows = solver::flows(&graph, &[], sources, sinks, &mut Budget::new(limits::WORK / 8));
    for (_, to) in flows.unwrap_or_default() {
        counts[label_of(to)] += 1;
    }
    counts
}
