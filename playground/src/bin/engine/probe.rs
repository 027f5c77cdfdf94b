//! What the benchmark asks of the site's Wasm. It compiles this file natively too.

use labelflow::{Analysis, Code, Diagnostic, analyze, races, run, solve};

/// The size of the answer, or the limit that was met. A question is `solve`, `races`, `run`, `steps`
/// or the name of an analysis.
pub fn ask(question: &str, text: &str) -> Result<u64, String> {
    let counted = |count: usize, diagnostics: &[Diagnostic]| {
        let error = diagnostics.iter().find(|it| it.code == Code::Limit);
        error.map_or(Ok(count as u64), |error| Err(error.message.clone()))
    };
    match question {
        "solve" => {
            let solved = solve(text);
            counted(solved.report().matched_pairs as usize, &solved.report().diagnostics)
        }
        "races" => {
            let report = races(text);
            counted(report.locations.len(), &report.diagnostics)
        }
        "run" => {
            let report = run(text);
            counted(report.flows.len(), &report.diagnostics)
        }
        "steps" => match analyze(text, Analysis::default()).derivation() {
            Ok(derivation) => Ok(derivation.steps.len() as u64),
            Err(error) => counted(0, &[error]),
        },
        analysis => {
            let report = analyze(text, analysis.parse().expect("a known question")).into_report();
            counted(report.flows.len(), &report.diagnostics)
        }
    }
}
