//! The way in: from text to an [`Analyzed`], which the other files here answer questions about.

use std::cell::OnceCell;

use super::names::Names;
use super::trace::Trace;
use super::{Package, Report, Search, escapes, names, promised, rewrite};
use crate::analysis::{self, Analysis, SolvedProgram, Typed};
use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Status};
use crate::labels::{Flow, Label};
use crate::language::{Language, Source};
use crate::limits::{self, Budget, Progress, Stage};
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::{self, Program};
use crate::warnings;

/// An analysed program, which can be asked for more than its [`Report`].
pub struct Analyzed {
    pub(crate) source: String,
    pub(crate) language: Language,
    report: Report,
    /// Or the error that left the program without an answer.
    answer: Result<SolvedProgram, Fault>,
    trace: OnceCell<Result<Trace, Fault>>,
    coarser_trace: OnceCell<Option<Trace>>,
    /// The units of work that each question about it is allowed.
    pub(crate) work: u64,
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
    Source::from(source).analyze_with_progress(analysis, progress)
}

impl Source<'_> {
    /// See [`analyze`].
    pub fn analyze(self, analysis: Analysis) -> Analyzed {
        self.analyze_with_progress(analysis, &mut |_| {})
    }

    /// See [`analyze_with_progress`].
    pub fn analyze_with_progress(
        self,
        analysis: Analysis,
        progress: &mut dyn FnMut(Progress),
    ) -> Analyzed {
        Analyzed::new(self, &|| syntax::parse(self), analysis, progress)
    }
}

impl Analyzed {
    /// `read` makes a program of `input`.
    pub(crate) fn new(
        input: Source,
        read: &dyn Fn() -> Result<Program, Fault>,
        analysis: Analysis,
        progress: &mut dyn FnMut(Progress),
    ) -> Analyzed {
        let Source { text: source, language } = input;
        let mut budget = Budget::reporting(limits::WORK, progress);
        let lines = Lines::new(source);
        let mut report = Report::empty(analysis);
        budget.enter(Stage::Parsing);
        let answer = read().and_then(|program| {
            report.labels = Label::all(&program, &lines);
            budget.allow(limits::work_for_program(program.exprs.len()));
            let solved = analysis::answer(program, analysis, &mut budget)?;
            let has_list =
                |typed: &&Typed| typed.shapes.packages.iter().any(|it| it.promises.is_some());
            if let Some(typed) =
                solved.existential().filter(has_list).filter(|_| solved.escapes.is_empty())
            {
                promised::check(Names { solved: &solved, source }, typed, &mut budget)?;
            }
            Ok(solved)
        });
        match &answer {
            Ok(answer) => report.fill(answer, source, &lines),
            Err(fault) => report.diagnostics.push(fault.clone().locate(&lines)),
        }
        let ((trace, coarser_trace), work) = (Default::default(), budget.allowance());
        Analyzed { source: source.to_owned(), language, report, answer, trace, coarser_trace, work }
    }
}

impl Report {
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
            unreached: None,
            tags: None,
            checks: None,
        }
    }

    fn fill(&mut self, solved: &SolvedProgram, source: &str, lines: &Lines) {
        let name = |label: syntax::LabelId| self.labels[label.index()].name.clone();
        self.flows =
            solved.flows().map(|(from, to)| Flow { from: name(from), to: name(to) }).collect();
        self.status = Status::Ok;
        self.fill_packages(solved, source, lines);
        if self.analysis == Analysis::Dynamic {
            (self.tags, self.checks) = (Some(Vec::new()), Some(Vec::new()));
        }
        if let Some(refined) = solved.refined() {
            self.fill_refined(&solved.program, refined, lines);
        }
        self.diagnostics.extend(warnings::of_program(solved, source, lines));
        self.diagnostics.order_by_key(|diagnostic| diagnostic.severity.rank());
    }

    /// Adds the annotations, and the verdict of the escape check on them.
    fn fill_packages(&mut self, solved: &SolvedProgram, source: &str, lines: &Lines) {
        let (program, Some(typed)) = (&solved.program, solved.existential()) else { return };
        if !solved.escapes.is_empty() {
            self.status = Status::Rejected;
        }
        self.diagnostics = escapes::diagnostics(solved, typed, source, lines);
        self.search = typed.search.map(|effort| Search {
            candidates: effort.candidates,
            trials: effort.trials,
            optimal: effort.optimal,
        });
        for (_, package) in names::packed(program, &typed.shapes) {
            let (line, column) = lines.locate(program.exprs[package.packs[0]].span.start);
            self.packages.push(Package {
                packs: names::pack_names(program, package).map(str::to_owned).collect(),
                text: names::package_text(program, package),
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

    pub(crate) fn input(&self) -> Source<'_> {
        Source::new(&self.source, self.language)
    }

    /// The closed graph, if there is an answer.
    pub(crate) fn solved(&self) -> Option<&SolvedProgram> {
        self.answer.as_ref().ok()
    }

    /// Answers a question about the closed graph, with a budget of its own. Where there is no
    /// graph, the answer is the program's error.
    pub(crate) fn ask<'a, T>(
        &'a self,
        question: impl FnOnce(&'a SolvedProgram, &mut Budget) -> Result<T, Fault>,
    ) -> Result<T, Diagnostic> {
        let solved = self.answer.as_ref().map_err(Fault::clone);
        let answer = solved.and_then(|solved| question(solved, &mut Budget::new(self.work)));
        answer.map_err(|fault| fault.locate(&Lines::new(&self.source)))
    }

    /// The closure again, this time with the cause of each edge.
    pub(crate) fn trace(&self, solved: &SolvedProgram) -> Result<&Trace, Fault> {
        let trace = self.trace.get_or_init(|| Trace::new(solved, &mut Budget::new(self.work)));
        trace.as_ref().map_err(Fault::clone)
    }

    /// The graph of `closure`, for an analysis that finds only a part of its flows.
    pub(crate) fn coarser(&self) -> Option<(Names<'_>, &Trace)> {
        let finer = self.solved().filter(|solved| solved.system().baseline() == "closure")?;
        let solved = finer.coarser()?;
        let trace = || Trace::new(solved, &mut Budget::new(self.work)).ok();
        Some((
            Names { solved, source: &self.source },
            self.coarser_trace.get_or_init(trace).as_ref()?,
        ))
    }

    /// The types, for a question that cannot do without them.
    pub(super) fn typed<'a>(&self, solved: &'a SolvedProgram) -> Result<&'a Typed, Fault> {
        solved.typed().ok_or_else(|| {
            let lack =
                if self.report.analysis.has_types() { "binds no labels" } else { "is untyped" };
            let message = format!("the `{}` analysis {lack}", self.report.analysis);
            Fault::new(Code::Shape, Span::default(), message)
                .help("Choose another analysis to see types.")
        })
    }
}
