//! Holds each program under `tests/cases` to its `// expect ANALYSIS: FLOWS` lines. `!code` expects
//! that error instead, and only flows between written labels count.

#[path = "support/programs.rs"]
mod programs;

use std::collections::BTreeSet;

use labelflow::{Analysis, Diagnostic, Flow, Label, Severity, Source};

fn outcome(diagnostics: &[Diagnostic], labels: &[Label], flows: &[Flow]) -> BTreeSet<String> {
    if let Some(error) =
        diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    {
        return BTreeSet::from([format!("!{}", error.code.name())]);
    }
    let written = |name: &str| labels.iter().any(|label| label.written && label.name == name);
    flows
        .iter()
        .filter(|flow| written(&flow.from) && written(&flow.to))
        .map(Flow::to_string)
        .collect()
}

/// The locations that race or are shared, or `X=L` for each guard of the locations expected.
fn verdicts(source: Source, what: &str, expected: &BTreeSet<String>) -> BTreeSet<String> {
    let report = source.races();
    let mut got = outcome(&report.diagnostics, &[], &[]);
    for location in report.locations {
        let guarded = format!("{}=", location.name);
        match what {
            "races" => got.extend(location.race.then_some(location.name)),
            "shared" => got.extend(location.shared.then_some(location.name)),
            _ if expected.iter().any(|item| item.starts_with(&guarded)) => {
                got.extend(location.guarded_by.iter().map(|lock| format!("{guarded}{lock}")));
            }
            _ => {}
        }
    }
    got
}

#[test]
fn every_case_gives_what_it_expects() {
    let mut checked = 0;
    let mut failures = Vec::new();
    for (path, text) in programs::cases() {
        let source = programs::source(&path, &text);
        let lines = text.lines().map(|line| line.trim_end_matches("*)"));
        for line in lines
            .filter_map(|line| line.strip_prefix("// expect ").or(line.strip_prefix("(* expect ")))
        {
            let (what, expected) = line.split_once(':').unwrap();
            let expected: BTreeSet<String> =
                expected.split_whitespace().map(str::to_owned).collect();
            let got = match what {
                "run" => {
                    let report = source.run();
                    outcome(&report.diagnostics, &report.labels, &report.flows)
                }
                "races" | "shared" | "guarded" => verdicts(source, what, &expected),
                name => {
                    let report = source.analyze(name.parse::<Analysis>().unwrap()).into_report();
                    outcome(&report.diagnostics, &report.labels, &report.flows)
                }
            };
            checked += 1;
            if got != expected {
                failures
                    .push(format!("{} {what}: got {got:?}, expected {expected:?}", path.display()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(checked >= 190, "only {checked} expectations were found");
}
