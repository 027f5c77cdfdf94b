//! Answers, as users see them. Only the [`Report`] is built at once; the rest waits to be asked for.

mod escapes;
mod explain;
mod labels;
mod names;
mod notation;
pub(crate) mod packages;
mod reaching;
mod record;
mod rewrite;
mod schemes;
mod steps;
mod types;

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use crate::analysis::{Analysis, Solved};
use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Status};
use crate::graph::NodeId;
use crate::limits::{self, Budget, Progress, Stage};
use crate::source::{Lines, Span};
use crate::syntax::{self, LabelId, Program};
pub use explain::{Clash, Explanation, Hop, HopKind, Outcome};
pub use labels::{Flow, Label};
pub use reaching::{Arrivals, Reaching};
pub use types::{DefinitionType, PackageType, Types};

/// The answer of one analysis. As JSON, it is what `labelflow analyze --format json` prints.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// Whether the flows can be trusted.
    pub status: Status,
    /// The analysis that was asked for.
    pub analysis: Analysis,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// Every flow that may happen, in the order of the labels.
    pub flows: Vec<Flow>,
    /// Errors first, then notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The annotation of each class of packages. Empty where packages are plain boxes.
    pub packages: Vec<Package>,
    /// What the search for annotations did, if any package needed it.
    pub search: Option<Search>,
}

/// The packs whose shapes unify, and the annotation that they share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Package {
    /// The names of the packs' sites.
    pub packs: Vec<String>,
    /// The annotation, as it could be written after `as`.
    pub annotation: String,
    /// Whether the program gives the annotation. If not, the search chose it.
    pub written: bool,
    /// The line of the first pack, from 1.
    pub line: u32,
    /// The column of the first pack, in characters from 1.
    pub column: u32,
}

/// The outcome of the search for annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// The number of positions that could have been bound.
    pub candidates: usize,
    /// The number of choices that were analysed.
    pub trials: usize,
    /// Whether the choice is known to be the best. If not, it is no worse than binding nothing.
    pub optimal: bool,
}

/// An analysed program, which can be asked for more than its [`Report`].
pub struct Analyzed {
    pub(crate) source: String,
    report: Report,
    pub(crate) solved: Option<Solved>,
    record: OnceCell<Result<record::Record, Fault>>,
}

/// Analyses a program. A faulty one gets a report too, with its diagnostics.
///
/// ```
/// use labelflow::{Analysis, analyze};
///
/// let analyzed = analyze("let id = \\a. a in (id 1^A +^P 0, id 2^B +^Q 0)", Analysis::Cfl);
/// assert!(analyzed.report().has_flow("A", "P"));
/// assert!(!analyzed.report().has_flow("A", "Q"));
/// ```
pub fn analyze(source: &str, analysis: Analysis) -> Analyzed {
    analyze_with_progress(source, analysis, &mut |_| {})
}

/// The same as [`analyze`], calling `progress` at each stage and now and then within one.
pub fn analyze_with_progress(
    source: &str,
    analysis: Analysis,
    progress: &mut dyn FnMut(Progress),
) -> Analyzed {
    let mut budget = Budget::reporting(limits::WORK, progress);
    let lines = Lines::new(source);
    let mut report = Report::empty(analysis);
    budget.enter(Stage::Parsing);
    let solved = syntax::parse(source).and_then(|program| {
        report.labels = Label::all(&program, &lines);
        Solved::new(program, analysis, &mut budget)
    });
    let solved = match solved {
        Ok(solved) => {
            report.fill(&solved, source, &lines);
            Some(solved)
        }
        Err(fault) => {
            report.diagnostics.push(fault.locate(&lines));
            None
        }
    };
    Analyzed { source: source.to_owned(), report, solved, record: OnceCell::new() }
}

impl Report {
    /// Whether the constructor named `from` may reach the destructor named `to`.
    pub fn has_flow(&self, from: &str, to: &str) -> bool {
        self.flows.iter().any(|flow| flow.from == from && flow.to == to)
    }

    fn empty(analysis: Analysis) -> Report {
        let (labels, flows, diagnostics, packages) = Default::default();
        Report {
            version: FORMAT_VERSION,
            status: Status::Error,
            analysis,
            labels,
            flows,
            diagnostics,
            packages,
            search: None,
        }
    }

    fn fill(&mut self, solved: &Solved, source: &str, lines: &Lines) {
        let program = &solved.program;
        self.status = if solved.escapes.is_empty() { Status::Ok } else { Status::Rejected };
        self.flows = solved.closed.flows.iter().map(|&pair| flow(program, pair)).collect();
        let Some(typed) = solved.typed().filter(|_| solved.analysis.is_existential()) else {
            return;
        };

        self.diagnostics = escapes::diagnostics(solved, typed, source, lines);
        self.search = typed.search.map(|effort| Search {
            candidates: effort.candidates,
            trials: effort.trials,
            optimal: effort.optimal,
        });
        for (_, package) in packages::packed(program, &typed.shapes) {
            let (line, column) = lines.locate(program.exprs[package.packs[0]].span.start);
            self.packages.push(Package {
                packs: names::pack_names(program, package).map(str::to_owned).collect(),
                annotation: rewrite::spell(&typed.shapes, &typed.annotation, package.shape),
                written: package.written.is_some(),
                line,
                column,
            });
        }
    }
}

impl Analyzed {
    /// The flows and diagnostics.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The report, without the graph that further questions need.
    pub fn into_report(self) -> Report {
        self.report
    }

    /// Answers a question about the closed graph, with a budget of its own. For a program that has
    /// no graph, the answer is its error.
    pub(crate) fn ask<'a, T>(
        &'a self,
        question: impl FnOnce(&'a Solved, &mut Budget) -> Result<T, Fault>,
    ) -> Result<T, Diagnostic> {
        let Some(solved) = &self.solved else { return Err(self.report.diagnostics[0].clone()) };
        question(solved, &mut Budget::new(limits::WORK))
            .map_err(|fault| fault.locate(&Lines::new(&self.source)))
    }

    /// The closure again, this time with the cause of each edge.
    fn record(&self, solved: &Solved) -> Result<&record::Record, Fault> {
        let record =
            self.record.get_or_init(|| record::Record::new(solved, &mut Budget::new(limits::WORK)));
        record.as_ref().map_err(Fault::clone)
    }
}

fn flow(program: &Program, (from, to): (NodeId, NodeId)) -> Flow {
    Flow::new(program, LabelId::new(from.index()), LabelId::new(to.index()))
}

fn needs_types() -> Fault {
    Fault::new(Code::Shape, Span::default(), "the `closure` analysis is untyped")
        .help("Choose another analysis to see types.")
}
