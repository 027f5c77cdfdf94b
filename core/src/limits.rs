//! The stated limits, and the budget that turns a long computation into a `limit` diagnostic.
//!
//! Work is counted, never timed, so that a program gets the same answer on every machine.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Code, Fault};
use crate::source::Span;

/// Bytes of program text.
pub(crate) const SOURCE_BYTES: usize = 2 << 20;

/// Levels of nesting in the text. Chains of definitions and operands do not count.
pub(crate) const NESTING: usize = 500;

/// Bytes in a name. An answer repeats a name for each of its flows.
pub(crate) const NAME_BYTES: usize = 200;

/// Fields in a record, constructors in a variant, and parameters of a type.
pub(crate) const FIELDS: usize = 50_000;

/// Type variables that one definition names.
pub(crate) const TYPE_VARIABLES: usize = 1_000;

/// Bytes in a string that a run makes, and elements in an array.
pub(crate) const RUN_LENGTH: usize = 16 << 20;

/// Positions in one shape.
pub(crate) const SHAPE_SIZE: u32 = 100_000;

/// Levels of nesting in one shape.
pub(crate) const SHAPE_DEPTH: u32 = 1_000;

/// Expressions once each definition is copied for each of its shapes.
pub(crate) const EXPRESSIONS: usize = 3_000_000;

/// Labels in a program's flow graph, and likewise its constraints.
pub(crate) const LABELS: usize = 2_000_000;

/// Shapes, copied constraints, and the nodes and the edges of a graph file, each.
pub(crate) const GRAPH_SIZE: usize = 4_000_000;

/// Summary edges in a graph that has this many given ones.
pub(crate) fn summaries(edges: usize) -> usize {
    GRAPH_SIZE + 3 * edges
}

/// Flows in one answer.
pub(crate) const FLOWS: usize = 2_000_000;

/// Units of work that the smallest input is allowed. A unit is about one edge followed, and this
/// many take under a second in a browser.
pub(crate) const WORK: u64 = 32_000_000;

/// Units of work in one analysis of a program, or in one question about it. Counting expressions,
/// and not bytes, lets no comment or long name buy time for a blow-up. Work can take memory, and
/// the ceiling keeps that within 2 GB.
pub(crate) fn work_for_program(expressions: usize) -> u64 {
    (WORK + 200 * expressions as u64).min(5 * WORK)
}

/// Units of work in solving a graph file that has this many distinct edges. Those of real programs
/// take up to 170 for each, which stays under the ceiling at the largest size.
pub(crate) fn work_for_graph(edges: usize) -> u64 {
    (WORK + 400 * edges as u64).min(25 * WORK)
}

/// Units of work in all the trials of a search for annotations. Past it, the best so far is taken.
pub(crate) const SEARCH_WORK: u64 = 200_000_000;

/// Bytes in each of the solver's two large tables, for a graph that has this many edges: where
/// searches have been, and what nodes reach. Past 512 MiB a table's vector would double again.
pub(crate) fn table_bytes(edges: usize) -> usize {
    ((256 << 20) + 60 * edges).min(480 << 20)
}

/// Bytes in a graph file.
pub(crate) const GRAPH_FILE_BYTES: usize = 64 << 20;

/// Steps in a derivation.
pub(crate) const STEPS: usize = 100_000;

/// Steps of a signature or a transformation. Past it, the rest are left out.
pub(crate) const USE_STEPS: usize = 2_000;
/// The steps of shape inference that are listed, and the terms in all their types.
pub(crate) const SHAPE_STEPS: usize = 10_000;
pub(crate) const SHAPE_STEP_TERMS: usize = 400_000;
/// The hops of a type error's path. Past this, only its ends are given.
pub(crate) const CLASH_HOPS: usize = 10_000;
/// The steps of region inference, and the events of a run, that are listed.
pub(crate) const REGION_STEPS: usize = 2_000;
pub(crate) const REGION_EVENTS: usize = 10_000;

/// Bytes in a program that a transformation writes.
pub(crate) const WRITTEN_BYTES: usize = 32 << 20;

/// Evaluation steps in a run, over all its executions.
pub(crate) const RUN_STEPS: usize = 1_000_000;

/// Expressions and labels in the copies that race detection makes of definitions, beyond eight
/// times the program. Past it, uses share copies.
pub(crate) const RACE_COPIES: usize = 200_000;

/// Threads of a C program that are kept apart. Past it, those that start at one function are one.
pub(crate) const THREADS: usize = 2_000;

/// Levels of brackets in C, and `else if`s in a row. Each uses up some of the other. The stack of a
/// browser's worker sets both.
pub(crate) const C_NESTING: usize = 200;
pub(crate) const C_CHAIN: usize = 1_000;

/// Headers inside each other, and the bytes of a C program with all its headers.
pub(crate) const INCLUDE_DEPTH: usize = 200;
pub(crate) const INCLUDED_BYTES: usize = 16 << 20;

/// Nodes drawn in Focus. Past it, a figure shows the neighbourhood of the selection.
pub(crate) const FOCUS_NODES: usize = 80;

/// Nodes drawn in All, likewise.
pub(crate) const ALL_NODES: usize = 400;

/// Nodes in such a neighbourhood.
pub(crate) const NEIGHBOURHOOD_NODES: usize = 24;

/// Routes in the tree that answers a question, and the trees inside one definition.
pub(crate) const ROUTES: usize = 60;
pub(crate) const TREES: usize = 24;

/// Hops into which one route is unfolded.
pub(crate) const ROUTE_HOPS: usize = 2_000;

/// Warnings of one kind in an answer.
pub(crate) const WARNINGS: usize = 20;

/// Definitions on a map.
pub(crate) const MAPPED: usize = 500;

/// The layout library's units of work for one figure. Past it, the neighbourhood is halved.
pub(crate) const LAYOUT_WORK: usize = 100_000_000;

/// What the engine is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// Reading the text.
    Parsing,
    /// Inferring shapes.
    Shapes,
    /// Generating constraints.
    Constraints,
    /// Searching for annotations.
    Search,
    /// Closing the graph.
    Solving,
    /// Checking that no bound label escapes.
    Escapes,
    /// Looking for races.
    Races,
    /// Evaluating the program abstractly, with call strings or intersection types.
    Evaluating,
}

impl Stage {
    /// The stage in words, such as "closing the graph".
    pub fn describe(self) -> &'static str {
        match self {
            Stage::Parsing => "reading the text",
            Stage::Shapes => "inferring shapes",
            Stage::Constraints => "generating constraints",
            Stage::Search => "searching for annotations",
            Stage::Solving => "closing the graph",
            Stage::Escapes => "checking for escapes",
            Stage::Races => "looking for races",
            Stage::Evaluating => "evaluating calls",
        }
    }
}

/// A sign of life from a long computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// The units of work spent so far.
    pub work: u64,
}

/// The work that a computation may still do, and who to tell about it.
pub(crate) struct Budget<'a> {
    allowance: u64,
    /// The value of `now.work` at which the allowance runs out.
    limit: u64,
    now: Progress,
    /// False for a question, which is at none of the stages.
    has_stage: bool,
    next_report: u64,
    listener: Option<&'a mut dyn FnMut(Progress)>,
}

impl<'a> Budget<'a> {
    const REPORT_EVERY: u64 = 1 << 20;

    pub fn new(limit: u64) -> Self {
        let now = Progress { stage: Stage::Parsing, work: 0 };
        let next_report = Self::REPORT_EVERY.min(limit);
        Budget { allowance: limit, limit, now, has_stage: false, next_report, listener: None }
    }

    pub fn reporting(limit: u64, listener: &'a mut dyn FnMut(Progress)) -> Self {
        Budget { listener: Some(listener), ..Budget::new(limit) }
    }

    pub fn enter(&mut self, stage: Stage) {
        (self.now.stage, self.has_stage) = (stage, true);
        self.report();
    }

    pub fn stage(&self) -> Stage {
        self.now.stage
    }

    pub fn spent(&self) -> u64 {
        self.now.work
    }

    pub fn has_run_out(&self) -> bool {
        self.now.work > self.limit
    }

    /// Allows this much work from here on, once the size of the input is known.
    pub fn allow(&mut self, allowance: u64) {
        self.allowance = allowance;
        self.renew();
    }

    pub fn allowance(&self) -> u64 {
        self.allowance
    }

    /// Grants the whole allowance again, for what is an analysis of its own.
    pub fn renew(&mut self) {
        self.limit = self.now.work.saturating_add(self.allowance);
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.now.work += work as u64;
        if self.now.work > self.next_report { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Fault> {
        if self.has_run_out() {
            let doing = if self.has_stage { self.now.stage.describe() } else { "answering" };
            let what = format!("units of work, which ran out while {doing}");
            return Err(exceeded(Span::default(), self.allowance, &what));
        }
        self.next_report = (self.now.work + Self::REPORT_EVERY).min(self.limit);
        self.report();
        Ok(())
    }

    fn report(&mut self) {
        if let Some(listener) = &mut self.listener {
            listener(self.now);
        }
    }
}

/// The fault for input that needs more than `limit` of `what`.
pub(crate) fn exceeded(span: Span, limit: impl std::fmt::Display, what: &str) -> Fault {
    Fault::new(Code::Limit, span, format!("this needs more than the limit of {limit} {what}"))
        .help("Make the input smaller, or split it into parts.")
}

/// Fails once one of the solver's tables is too large.
#[inline]
pub(crate) fn check_memory<T>(table: &[T], bytes: usize) -> Result<(), Fault> {
    if size_of_val(table) > bytes {
        let what = "bytes in one of the solver's tables";
        return Err(exceeded(Span::default(), bytes, what));
    }
    Ok(())
}
