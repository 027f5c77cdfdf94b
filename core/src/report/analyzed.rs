//! The way in: from text to an [`Analyzed`], which the other files here answer questions about.

use std::cell::OnceCell;

use super::trace::Trace;
use super::{Package, Report, Search, escapes, names, rewrite};
use crate::analysis::{self, Analysis, Answer, Evidence, SolvedProgram, Typed};
use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Status};
use crate::labels::{Flow, Label};
use crate::language::{Language, Source};
use crate::limits::{self, Budget, Progress, Stage};
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::{syntax, warnings};

/// An analysed program, which can be asked for more than its [`Report`].
pub struct Analyzed {
    pub(crate) source: String,
    pub(crate) language: Language,
    report: Report,
    /// Or the error that left the program without an answer.
    evidence: Result<Evidence, Fault>,
    trace: OnceCell<Result<Trace, Fault>>,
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
        analyzed(self, analysis, progress)
    }
}

fn analyzed(input: Source, analysis: Analysis, progress: &mut dyn FnMut(Progress)) -> Analyzed {
    let Source { text: source, language } = input;
    let mut budget = Budget::reporting(limits::WORK, progress);
    let lines = Lines::new(source);
    let mut report = Report::empty(analysis);
    budget.enter(Stage::Parsing);
    let answer = syntax::parse(input).and_then(|program| {
        report.labels = Label::all(&program, &lines);
        budget.allow(limits::work_for_program(program.exprs.len()));
        analysis::answer(program, analysis, &mut budget)
    });
    match &answer {
        Ok(answer) => report.fill(answer, source, &lines),
        Err(fault) => report.diagnostics.push(fault.clone().locate(&lines)),
    }
    let evidence = answer.map(|answer| answer.evidence);
    let (trace, work) = (OnceCell::new(), budget.allowance());
    Analyzed { source: source.to_owned(), language, report, evidence, trace, work }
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
        }
    }

    fn fill(&mut self, answer: &Answer, source: &str, lines: &Lines) {
        let name = |label: syntax::LabelId| self.labels[label.index()].name.clone();
        let flows = answer.flows.iter().map(|&(from, to)| Flow { from: name(from), to: name(to) });
        self.flows = flows.collect();
        self.status = Status::Ok;
        match &answer.evidence {
            Evidence::Graph(solved) => {
                self.fill_packages(solved, source, lines);
                self.diagnostics.extend(warnings::of_program(solved, source, lines));
                self.diagnostics.order_by_key(|diagnostic| diagnostic.severity.rank());
            }
            Evidence::FlowsAlone => {}
        }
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

    /// The closed graph, if there is an answer and the analysis builds one.
    pub(crate) fn solved(&self) -> Option<&SolvedProgram> {
        self.graph().ok()
    }

    fn graph(&self) -> Result<&SolvedProgram, Fault> {
        match self.evidence.as_ref().map_err(Fault::clone)? {
            Evidence::Graph(solved) => Ok(solved),
            Evidence::FlowsAlone => Err(self
                .refusal("builds no flow graph")
                .help("Choose another analysis to see paths, types, steps or a figure.")),
        }
    }

    /// Answers a question about the closed graph, with a budget of its own. Where there is no
    /// graph, the answer says why.
    pub(crate) fn ask<'a, T>(
        &'a self,
        question: impl FnOnce(&'a SolvedProgram, &mut Budget) -> Result<T, Fault>,
    ) -> Result<T, Diagnostic> {
        let answer = self.graph().and_then(|solved| question(solved, &mut Budget::new(self.work)));
        answer.map_err(|fault| fault.locate(&Lines::new(&self.source)))
    }

    /// The closure again, this time with the cause of each edge.
    pub(crate) fn trace(&self, solved: &SolvedProgram) -> Result<&Trace, Fault> {
        let trace = self.trace.get_or_init(|| Trace::new(solved, &mut Budget::new(self.work)));
        trace.as_ref().map_err(Fault::clone)
    }

    /// The types, for a question that cannot do without them.
    pub(super) fn typed<'a>(&self, solved: &'a SolvedProgram) -> Result<&'a Typed, Fault> {
        let help = "Choose another analysis to see types.";
        solved.typed().ok_or_else(|| self.refusal("is untyped").help(help))
    }

    fn refusal(&self, reason: &str) -> Fault {
        let message = format!("the `{}` analysis {reason}", self.report.analysis);
        Fault::new(Code::Shape, Span::default(), message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Export, View};

    #[test]
    fn an_answer_without_a_graph_refuses_only_the_questions_that_need_one() {
        let source = "let x = ref^X 1^A in fork (x := 2); !x +^P 0";
        let whole = analyze(source, Analysis::Subtyping);
        let bare =
            Analyzed { evidence: Ok(Evidence::FlowsAlone), ..analyze(source, Analysis::Subtyping) };
        let refusals = [
            bare.why("A", "P").err(),
            bare.unfold(0).err(),
            bare.types().err(),
            bare.derivation().err(),
            bare.export(View::Focus, Export::Svg).err(),
            bare.packages().err(),
            bare.toggle(0, &[1]).err(),
            bare.suggest(0).err(),
            bare.try_reaching_at(1, 5).err(),
        ];
        for refusal in refusals {
            assert_eq!(refusal.unwrap().message, "the `subtyping` analysis builds no flow graph");
        }
        assert_eq!(bare.reaching(4), None);
        assert!(bare.races().locations[0].race && bare.races() == whole.races());
        assert!(bare.effects(8).is_some() && bare.effects(8) == whole.effects(8));
    }
}
