//! Races in C: written cases, generated programs against ThreadSanitizer, and bad input.

mod cases;
mod generate;
mod input;
mod preprocessor;
mod reports;
mod sanitizer;

use std::collections::BTreeSet;

use labelflow::{Language, RaceReport, Source, Status};

#[track_caller]
fn races(text: &str) -> RaceReport {
    let report = Source::new(text, Language::C).races();
    assert_eq!(report.status, Status::Ok, "{:?}\n{text}", report.diagnostics);
    report
}

fn racing_lines(report: &RaceReport) -> BTreeSet<u32> {
    report
        .locations
        .iter()
        .flat_map(|location| &location.racing)
        .map(|access| access.line)
        .collect()
}
