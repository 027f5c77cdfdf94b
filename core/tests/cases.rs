//! Holds each program under `tests/cases` to its `// expect ANALYSIS: FLOWS` lines. `!code` expects
//! that error instead, and only flows between written labels count.

#[path = "support/programs.rs"]
mod programs;
#[path = "support/textbook.rs"]
mod textbook;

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

/// The lines `signature_NAME`, `constants_NAME` and `residual_NAME`.
fn used(source: Source, what: &str, analysis: Analysis) -> BTreeSet<String> {
    let options = analysis.into();
    let all: Vec<String> = match what {
        "signature" => source.signature(&options).found.flows.iter().map(Flow::to_string).collect(),
        "residual" => source.binding_times(&options).found.residual,
        "constants" => {
            let variables = source.constants(&options).found.variables;
            variables.iter().map(|it| format!("{}={}", it.name, it.value)).collect()
        }
        other => panic!("`{other}` is no use of an analysis"),
    };
    all.into_iter().filter(|item| !item.contains('#')).collect()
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
            let judged = textbook::judge(source, what, expected);
            let mut expected: BTreeSet<String> =
                expected.split_whitespace().map(str::to_owned).collect();
            let got = match what {
                _ if let Some((got, items)) = judged => {
                    expected = items;
                    got
                }
                "run" => {
                    let report = source.run();
                    outcome(&report.diagnostics, &report.labels, &report.flows)
                }
                "races" | "shared" | "guarded" => verdicts(source, what, &expected),
                "checks" => {
                    let checks = source.analyze(Analysis::Dynamic).into_report().checks.unwrap();
                    checks.into_iter().map(|it| it.name).filter(|it| !it.contains('#')).collect()
                }
                name if name.contains('_') => {
                    let (what, analysis) = name.split_once('_').unwrap();
                    used(source, what, analysis.parse().unwrap())
                }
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
    assert!(checked >= 630, "only {checked} expectations were found");
}
