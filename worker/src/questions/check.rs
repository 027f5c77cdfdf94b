//! Whether the program is accepted, and what a rejected one would miss.

use labelflow::internal::set_of;
use labelflow::{Analysis, Code, Diagnostic, Source, Status};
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
    /// Whether the text, which has an error, makes more sense in the other language.
    pub suits_other_language: bool,
}

impl Question for Check {
    type Answer = Verdict;

    fn answer(self, session: &mut Session) -> Result<Verdict, Diagnostic> {
        let analyzed = session.analyzed(&self.0);
        let report = analyzed.report();
        let (status, diagnostics) = (report.status, report.diagnostics.clone());
        Ok(Verdict {
            suits_other_language: status == Status::Error
                && suits_other_language(&self.0, diagnostics[0].code),
            has_packages: !report.packages.is_empty(),
            has_unmarked_types: analyzed.has_unmarked_types(),
            status,
            diagnostics,
        })
    }
}

/// To be told which part of OCaml is left out is also better than a syntax error.
fn suits_other_language(program: &Program, error: Code) -> bool {
    let other = || {
        Source::new(&program.source, program.language.other())
            .analyze(Analysis::Subtyping)
            .into_report()
    };
    if error == Code::Limit || program.source.trim().is_empty() {
        return false;
    }
    let other = other();
    other.status == Status::Ok
        || (error == Code::Syntax && other.diagnostics[0].code == Code::Unsupported)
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
