//! Whether the program is accepted, and what a rejected one would miss.

use labelflow::internal::{looks_like_c, set_of};
use labelflow::{Analysis, Code, Diagnostic, Language, Source, Span, Status};
use serde::{Deserialize, Serialize};

use crate::pairs::{Pair, by_name};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Check(pub Program);

#[derive(Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    pub has_packages: bool,
    /// Whether it declares a type that could be marked as existential.
    pub has_unmarked_types: bool,
    /// Another language in which the text, which has an error, makes more sense.
    pub suits: Option<Language>,
    /// In C, the accesses that may race.
    pub racing: Vec<Span>,
    /// The code that the analysis never enters.
    pub unreached: Vec<Span>,
}

impl Verdict {
    /// For a type error, the text on the way between the two places that disagree.
    pub fn clash(&self) -> &[Span] {
        self.diagnostics.first().map_or(&[], |error| &error.places)
    }
}

impl Question for Check {
    type Answer = Verdict;

    fn is_about_c(&self) -> bool {
        self.0.is_c()
    }

    fn answer(self, session: &mut Session) -> Result<Verdict, Diagnostic> {
        let analyzed = session.analyzed(&self.0);
        let report = analyzed.report();
        let (status, diagnostics) = (report.status, report.diagnostics.clone());
        Ok(Verdict {
            suits: (status == Status::Error)
                .then(|| suited(&self.0, diagnostics[0].code))
                .flatten(),
            racing: Vec::new(),
            unreached: report.unreached.clone().unwrap_or_default(),
            has_packages: !report.packages.is_empty(),
            has_unmarked_types: analyzed.has_unmarked_types(),
            status,
            diagnostics,
        })
    }
}

/// To be told which part of OCaml is left out is also better than a syntax error.
fn suited(program: &Program, error: Code) -> Option<Language> {
    if error == Code::Limit || program.source.trim().is_empty() {
        return None;
    } else if looks_like_c(&program.source) {
        return Some(Language::C);
    }
    // `[1, 2]` in OCaml is a slip to be mended, and no sign of the calculus.
    if error == Code::Shape && program.language == Language::Ml {
        return None;
    }
    let language = if program.language == Language::Ml { Language::Lf } else { Language::Ml };
    let other = Source::new(&program.source, language).analyze(Analysis::Subtyping).into_report();
    let is_better = other.status == Status::Ok
        || (error == Code::Syntax && other.diagnostics[0].code == Code::Unsupported);
    is_better.then_some(language)
}

/// The first few flows that a run shows and a rejected program's graph lacks.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Missed(pub Program);

impl Question for Missed {
    type Answer = Vec<Pair>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        const MOST: usize = 8;
        let (analyzed, run) = (session.analyzed(&self.0), session.run(&self.0.text()));
        let mut missed = set_of(&run.flows);
        for found in &analyzed.report().flows {
            missed.remove(found);
        }
        let labels = by_name(&run.labels);
        Ok(missed
            .iter()
            .take(MOST)
            .map(|it| Pair::new(labels[&*it.from], labels[&*it.to]))
            .collect())
    }
}
