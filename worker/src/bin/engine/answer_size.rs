//! What the benchmark asks of the site's Wasm. It compiles this file natively too.

use labelflow::{Analysis, Code, Diagnostic, analyze, run, solve};

/// The size of the answer, unless a limit was met. A question is `solve`, `races`, `run`, `steps` or
/// the name of an analysis.
pub fn answer_size(question: &str, text: &str) -> Option<u64> {
    let counted = |count: u64, diagnostics: &[Diagnostic]| {
        diagnostics.iter().all(|it| it.code != Code::Limit).then_some(count)
    };
    match question {
        "solve" => {
            let solved = solve(text);
            counted(solved.report().matched_pairs, &solved.report().diagnostics)
        }
        "races" => {
            let report = analyze(text, Analysis::Cfl).races();
            counted(report.locations.len() as u64, &report.diagnostics)
        }
        "run" => {
            let report = run(text);
            counted(report.flows.len() as u64, &report.diagnostics)
        }
        "steps" => match analyze(text, Analysis::default()).derivation() {
            Ok(derivation) => Some(derivation.steps.len() as u64),
            Err(error) => counted(0, &[error]),
        },
        analysis => {
            let report = analyze(text, analysis.parse().expect("a known question")).into_report();
            counted(report.flows.len() as u64, &report.diagnostics)
        }
    }
}
