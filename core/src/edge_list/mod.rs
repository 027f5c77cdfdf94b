//! Graph files: lists of plain, open and close edges, solved by the solver that the analyses use.

mod path;
mod read;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use path::{GraphHop, GraphHopKind};
pub use read::is_edge_list;

use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Status};
use crate::graph::NodeId;
use crate::limits::{self, Budget, Progress, Stage};
use crate::reach::Reach;
use crate::solver::{self, Record};
use crate::source::{Lines, Span};
use path::Explainer;
use read::EdgeList;

/// The counts for a graph file. They are zero if `status` is `Error`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphReport {
    /// The version of this format.
    pub version: u32,
    /// `Ok`, or `Error` if the file is malformed or past a limit.
    pub status: Status,
    /// What is wrong with the file.
    pub diagnostics: Vec<Diagnostic>,
    /// The nodes that the file mentions.
    pub nodes: u64,
    /// The distinct edges.
    pub edges: u64,
    /// The pairs of different nodes that a matched path joins.
    pub matched_pairs: u64,
}

/// The report for a file that could not be read.
impl From<Diagnostic> for GraphReport {
    fn from(diagnostic: Diagnostic) -> Self {
        GraphReport {
            version: FORMAT_VERSION,
            status: Status::Error,
            diagnostics: vec![diagnostic],
            nodes: 0,
            edges: 0,
            matched_pairs: 0,
        }
    }
}

/// A solved graph file, which answers questions about its matched paths.
pub struct Solved {
    report: GraphReport,
    /// Absent if the report has an error.
    closed: Option<Closed>,
    ran_out_of_work: bool,
}

struct Closed {
    list: EdgeList,
    reach: Reach,
    work: u64,
    /// Built for the first path that is asked for.
    explainer: OnceLock<Result<Explainer, Fault>>,
}

/// Reads and solves a graph file. Errors are in the [report](Solved::report).
///
/// Each line is an edge: `FROM TO a` is plain, `FROM TO call_i SITE` opens a bracket and
/// `FROM TO ret_i SITE` closes one. `NODE NODE src` names a node, and `#` starts a comment. A path
/// is *matched* if its brackets balance, site by site.
///
/// ```
/// let solved = labelflow::solve(
///     "1 3 call_i 7
///      2 3 call_i 8
///      3 4 a
///      4 5 ret_i 7",
/// );
/// assert_eq!(solved.report().matched_pairs, 2);
/// assert!(solved.reaches(1, 5)?);
/// assert!(!solved.reaches(2, 5)?);
/// # Ok::<(), labelflow::Diagnostic>(())
/// ```
pub fn solve(text: &str) -> Solved {
    solve_with_progress(text, &mut |_| {})
}

/// Like [`solve`], and calls `progress` at each stage and now and then within one.
pub fn solve_with_progress(text: &str, progress: &mut dyn FnMut(Progress)) -> Solved {
    solve_on(text, None, progress)
}

/// Like [`solve_with_progress`], with a fixed budget of work in place of the usual one, which grows
/// with the number of edges. Reading costs two units of it for each byte.
pub fn solve_within(text: &str, work: u64, progress: &mut dyn FnMut(Progress)) -> Solved {
    solve_on(text, Some(work), progress)
}

fn solve_on(text: &str, work: Option<u64>, progress: &mut dyn FnMut(Progress)) -> Solved {
    let mut budget = Budget::reporting(work.unwrap_or(u64::MAX), progress);
    read_and_close(text, work.is_none(), &mut budget).unwrap_or_else(|mut fault| {
        let ran_out_of_work = budget.has_run_out();
        if ran_out_of_work {
            let millions = (budget.allowance() / 100_000).max(1000);
            fault = fault.help(format!(
                "Give it a larger budget, as with `--budget {millions}` on the command line."
            ));
        }
        // Finding the lines of a huge file would take longer than refusing it.
        let before = &text[..(fault.span.end as usize).min(text.len())];
        Solved { report: fault.locate(&Lines::new(before)).into(), closed: None, ran_out_of_work }
    })
}

fn read_and_close(text: &str, budget_grows: bool, budget: &mut Budget) -> Result<Solved, Fault> {
    budget.enter(Stage::Parsing);
    let list = read::read(text, budget)?;
    let graph = &list.graph;
    if budget_grows {
        budget.allow(limits::work_for_graph(graph.edges.len()));
    }
    budget.enter(Stage::Solving);
    let summaries = solver::solve(graph, Record::Nothing, budget)?.summaries;
    let reach = solver::matched_reach(graph, &summaries, budget)?;
    let report = GraphReport {
        version: FORMAT_VERSION,
        status: Status::Ok,
        diagnostics: Vec::new(),
        nodes: graph.node_count() as u64,
        edges: graph.edges.len() as u64,
        matched_pairs: graph.scopes.indices().map(|node| reach.count(node) as u64 - 1).sum(),
    };
    let closed = Some(Closed { list, reach, work: budget.allowance(), explainer: OnceLock::new() });
    Ok(Solved { report, closed, ran_out_of_work: false })
}

impl Solved {
    /// The counts, or what is wrong with the file.
    pub fn report(&self) -> &GraphReport {
        &self.report
    }

    /// Whether the error is that the work ran out, so that [`solve_within`] may do better.
    pub fn ran_out_of_work(&self) -> bool {
        self.ran_out_of_work
    }

    /// Whether a matched path leads from one node to the other. Each node reaches itself.
    ///
    /// Fails if the file has an error or does not mention one of the nodes.
    pub fn reaches(&self, from: u64, to: u64) -> Result<bool, Diagnostic> {
        let closed = self.closed()?;
        Ok(closed.reach.reaches(closed.node(from)?, closed.node(to)?))
    }

    /// A matched path from one node to the other, if there is one. A node's path to itself is empty.
    ///
    /// The hops are edges of the file. Where that would take more than 10,000 of them, the deepest
    /// calls stay folded, as [`GraphHopKind::Summary`]. Fails as [`reaches`](Self::reaches) does.
    pub fn path(&self, from: u64, to: u64) -> Result<Option<Vec<GraphHop>>, Diagnostic> {
        if !self.reaches(from, to)? {
            return Ok(None);
        }
        let closed = self.closed()?;
        let explainer =
            closed.explainer.get_or_init(|| Explainer::new(&closed.list.graph, closed.work));
        let explainer = explainer.as_ref().map_err(|fault| without_place(fault.clone()))?;
        Ok(Some(explainer.path(&closed.list, closed.node(from)?, closed.node(to)?)))
    }

    fn closed(&self) -> Result<&Closed, Diagnostic> {
        self.closed.as_ref().ok_or_else(|| self.report.diagnostics[0].clone())
    }
}

impl std::fmt::Debug for Solved {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solved").field("report", &self.report).finish_non_exhaustive()
    }
}

impl Closed {
    fn node(&self, number: u64) -> Result<NodeId, Diagnostic> {
        self.list.nodes.find(number).ok_or_else(|| {
            let message = format!("the graph has no node {number}");
            let help = "Give a number from the first or second column of the file.";
            without_place(Fault::new(Code::Label, Span::default(), message).help(help))
        })
    }
}

/// The diagnostic for a fault in a question, which has no place in the file.
fn without_place(fault: Fault) -> Diagnostic {
    fault.locate(&Lines::new(""))
}
